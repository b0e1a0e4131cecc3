"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const SVG = "http://www.w3.org/2000/svg";

// Text only ever goes in as text nodes, so a name from a file cannot become markup.
function element(name, attributes = {}, ...children) {
  const node = name.startsWith("svg:")
    ? document.createElementNS(SVG, name.slice(4))
    : document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

// ---- Motion: every part is set from one count of input turns, so the teeth cannot drift out of mesh.

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
const motion = { running: false, speed: 1, seconds: 0, frame: 0 };

function pose(root, inputTurns) {
  for (const part of all("[data-turns]", root)) {
    part.setAttribute("transform", `rotate(${((part.dataset.turns * inputTurns) % 1) * 360})`);
  }
  for (const part of all("[data-slide]", root)) {
    part.setAttribute("transform", `translate(${(part.dataset.slide * inputTurns) % part.dataset.pitch})`);
  }
}

function run(running) {
  motion.running = running;
  for (const button of all(".pause")) button.textContent = running ? "Pause" : "Play";
  cancelAnimationFrame(motion.frame);
  let last;
  const step = (now) => {
    motion.seconds += (Math.min(now - (last ?? now), 100) / 1000) * motion.speed;
    last = now;
    for (const figure of all("[data-pace]")) {
      if (figure.offsetParent) pose(figure, motion.seconds * figure.dataset.pace);
    }
    motion.frame = requestAnimationFrame(step);
  };
  if (running) motion.frame = requestAnimationFrame(step);
}

function setUpMotion() {
  for (const button of all(".pause")) button.addEventListener("click", () => run(!motion.running));
  const sliders = all(".controls input");
  for (const slider of sliders) {
    slider.addEventListener("input", () => {
      motion.speed = 2 ** slider.value;
      for (const other of sliders) other.value = slider.value;
    });
  }
  reducedMotion.addEventListener("change", () => run(!reducedMotion.matches));
  run(sliders.length > 0 && !reducedMotion.matches);
}

// ---- The table of candidates holds the data; the chart and the side-by-side view read it from there.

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
  for (const design of all(".design")) design.hidden = design !== designOf(current);
  for (const row of rows) {
    row.setAttribute("aria-current", row === current);
    const button = row.querySelector(".pair");
    button?.setAttribute("aria-pressed", row === paired);
    button?.style.setProperty("visibility", row === current ? "hidden" : "visible");
  }
  markPoints();
  showPair();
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
      if (!event.target.closest(".pair")) return pick(row, picked.paired);
      pick(picked.current, picked.paired === row ? null : row);
      if (picked.paired) document.getElementById("pair").scrollIntoView({ block: "nearest" });
    });
  }
  document.querySelector("#pair button").addEventListener("click", () => pick(picked.current, null));
}

// ---- The chart of trade-offs

const PLOT = { left: 80, right: 985, top: 10, bottom: 205, inset: 16 };

// Returns round ticks and a function from a value to its place. Values over three decades get a log scale.
function axis(values, start, end) {
  const positive = values.filter((value) => value > 0);
  let [low, high] = [Math.min(...values), Math.max(...values)];
  const between = (share) => start + (end - start) * share;
  if (high > 1000 * Math.min(...positive)) {
    const first = Math.floor(Math.log10(Math.min(...positive))) - (low <= 0);
    const count = Math.ceil(Math.log10(high)) - first;
    const ticks = Array.from({ length: count + 1 }, (_, i) => (i === 0 && low <= 0 ? 0 : 10 ** (first + i)));
    return { ticks, place: (value) => between(value > 0 ? (Math.log10(value) - first) / count : 0) };
  }
  if (high - low <= 1e-9 * Math.abs(high)) return { ticks: [low], place: () => between(0.5) };
  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  let step = decade * [1, 2, 5, 10].find((factor) => (high - low) / (decade * factor) <= 6);
  if (values.every(Number.isInteger)) step = Math.max(step, 1);
  [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  const ticks = Array.from({ length: Math.round((high - low) / step) + 1 }, (_, i) => low + i * step);
  return { ticks, place: (value) => between((value - low) / (high - low)) };
}

function drawChart() {
  const [y, x] = all("#chart select").map((select) => figures.find((each) => each.key === select.value));
  const shown = rows.filter((row) => Number.isFinite(x.value(row) + y.value(row)));
  const across = axis(shown.map(x.value), PLOT.left + PLOT.inset, PLOT.right - PLOT.inset);
  const up = axis(shown.map(y.value), PLOT.bottom - PLOT.inset, PLOT.top + PLOT.inset);
  const number = (value) => String(Number(value.toPrecision(8)));
  const title = (column) => column.label + (column.unit ? `, ${column.unit}` : "");
  const middle = (PLOT.top + PLOT.bottom) / 2;
  const parts = [
    element("svg:text", { x: (PLOT.left + PLOT.right) / 2, y: PLOT.bottom + 38 }, title(x)),
    element("svg:text", { transform: `translate(12,${middle}) rotate(-90)` }, title(y)),
  ];
  for (const tick of across.ticks) {
    const at = across.place(tick);
    parts.push(element("svg:line", { x1: at, x2: at, y1: PLOT.top, y2: PLOT.bottom }));
    parts.push(element("svg:text", { x: at, y: PLOT.bottom + 17 }, number(tick)));
  }
  for (const tick of up.ticks) {
    const at = up.place(tick);
    parts.push(element("svg:line", { x1: PLOT.left, x2: PLOT.right, y1: at, y2: at }));
    parts.push(element("svg:text", { class: "left", x: PLOT.left - 8, y: at + 4 }, number(tick)));
  }
  // The best are drawn last, on top.
  for (const row of shown.reverse()) {
    const place = `translate(${across.place(x.value(row))},${up.place(y.value(row))})`;
    const name = `${row.querySelector("b").textContent}: ${x.label} ${x.text(row)}, ${y.label} ${y.text(row)}`;
    const point = element(
      "svg:g",
      { class: "point", transform: place, tabindex: 0, role: "button", "data-number": row.dataset.number },
      element("svg:title", {}, name),
      element("svg:circle", { r: 10 }),
      element("svg:text", { y: 4 }, row.dataset.number),
    );
    onActivation(point, (event) => (event.shiftKey ? pick(picked.current, row) : pick(row, picked.paired)));
    parts.push(point);
  }
  document.querySelector("#chart svg").replaceChildren(...parts);
  markPoints();
}

function markPoints() {
  for (const point of all("#chart .point")) {
    for (const [role, row] of Object.entries(picked)) {
      const isPicked = point.dataset.number === row?.dataset.number;
      point.classList.toggle(role, isPicked);
      if (isPicked && point !== document.activeElement) point.parentNode.append(point);
    }
  }
}

function setUpChart(template) {
  document.getElementById("candidates").append(template.content);
  const varies = (column) => new Set(rows.map(column.value)).size > 1;
  const first = (keys) => keys.map((key) => figures.find((each) => each.key === key)).find((each) => each && varies(each));
  const objective = figures.find((each) => "objective" in each)?.key;
  const size = first([objective, "total_teeth", "volume_mm3"]) ?? figures[0];
  const other = first(["error", "pitting_safety"]) ?? figures.find((each) => each.key === "efficiency_percent");
  all("#chart select").forEach((select, index) => {
    select.append(...figures.map((each) => new Option(each.label, each.key)));
    select.value = [other, size][index].key;
    select.addEventListener("change", drawChart);
  });
  drawChart();
}

// ---- Two designs side by side

const TALLEST_VIEW = 0.75; // of the width of a column

function showPair() {
  const section = document.getElementById("pair");
  section.hidden = !picked.paired;
  if (section.hidden) return;
  const pair = [picked.current, picked.paired];
  const bounds = (view) => view.dataset.bounds.split(",").map(Number);
  const views = pair.flatMap((row) => all("[data-view]", designOf(row))).map(bounds);
  const columnMm = Math.max(...views.map(([, , width, height]) => Math.max(width, height / TALLEST_VIEW)));
  const copy = (view) => {
    const [left, bottom, width, height] = bounds(view);
    const frame = {
      class: "drawing",
      viewBox: `${left} ${-bottom - height} ${width} ${height}`,
      style: `width: ${(100 * width) / columnMm}%`,
    };
    const upright = element("svg:g", { transform: "scale(1,-1)" }, view.cloneNode(true));
    return [element("svg:svg", frame, upright), element("small", {}, view.dataset.view)];
  };
  const figureOf = (row) => {
    const design = designOf(row);
    return element(
      "figure",
      { "data-pace": design.querySelector(".sheet").dataset.pace },
      element("figcaption", {}, `${row.dataset.number}. ${design.dataset.name}`),
      ...all("[data-view]", design).flatMap(copy),
    );
  };
  section.querySelector(".columns").replaceChildren(...pair.map(figureOf));
  section.querySelector("table").replaceChildren(...pairTable(pair));
}

function pairTable(pair) {
  const line = (label, cells) => element("tr", {}, element("th", {}, label), ...cells);
  const lines = figures.map((column) => {
    const sign = { less: -1, more: 1 }[column.better] ?? 0;
    const differ = column.text(pair[0]) !== column.text(pair[1]);
    const wins = (index) => differ && sign * (column.value(pair[index]) - column.value(pair[1 - index])) > 0;
    return line(column.label, pair.map((row, i) => element("td", { class: wins(i) ? "better" : "" }, column.text(row))));
  });
  const box = line("box", pair.map((row) => element("td", {}, designOf(row).dataset.box)));
  const head = line("", pair.map((row) => element("th", {}, `design ${row.dataset.number}`)));
  return [element("thead", {}, head), element("tbody", {}, box, ...lines)];
}

document.documentElement.classList.add("scripted");
setUpMotion();
if (rows.length > 0) {
  const template = document.getElementById("chart-template");
  setUpTable();
  if (template) setUpChart(template);
  pick(rows[0], null);
}
