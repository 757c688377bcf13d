// The editor's grid as a small spreadsheet: typing, pasting and undoing change the editor's state.
(() => {
  const dash = (window.dash_clientside ??= {});
  const callbacks = (dash.frontier ??= {});
  const SPARE_ROWS = 14;
  const SPARE_COLUMNS = 4;
  const MOST_UNDONE = 50;
  const MOST_NAMES_IN_A_GRID = 100;
  const MOST_PASTED_CELLS = 45000;

  let edited = null;
  let sheet = null;
  let history = [];
  let fault = null;
  let wanted = null;

  const blank = (cell) => cell === null || cell === undefined || cell === "";
  const textOf = (cell) => String(cell ?? "");
  const widthOf = (rows) => rows.reduce((most, row) => Math.max(most, row.length), 0);

  function trimmed(rows) {
    const cut = rows.map((row) => row.slice(0, row.findLastIndex((cell) => !blank(cell)) + 1));
    return cut.slice(0, Math.max(1, cut.findLastIndex((row) => row.length) + 1));
  }

  // The products of the first table, or their setup groups if it has a column of them.
  function changeoverNames() {
    const [header, ...rows] = edited.sheets[0].rows ?? [[]];
    const group = header.indexOf("group");
    const names = rows.map((row) => textOf(blank(row[group]) ? row[0] : row[group]));
    return [...new Set(names.filter(Boolean))];
  }

  // An empty from-to table is shown as a grid of zeros, and a grid gains the names that it lacks.
  // Neither is part of the problem until a cell is changed.
  function withNames(rows) {
    const lead = rows[0].indexOf("from");
    const names = lead < 0 ? [] : changeoverNames();
    if (!names.length || names.length > MOST_NAMES_IN_A_GRID) return rows;
    const corner = rows[0].slice(0, lead + 1);
    const rowOf = (name) => [...Array(lead).fill(null), name];
    if (rows.length === 1) {
      return [[...corner, ...names], ...names.map((name) => [...rowOf(name), ...names.map(() => 0)])];
    }
    const headed = rows[0].slice(lead + 1).map(textOf);
    if (lead > 0 || !headed.some((name) => names.includes(name))) return rows;
    const listed = rows.map((row) => textOf(row[0]));
    return [
      [...rows[0], ...names.filter((name) => !headed.includes(name))],
      ...rows.slice(1),
      ...names.filter((name) => !listed.includes(name)).map(rowOf),
    ];
  }

  function turnTo(name) {
    const listed = edited.sheets.filter((one) => one.listed);
    const found = listed.find((one) => one.name === name) ?? listed[0];
    sheet = found.rows && found.from_to ? { ...found, rows: withNames(found.rows) } : found;
    return listed;
  }

  // Dash hands the state back later, and the count tells it from one that typing has overtaken.
  function save(state, name) {
    edited = { ...state, edits: (edited.edits ?? 0) + 1 };
    if (name !== sheet.name) dash.set_props("sheet-name", { value: name });
    turnTo(name);
    dash.set_props("book", { data: edited });
  }

  function change(rows, sheets = edited.sheets) {
    history = [...history.slice(1 - MOST_UNDONE), [edited, sheet.name]];
    const changed = (one) => (one.name === sheet.name ? { ...one, rows: trimmed(rows) } : one);
    save({ ...edited, sheets: sheets.map(changed) }, sheet.name);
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

  function readAsFile(text, asTable = { rows: null }) {
    dash.set_props("pasted", { data: { text, ...asTable, time: Date.now() } });
  }

  function paste(text, row, column) {
    const block = parseBlock(text);
    const isWhole = row === 0 && column === 0 && block.length > 1;
    const isDemand = isWhole && sheet.name === edited.sheets[0].name;
    const cells = block.length * widthOf(block);
    if (cells > MOST_PASTED_CELLS) {
      if (isDemand) return readAsFile(text);
      const words = `The block has ${cells.toLocaleString("en")} cells. Upload it as a file.`;
      return dash.set_props("sheet-error", { children: words });
    }
    if (!isDemand) return change(isWhole ? block : withBlock(block, row, column));
    const isAlike = block[0][0].toLowerCase() === textOf(sheet.rows[0][0]).toLowerCase();
    // A new demand has nothing to do with the orders behind the old one.
    const emptied = (one) => ({ ...one, rows: one.rows?.slice(0, 1) ?? [["product"]] });
    change(block, edited.sheets.map((one) => (one.of_origin ? emptied(one) : one)));
    readAsFile(text, { rows: block, same_corner: isAlike });
  }

  const edits = {
    undo: () => void (history.length && save(...history.pop())),
    row: ({ row }) => row && change(sheet.rows.filter((_, at) => at !== row)),
    column: ({ column }) => change(sheet.rows.map((row) => row.filter((_, at) => at !== column))),
    clear: () => change(sheet.rows.slice(0, 1)),
  };

  function size() {
    const [filledRows, filledColumns] = [sheet?.rows?.length, widthOf(sheet?.rows ?? [])];
    const rows = filledRows ? filledRows + SPARE_ROWS : 0;
    const columns = sheet?.meanings ? Math.max(2, filledColumns) : filledColumns + SPARE_COLUMNS;
    return { filledRows, filledColumns, rows, columns };
  }

  const text = (row, column) => textOf(sheet.rows?.[row]?.[column]);
  const cursor = window.sheetCursor({
    size,
    text,
    paste,
    undo: edits.undo,
    set(row, column, value) {
      if (value !== text(row, column)) change(withBlock([[value]], row, column));
    },
  });

  function showFault() {
    const cell = [(fault.row ?? -1) + 1, fault.column ?? 0];
    if (fault.table === sheet.name) return cursor.focus(...cell);
    wanted = cell;
    dash.set_props("sheet-name", { value: fault.table });
  }

  document.addEventListener("click", (event) => {
    const name = event.target.closest("[data-edit]")?.dataset.edit;
    if (name === "show" && fault) showFault();
    else if (name === "undo" || sheet?.rows) edits[name]?.(cursor.at());
  });

  document.addEventListener("paste", (event) => {
    const isFree = document.querySelector(".at-problem") && !event.target.matches("input, textarea");
    const pasted = event.clipboardData.getData("text/plain");
    if (isFree && pasted.trim().includes("\n")) readAsFile(pasted);
  });

  function gridOf(rows) {
    const rowData = Array.from({ length: size().rows }, (_, at) => ({
      id: String(at),
      number: at || "",
      meaning: sheet.meanings?.[rows[at]?.[0]],
      ...Object.fromEntries((rows[at] ?? []).map((cell, column) => [`c${column}`, cell])),
    }));
    const columns = Array.from({ length: size().columns }, (_, at) => {
      const longest = Math.max(...rows.slice(0, 50).map((row) => textOf(row[at]).length));
      return { field: `c${at}`, minWidth: Math.min(240, Math.max(84, 30 + 8 * longest)), flex: 1 };
    });
    const numbers = { field: "number", width: 52, pinned: "left", cellClass: "row-number" };
    const meanings = { field: "meaning", flex: 4, cellClass: "meaning", tooltipField: "meaning" };
    return [rowData, [numbers, ...columns, ...(sheet.meanings ? [meanings] : [])]];
  }

  // The grid calls this whenever it has laid itself out.
  (window.dashAgGridFunctions ??= {}).followSheet = () => {
    cursor.place();
    if (wanted) cursor.focus(...wanted);
    wanted = null;
  };

  Object.assign(callbacks, {
    drawSheet(given, name, picked, kind) {
      if (!given) return Array(8).fill(dash.no_update);
      const isNew = given.token !== edited?.token || given.kind !== edited.kind;
      if (isNew && !given.undoable) history = [];
      if (isNew || (given.edits ?? 0) >= (edited.edits ?? 0)) edited = given;
      if (kind !== edited.kind) dash.set_props("kind", { value: edited.kind });
      const before = sheet?.name;
      const listed = turnTo(isNew ? null : (picked ?? name));
      if (isNew || sheet.name !== before) cursor.reset();
      const content = sheet.rows ? gridOf(sheet.rows) : [[], []];
      // Empty tables after the settings are rarely needed, and wait in a menu.
      const last = listed.findIndex((one) => one.name === "Settings");
      const isRare = (one, at) =>
        last >= 0 && at > last && one.rows?.length === 1 && one.name !== sheet.name;
      const rare = listed.filter(isRare).map((one) => one.name);
      const usual = listed.map((one) => one.name).filter((one) => !rare.includes(one));
      return [...content, usual, sheet.name, sheet.help, rare, null, rare.length ? "block" : "none"];
    },

    markFault(given, name) {
      fault = given;
      const isHere = fault?.table === name && (fault.row ?? fault.column) !== null;
      const row = isHere && `[row-index="${(fault.row ?? -1) + 1}"]`;
      const cell = isHere && (fault.column === null ? ".ag-cell" : `[col-id="c${fault.column}"]`);
      callbacks.setStyle("fault", isHere ? `#sheet ${row} ${cell} { background: var(--bad) }` : "");
      return !edited?.sheets.some((one) => one.listed && one.name === fault?.table);
    },
  });
})();
