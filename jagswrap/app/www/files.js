// Every file goes through Shiny's one hidden chooser, whether it was chosen or dropped.
"use strict";

const chooser = document.getElementById("file");

page.addEventListener("click", ({ target }) => {
  if (target.matches(".chooser")) chooser.click();
});

// A file that is too large is refused before it is sent.
document.addEventListener("change", (event) => {
  if (event.target !== chooser) return;
  const most = Number(chooser.closest("[data-most-bytes]").dataset.mostBytes);
  const large = [...chooser.files].find((file) => file.size > most);
  if (!large) return;
  event.stopPropagation();
  chooser.value = "";
  send({ do: "too_large", name: large.name });
}, true);

// A file may be dropped anywhere. The browser would otherwise leave the page to show it.
for (const name of ["dragenter", "dragover", "drop"]) {
  window.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (name !== "drop" || page.inert) return;
    chooser.files = event.dataTransfer.files;
    chooser.dispatchEvent(new Event("change", { bubbles: true }));
  }, true);
}
