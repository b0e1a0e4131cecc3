// The table of candidates holds the data; the plot and the side-by-side view read it from there.

const rows = all(".candidates tbody tr");
const columns = all(".candidates th[data-key]").map((heading) => ({
  ...heading.dataset,
  heading,
  label: heading.textContent,
  text: (row) => row.cells[heading.cellIndex].textContent,
  value: (row) => parseFloat(row.cells[heading.cellIndex].dataset.value),
}));
const figures = columns.slice(2);
const picked = { current: rows[0], paired: null };
const designOf = (row) => document.getElementById(`design-${row.dataset.number}`);

function pick(current, paired) {
  if (!designOf(current) || (paired && !designOf(paired))) return;
  // Picking the second of a pair swaps the two.
  if (paired === current) paired = picked.current === current ? null : picked.current;
  Object.assign(picked, { current, paired });
  for (const design of all(".design")) design.hidden = design.dataset.number !== current.dataset.number;
  for (const row of rows) {
    row.setAttribute("aria-current", row === current);
    const button = row.querySelector(".pair");
    button?.setAttribute("aria-pressed", row === paired);
    button?.style.setProperty("visibility", row === current ? "hidden" : "visible");
  }
  markPoints();
  showPair();
}

// Shows a design, and brings its drawing into view if none of it is.
function show(row) {
  pick(row, picked.paired);
  const target = picked.paired ? document.getElementById("pair") : designOf(picked.current);
  const { top, bottom } = target.getBoundingClientRect();
  if (bottom < 0 || top > innerHeight) target.scrollIntoView({ block: "nearest" });
}

function sortBy(column) {
  const sign = column.heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of columns) other.heading.removeAttribute("aria-sort");
  column.heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const byText = (a, b) => sign * column.text(a).localeCompare(column.text(b), "en", { numeric: true });
  const blank = (row) => Number.isNaN(column.value(row));
  const byValue = (a, b) => blank(a) - blank(b) || sign * (column.value(a) - column.value(b));
  rows[0].parentNode.append(...[...rows].sort(column.key === "train" ? byText : byValue));
}

function onActivation(node, action) {
  node.addEventListener("click", action);
  node.addEventListener("keydown", (event) => {
    if (event.target !== node || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    action(event);
  });
}

function setUpTable() {
  for (const column of columns) column.heading.addEventListener("click", () => sortBy(column));
  for (const row of rows) {
    onActivation(row, (event) => {
      if (!event.target.closest(".pair")) return show(row);
      pick(picked.current, picked.paired === row ? null : row);
      if (picked.paired) document.getElementById("pair").scrollIntoView({ block: "nearest" });
    });
  }
  document.querySelector("#pair button").addEventListener("click", () => pick(picked.current, null));
}
