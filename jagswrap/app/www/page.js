// The grid as one Shiny input, progress, and the handling of dropped files.
"use strict";

const cellsOf = (row) => [...row.querySelectorAll("input")];

const grid = new Shiny.InputBinding();
Object.assign(grid, {
  find: (scope) => $(scope).find(".grid-input"),
  getValue: (element) =>
    [...element.querySelectorAll("tbody tr")].map((row) => cellsOf(row).map((cell) => cell.value)),
  getRatePolicy: () => ({ policy: "debounce", delay: 400 }),
  subscribe(element, send) {
    element.addEventListener("input", () => send(true));
    element.addEventListener("change", () => send(false)); // at once, so that Fit has every edit
  },
});
Shiny.inputBindings.register(grid, "jagswrap.grid");

function addRow(element) {
  const rows = element.querySelector("tbody").rows;
  if (rows.length >= Number(element.dataset.mostRows)) return;
  const last = rows[rows.length - 1];
  const row = last.cloneNode(true);
  const number = Number(row.cells[0].textContent) + 1;
  row.cells[0].textContent = number;
  for (const cell of cellsOf(row)) {
    cell.value = "";
    cell.setAttribute("aria-label", cell.getAttribute("aria-label").replace(/\d+$/, number));
  }
  last.after(row);
  cellsOf(row)[0].focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.matches(".add-row")) addRow(target.closest(".grid-input"));
});

document.addEventListener("keydown", (event) => {
  if (!event.target.matches(".grid-input input")) return;
  const row = event.target.closest("tr");
  const [above, below] = [row.previousElementSibling, row.nextElementSibling];
  const next = { ArrowUp: above, ArrowDown: below, Enter: below }[event.key];
  if (!next) return;
  event.preventDefault();
  cellsOf(next)[cellsOf(row).indexOf(event.target)].select();
});

// Cells that were copied from a spreadsheet spread out from the one that has the cursor.
document.addEventListener("paste", (event) => {
  if (!event.target.matches(".grid-input input")) return;
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  if (!/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const element = event.target.closest(".grid-input");
  const rows = element.querySelector("tbody").rows;
  const top = event.target.closest("tr").sectionRowIndex;
  const left = cellsOf(rows[top]).indexOf(event.target);
  const block = text.split(/\r\n|[\r\n]/).map((line) => line.split("\t"));
  const room = cellsOf(rows[top]).length - left;
  const isTooLong = top + block.length > Number(element.dataset.mostRows);
  const fits = !isTooLong && block.every((line) => line.length <= room);
  element.querySelector(".fault").hidden = fits;
  if (!fits) return;
  while (rows.length < top + block.length) addRow(element);
  block.forEach((line, down) =>
    line.forEach((cell, along) => (cellsOf(rows[top + down])[left + along].value = cell)));
  event.target.focus();
  event.target.dispatchEvent(new Event("change", { bubbles: true }));
});

Shiny.addCustomMessageHandler("work", ({ id, text }) => {
  const work = document.getElementById(id);
  if (!work) return; // its variable was removed
  // Its button may be at the foot of the screen, with the progress and the outcome out of sight.
  const isBeginning = work.hidden && text !== null;
  work.hidden = text === null;
  if (isBeginning) work.scrollIntoView({ block: "nearest" });
  work.querySelector("[role=status]").textContent = text;
  const percent = /(\d+)%/.exec(text);
  if (percent) work.querySelector("progress").value = percent[1];
  else work.querySelector("progress").removeAttribute("value");
});

// A file that is too large is refused before it is sent.
const chooser = document.getElementById("file");
document.addEventListener("change", (event) => {
  const file = event.target === chooser && chooser.files[0];
  if (file && file.size > Number(chooser.closest(".drop").dataset.mostBytes)) {
    event.stopPropagation();
    chooser.value = "";
    Shiny.setInputValue("too_large", file.name, { priority: "event" });
  }
}, true);

// A file may be dropped anywhere. The browser would otherwise leave the page to show it.
for (const name of ["dragenter", "dragover", "drop"]) {
  window.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (name !== "drop") return;
    const first = new DataTransfer();
    first.items.add(event.dataTransfer.files[0]);
    chooser.files = first.files;
    chooser.dispatchEvent(new Event("change", { bubbles: true }));
  }, true);
}

window.addEventListener("beforeunload", (event) => {
  if (document.querySelector(".variable") && Shiny.shinyapp.isConnected()) event.preventDefault();
});
