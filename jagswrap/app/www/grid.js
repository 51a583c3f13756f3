// The grid's rows, its keys, and cells that are pasted from a spreadsheet.
"use strict";

const cellsOf = (row) => [...row.querySelectorAll("input")];
const rowsOf = (grid) => grid.querySelector("tbody").rows;

function gridIn(grid) {
  return {
    variable: grid.querySelector("#variable").value,
    group: grid.querySelector("#group").value,
    rows: [...rowsOf(grid)].map((row) => cellsOf(row).map(valueOf)),
    figures: cellsOf(grid.querySelector(".figures")).map(valueOf),
    weighted: grid.querySelector("#weighted").checked,
  };
}

function addRow(grid) {
  const rows = rowsOf(grid);
  if (rows.length >= Number(grid.dataset.mostRows)) return;
  const last = rows[rows.length - 1];
  const row = last.cloneNode(true);
  const number = Number(row.cells[0].textContent) + 1;
  row.cells[0].textContent = number;
  for (const field of row.querySelectorAll("[aria-label]")) {
    field.value = "";
    field.ariaLabel = field.ariaLabel.replace(/\d+$/, number);
  }
  last.after(row);
}

page.addEventListener("click", ({ target }) => {
  const grid = target.closest(".cells");
  if (target.matches(".add-row")) {
    addRow(grid);
    cellsOf([...rowsOf(grid)].at(-1))[0].focus();
    save(grid, true);
  } else if (target.matches(".remove-row")) {
    const row = target.closest("tr");
    const removed = [row.sectionRowIndex, cellsOf(row).map(valueOf)];
    if (rowsOf(grid).length === 1) addRow(grid);
    (row.nextElementSibling ?? row.previousElementSibling).querySelector("button").focus();
    row.remove();
    save(grid, true, removed[1].some(Boolean) && { removed });
  }
});

page.addEventListener("keydown", (event) => {
  if (!event.target.matches(".cells td input")) return;
  const row = event.target.closest("tr");
  const [above, below] = [row.previousElementSibling, row.nextElementSibling];
  const next = { ArrowUp: above, ArrowDown: below, Enter: below }[event.key];
  if (!next) return;
  event.preventDefault();
  cellsOf(next)[cellsOf(row).indexOf(event.target)].select();
});

// There is always an empty row for the Tab key to reach.
page.addEventListener("input", ({ target }) => {
  if (target.matches(".cells tr:last-child td input")) addRow(target.closest(".cells"));
});

// They spread out from the cell that has the cursor.
page.addEventListener("paste", (event) => {
  if (!event.target.matches(".cells td input")) return;
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  if (!/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const grid = event.target.closest(".cells");
  const rows = rowsOf(grid);
  const top = event.target.closest("tr").sectionRowIndex;
  const left = cellsOf(rows[top]).indexOf(event.target);
  const block = text.split(/\r\n|[\r\n]/).map((line) => line.split("\t"));
  const room = cellsOf(rows[top]).length - left;
  const isTooLong = top + block.length > Number(grid.dataset.mostRows);
  const fits = !isTooLong && block.every((line) => line.length <= room);
  grid.querySelector("#no-room").hidden = fits;
  if (!fits) return;
  while (rows.length < top + block.length) addRow(grid);
  block.forEach((line, down) =>
    line.forEach((cell, along) => (cellsOf(rows[top + down])[left + along].value = cell)));
  save(grid, true);
});
