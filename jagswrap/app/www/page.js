// Send the user's actions to the server, and show the pages that come back without moving the cursor.
"use strict";

const PAUSE = 600; // milliseconds after the last keystroke, when a field is saved
const LOOK_AGAIN = 1000; // for a server that has stopped
const page = document.getElementById("page");
let lastAction = 0;
let unsaved = null; // the field that is being typed in, and its timer
let latest = null; // the last page from the server
let isPressed = false;

function send(action) {
  Shiny.setInputValue("action", { ...action, number: ++lastAction }, { priority: "event" });
}

const valueOf = (field) => (field.type === "checkbox" ? (field.checked ? "true" : "") : field.value);

function save(field, isFinal, more) {
  if (unsaved) clearTimeout(unsaved.timer);
  unsaved = null;
  const owner = field.closest("[data-saves]");
  const { saves, step, source } = owner.dataset;
  const content = saves === "grid" ? gridIn(owner) : { key: field.dataset.key, value: valueOf(field) };
  send({ do: saves, step, source, is_final: isFinal, ...content, ...more });
}

const saveNow = () => unsaved && save(unsaved.field, true);

page.addEventListener("input", ({ target }) => {
  if (target.id === "filter") return filterVariables(target.value);
  if (!target.closest("[data-saves]") || "onLeaving" in target.dataset) return;
  if (unsaved && unsaved.field !== target) saveNow();
  if (unsaved) clearTimeout(unsaved.timer);
  unsaved = { field: target, timer: setTimeout(() => save(target, false), PAUSE) };
});

page.addEventListener("change", ({ target }) => {
  if (target.isConnected && target.closest("[data-saves]")) save(target, true);
});

window.addEventListener("beforeunload", () => {
  document.activeElement?.blur();
  saveNow();
});

window.addEventListener("popstate", () => {
  if (location.search !== page.firstElementChild?.dataset.address) location.reload();
});

page.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (!button) return;
  const { confirm: question, with: beside, ...action } = button.dataset;
  if (question && !confirm(question)) return;
  saveNow();
  if (beside) {
    const [key, id] = beside.split(":");
    action[key] = document.getElementById(id).value;
  }
  send(action);
});

function filterVariables(text) {
  const words = text.toLowerCase().split(/\s+/);
  const list = document.getElementById("entry");
  for (const option of list.options) {
    const all = `${option.text} ${option.parentElement.label}`.toLowerCase();
    option.hidden = !words.every((word) => all.includes(word));
  }
  for (const group of list.children) group.hidden = !group.querySelector("option:not([hidden])");
  const first = list.querySelector("option:not([hidden])");
  if (first && list.selectedOptions[0]?.hidden !== false) first.selected = true;
}

// Make `old` like `fresh`, keeping each node that both have, and with it the focus and any scrolling.
function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.matches("#entry") && old.textContent === fresh.textContent) return; // it may be filtered
  if (fresh.matches("[data-must-open]") && !old.matches("[data-must-open]")) old.open = true;
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (name === "open" || old.id === "no-room") continue; // these are the browser's to change
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
    else if (old.getAttribute(name) !== fresh.getAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
  }
  const spare = [...old.childNodes];
  const pairs = [...fresh.childNodes].map((child) => {
    const at = spare.findIndex((one) => one.nodeName === child.nodeName && one.id === child.id);
    return [at < 0 ? null : spare.splice(at, 1)[0], child];
  });
  spare.forEach((node) => node.remove());
  let next = old.firstChild;
  for (const [kept, child] of pairs) {
    if (kept) morph(kept, child);
    // Moving an element would take its focus, so the nodes before it give way instead.
    while (kept?.contains(document.activeElement) && next !== kept) {
      const passed = next;
      next = next.nextSibling;
      old.append(passed);
    }
    if (kept && kept === next) next = next.nextSibling;
    else old.insertBefore(kept ?? child, next);
  }
}

function show() {
  if (latest === null || unsaved || isPressed) return;
  const fresh = page.cloneNode(false);
  fresh.innerHTML = latest;
  const { lastAction: seen = lastAction, address } = fresh.firstElementChild.dataset;
  if (Number(seen) !== lastAction) return;
  const panel = page.querySelector(".panel");
  morph(page, fresh);
  for (const field of page.querySelectorAll("[data-value]")) {
    if (field.type === "checkbox") field.checked = !["", "false"].includes(field.dataset.value);
    else if (field !== document.activeElement || field.matches("select")) field.value = field.dataset.value;
  }
  const hasMoved = panel && !panel.isConnected;
  if (address && address !== location.search) history[hasMoved ? "pushState" : "replaceState"](null, "", address);
  if (hasMoved) {
    for (const fold of page.querySelectorAll("[data-must-open]")) fold.open = true;
    page.querySelector(".panel h2")?.focus({ preventScroll: true });
    for (const part of page.querySelectorAll("#rows .shown, #steps [aria-current]")) {
      part.scrollIntoView({ block: "nearest" });
    }
    scrollTo(0, 0);
  }
}

const output = new Shiny.OutputBinding();
Object.assign(output, {
  find: (scope) => $(scope).find("#page"),
  renderValue(_, html) {
    latest = html;
    show();
  },
});
Shiny.outputBindings.register(output, "jagswrap.page");

// A page that changed between the press and the release of a button would move it away.
document.addEventListener("pointerdown", ({ target }) => (isPressed = Boolean(target.closest("button, a, summary, label"))));
for (const name of ["pointerup", "pointercancel"]) {
  document.addEventListener(name, () => setTimeout(() => ((isPressed = false), show())));
}
page.addEventListener("focusout", () => setTimeout(show));

$(document).on("shiny:disconnected", () => {
  const isSaved = !unsaved && Number(page.firstElementChild?.dataset.lastAction) === lastAction;
  const stop = () => {
    page.inert = true;
    document.getElementById("stopped").hidden = false;
    document.getElementById("last-edit").hidden = isSaved;
  };
  const look = () => fetch("page.css", { cache: "no-store" }).then(
    () => location.reload(),
    () => (stop(), setTimeout(look, LOOK_AGAIN)),
  );
  page.inert = true;
  setTimeout(look, LOOK_AGAIN / 4);
});
