// The editor's grid as a small spreadsheet: typing, pasting and undoing change the editor's state.
(() => {
  const dash = (window.dash_clientside ??= {});
  const callbacks = (dash.frontier ??= {});
  const SPARE_ROWS = 12;
  const SPARE_COLUMNS = 4;
  const MOST_UNDONE = 50;
  const MOST_PASTED_CELLS = 100000;

  let edited = null;
  let sheet = null;
  let drawn = { rows: 0, columns: 0 };
  let justTyped = false;
  let history = [];

  const blank = (cell) => cell === null || cell === undefined || cell === "";
  const widthOf = (rows) => rows.reduce((most, row) => Math.max(most, row.length), 0);
  const grid = () => dash_ag_grid.getApi("sheet");

  function trimmed(rows) {
    const cut = rows.map((row) => row.slice(0, row.findLastIndex((cell) => !blank(cell)) + 1));
    return cut.slice(0, Math.max(1, cut.findLastIndex((row) => row.length) + 1));
  }

  function save(rows, name = sheet.name) {
    const changed = { ...edited.sheets.find((one) => one.name === name), rows: trimmed(rows) };
    edited = { ...edited, sheets: edited.sheets.map((one) => (one.name === name ? changed : one)) };
    if (name === sheet.name) sheet = changed;
    else dash.set_props("sheet-name", { value: name });
    dash.set_props("book", { data: edited });
  }

  function change(rows) {
    history = [...history.slice(1 - MOST_UNDONE), sheet];
    save(rows);
  }

  function withBlock(block, top, left) {
    const height = Math.max(sheet.rows.length, top + block.length);
    return Array.from({ length: height }, (_, at) => {
      const row = [...(sheet.rows[at] ?? [])];
      block[at - top]?.forEach((cell, offset) => (row[left + offset] = cell));
      return Array.from(row, (cell) => (blank(cell) ? null : cell));
    });
  }

  // Spreadsheets copy tab-separated text, and quote a cell that holds a tab or a line end.
  function parseBlock(text) {
    const rows = [[]];
    const cells = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))(\t|\n|$)/gy;
    const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
    for (const [, quoted, plain, end] of lines.matchAll(cells)) {
      rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
      if (end === "") break;
      if (end === "\n") rows.push([]);
    }
    return rows;
  }

  function focusedCell() {
    const cell = grid().getFocusedCell();
    const column = Number(cell?.column.getColId().slice(1));
    return cell && sheet?.rows && column >= 0 ? { row: cell.rowIndex, column } : null;
  }

  document.addEventListener("paste", (event) => {
    const cell = document.activeElement?.closest("#sheet") && focusedCell();
    if (!cell) return;
    const block = parseBlock(event.clipboardData.getData("text/plain"));
    const cells = block.length * widthOf(block);
    if (cells === 1 && grid().getEditingCells().length) return;
    event.preventDefault();
    grid().stopEditing(true);
    if (cells > MOST_PASTED_CELLS) {
      const words = `The block has ${cells.toLocaleString("en")} cells. Upload it as a file.`;
      return dash.set_props("sheet-error", { children: words });
    }
    const isWholeTable = cell.row === 0 && cell.column === 0 && block.length > 1;
    change(isWholeTable ? block : withBlock(block, cell.row, cell.column));
  });

  const edits = {
    undo() {
      const last = history.pop();
      if (last) save(last.rows, last.name);
    },
    row: (cell) => cell?.row && change(sheet.rows.filter((_, at) => at !== cell.row)),
    column: (cell) =>
      cell && change(sheet.rows.map((row) => row.filter((_, at) => at !== cell.column))),
    clear: () => sheet.rows && change(sheet.rows.slice(0, 1)),
  };

  document.addEventListener("click", (event) => {
    edits[event.target.closest("[data-edit]")?.dataset.edit]?.(focusedCell());
  });

  document.addEventListener("keydown", (event) => {
    const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z";
    if (isUndo && event.target.matches("#sheet .ag-cell")) edits.undo();
  });

  (window.dashAgGridFunctions ??= {}).setCell = ({ data, colDef, newValue }) => {
    const [row, column] = [Number(data.id), Number(colDef.field.slice(1))];
    const value = String(newValue ?? "").trim();
    if (value === String(data[colDef.field] ?? "")) return false;
    data[colDef.field] = value;
    justTyped = row < drawn.rows - 2 && column < drawn.columns - 1;
    change(withBlock([[value]], row, column));
    return true;
  };

  function gridOf(rows) {
    drawn = { rows: rows.length + SPARE_ROWS, columns: widthOf(rows) + SPARE_COLUMNS };
    const rowData = Array.from({ length: drawn.rows }, (_, at) => ({
      id: String(at),
      number: at || "",
      ...Object.fromEntries((rows[at] ?? []).map((cell, column) => [`c${column}`, cell])),
    }));
    const columns = Array.from({ length: drawn.columns }, (_, at) => {
      const longest = Math.max(...rows.slice(0, 50).map((row) => String(row[at] ?? "").length));
      return { field: `c${at}`, minWidth: Math.min(240, Math.max(84, 30 + 8 * longest)), flex: 1 };
    });
    const numbers = { field: "number", width: 52, pinned: "left", cellClass: "row-number" };
    return [rowData, [{ ...numbers, editable: false, suppressNavigable: true }, ...columns]];
  }

  Object.assign(callbacks, {
    drawSheet(given, name, kind) {
      const unchanged = Array(5).fill(dash.no_update);
      const wasTyped = justTyped && name === sheet.name && given.token === edited.token;
      justTyped = false;
      if (!given || wasTyped) return unchanged;
      const isNew = given.token !== edited?.token || given.kind !== edited.kind;
      if (isNew) history = [];
      if (kind !== given.kind) dash.set_props("kind", { value: given.kind });
      edited = given;
      const listed = edited.sheets.filter((one) => one.listed);
      sheet = (!isNew && listed.find((one) => one.name === name)) || listed[0];
      const content = sheet.rows ? gridOf(sheet.rows) : [[], []];
      return [...content, listed.map((one) => one.name), sheet.name, sheet.help];
    },

    markFault(fault, name) {
      const isHere = fault?.table === name && (fault.row ?? fault.column) !== null;
      const row = isHere && `[row-index="${(fault.row ?? -1) + 1}"]`;
      const cell = isHere && (fault.column === null ? ".ag-cell" : `[col-id="c${fault.column}"]`);
      callbacks.setStyle("fault", isHere ? `#sheet ${row} ${cell} { background: var(--bad) }` : "");
    },
  });
})();
