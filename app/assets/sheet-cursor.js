// The keyboard and the mouse in the editor's grid.
//
// One text field keeps the focus and moves from cell to cell. The grid's own editors are made
// anew for each cell, a moment after the key that opens them, and lose what is typed meanwhile.
(() => {
  const ROW_HEIGHT = 32;
  const PAGE = 10;
  const grid = () => dash_ag_grid.getApi("sheet");
  const within = (value, count) => Math.max(0, Math.min(value, count - 1));

  // `table` gives size(), text(row, column), set(row, column, text), paste(text) and undo().
  window.sheetCursor = (table) => {
    const field = Object.assign(document.createElement("input"), {
      type: "text",
      id: "sheet-cursor",
      autocomplete: "off",
      spellcheck: false,
    });
    let [row, column] = [1, 0];
    let firstColumn = null; // where a run of Tabs began, and so where Enter returns
    let mode = null; // "typing" over a cell, where arrows leave it, or "editing" its text

    function place() {
      const holder = document.querySelector("#sheet .ag-center-cols-container");
      const shown = holder && grid().getColumn(`c${column}`);
      field.hidden = !table.size().rows;
      if (!shown) return;
      if (field.parentNode !== holder) {
        holder.append(field);
        new ResizeObserver(place).observe(holder);
      }
      const [left, width] = [shown.getLeft(), shown.getActualWidth()];
      field.style.cssText = `top: ${row * ROW_HEIGHT}px; left: ${left}px; width: ${width}px`;
      const heading = table.text(0, column) || `column ${column + 1}`;
      const where = row ? `Row ${row}, ${heading}` : `Heading ${column + 1}`;
      field.ariaLabel = `${where}: ${table.text(row, column) || "empty"}`;
    }

    function setMode(next, text = "") {
      mode = next;
      field.value = text;
      field.classList.toggle("editing", Boolean(mode));
    }

    function commit() {
      if (mode) table.set(row, column, field.value.trim());
      setMode(null);
    }

    function moveTo(toRow, toColumn, returnTo = null) {
      commit();
      const size = table.size();
      [row, column] = [within(toRow, size.rows), within(toColumn, size.columns)];
      firstColumn = returnTo;
      place();
      if (row < grid().getDisplayedRowCount()) grid().ensureIndexVisible(row);
      if (grid().getColumn(`c${column}`)) grid().ensureColumnVisible(`c${column}`);
    }

    // Each gives false if the key is left to the browser.
    const arrow = (down, right) => () => mode !== "editing" && moveTo(row + down, column + right);
    const erase = () => !mode && table.set(row, column, "");
    const keys = {
      Tab({ shiftKey }) {
        const next = column + (shiftKey ? -1 : 1);
        const leaves = next < 0 || next >= table.size().columns;
        return !leaves && moveTo(row, next, firstColumn ?? column);
      },
      Enter: ({ shiftKey }) => moveTo(row + (shiftKey ? -1 : 1), firstColumn ?? column),
      ArrowUp: arrow(-1, 0),
      ArrowDown: arrow(1, 0),
      ArrowLeft: arrow(0, -1),
      ArrowRight: arrow(0, 1),
      PageUp: arrow(-PAGE, 0),
      PageDown: arrow(PAGE, 0),
      Home: ({ ctrlKey }) => !mode && moveTo(ctrlKey ? 0 : row, 0),
      End({ ctrlKey }) {
        const { filledRows, filledColumns } = table.size();
        return !mode && moveTo(ctrlKey ? filledRows - 1 : row, filledColumns - 1);
      },
      F2: () => setMode("editing", mode ? field.value : table.text(row, column)),
      Escape: () => setMode(null),
      Delete: erase,
      Backspace: erase,
      z: ({ ctrlKey, metaKey }) => (ctrlKey || metaKey) && !mode && table.undo(),
    };

    field.addEventListener("keydown", (event) => {
      event.stopPropagation();
      const act = !event.isComposing && keys[event.key];
      if (act && act(event) !== false) event.preventDefault();
    });
    field.addEventListener("input", () => {
      mode ??= "typing";
      field.classList.add("editing");
    });
    field.addEventListener("blur", commit);
    field.addEventListener("focus", place);
    field.addEventListener("copy", (event) => {
      if (mode) return;
      event.preventDefault();
      event.clipboardData.setData("text/plain", table.text(row, column));
    });
    field.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (mode && !/[\t\n]/.test(text.trim())) return;
      event.preventDefault();
      setMode(null);
      table.paste(text, row, column);
    });

    document.addEventListener("mousedown", (event) => {
      const cell = event.target.closest?.("#sheet .ag-cell");
      if (!cell) return;
      event.preventDefault();
      const toRow = Number(cell.closest("[row-index]").getAttribute("row-index"));
      moveTo(toRow, Number(cell.getAttribute("col-id").slice(1)) || 0);
      field.focus({ preventScroll: true });
      if (event.detail > 1) keys.F2();
    });

    return {
      place,
      at: () => ({ row, column }),
      reset() {
        setMode(null);
        [row, column, firstColumn] = [1, 0, null];
      },
      focus(toRow = row, toColumn = column) {
        moveTo(toRow, toColumn);
        field.focus();
      },
    };
  };
})();
