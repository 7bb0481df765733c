// The week's grid of checkboxes, painted by finger, mouse or keyboard.

const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

export function makePaintable(grid) {
  const body = grid.querySelector("tbody");
  const boxes = [...body.querySelectorAll("input")];
  const shownRows = () => [...body.rows].filter((row) => row.offsetParent).map((row) => [...row.querySelectorAll("input")]);
  const boxAt = (element) => (body.contains(element) ? element.closest("td")?.querySelector("input") : null);
  let stroke = null;

  function placeOf(box, rows) {
    const row = rows.findIndex((cells) => cells.includes(box));
    return [row, rows[row].indexOf(box)];
  }

  function showCount() {
    const count = boxes.filter((box) => box.checked).length;
    grid.querySelector(".painted-count").textContent = interpolate(ngettext("%s hour marked", "%s hours marked", count), [count]);
  }

  const announce = () => body.dispatchEvent(new Event("change", { bubbles: true }));

  // The grid is one stop for the Tab key, not 168.
  function makeTabStop(chosen) {
    for (const box of boxes) box.tabIndex = box === chosen ? 0 : -1;
  }

  // A stroke covers the rectangle from where it began, so a quick finger skips no hour.
  function paintTo(box) {
    const [[top, left], [bottom, right]] = [stroke.from, placeOf(box, stroke.rows)];
    const isBetween = (value, one, other) => Math.min(one, other) <= value && value <= Math.max(one, other);
    stroke.rows.forEach((cells, row) => cells.forEach((cell, column) => {
      cell.checked = isBetween(row, top, bottom) && isBetween(column, left, right) ? stroke.isFree : stroke.before.has(cell);
    }));
  }

  body.addEventListener("pointerdown", (event) => {
    const box = boxAt(event.target);
    if (!box || event.button || !event.isPrimary) return;
    const rows = shownRows();
    stroke = { rows, from: placeOf(box, rows), isFree: !box.checked, before: new Set(boxes.filter((each) => each.checked)) };
    paintTo(box);
  });
  addEventListener("pointermove", (event) => {
    const box = stroke && boxAt(document.elementFromPoint(event.clientX, event.clientY));
    if (box) paintTo(box);
  });
  let strokeEndedAt = -Infinity;
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, (event) => {
      if (!stroke) return;
      [stroke, strokeEndedAt] = [null, event.timeStamp];
      announce();
    });
  }
  // The click that ends a stroke would undo it. A screen reader's or the keyboard's click has no stroke.
  body.addEventListener("click", (event) => {
    if (event.detail && event.timeStamp - strokeEndedAt < 500) event.preventDefault();
  });

  body.addEventListener("focusin", (event) => makeTabStop(event.target));
  body.addEventListener("keydown", (event) => {
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    const rows = shownRows();
    const [row, column] = placeOf(event.target, rows);
    const next = rows[row + STEPS[event.key][0]]?.[column + STEPS[event.key][1]];
    if (!next) return;
    next.focus();
    if (event.shiftKey) {
      next.checked = event.target.checked;
      announce();
    }
  });

  grid.querySelector("thead").addEventListener("click", (event) => {
    const day = event.target.dataset.day;
    if (day === undefined) return;
    const cells = shownRows().map((row) => row[day]);
    const isFree = !cells.every((cell) => cell.checked);
    for (const cell of cells) cell.checked = isFree;
    announce();
  });
  grid.addEventListener("change", (event) => {
    if (event.target.matches(".all-hours")) makeTabStop(shownRows()[0][0]);
    showCount();
  });
  makeTabStop(shownRows()[0][0]);
  showCount();
}

// In a zone such as India's, each hour of the school's begins at half past.
export function labelHours(grid, minutes) {
  for (const row of grid.querySelectorAll("[data-hour]")) {
    const start = `${row.dataset.hour}:${minutes.padStart(2, "0")}`;
    row.cells[0].textContent = start;
    for (const box of row.querySelectorAll("input")) box.setAttribute("aria-label", box.getAttribute("aria-label").replace(/\d+:\d+$/, start));
  }
}
