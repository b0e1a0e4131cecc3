// The plot of trade-offs.

const PLOT = { left: 80, right: 985, top: 10, bottom: 205, inset: 16, radius: 10 };
// Beyond this many, points are plain dots: numbered ones would crowd each other out of place.
const MOST_NUMBERED = 16;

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

// A point that would hide another steps aside, if there is room nearby, and is tethered to its true place.
function freeSpot(x, y, taken) {
  const steps = [0, 1, -1, 2, -2].flatMap((i) => [0, -1, 1].map((j) => [i, j]));
  const spots = steps.map(([i, j]) => [x + 2.6 * PLOT.radius * i, y + 2.6 * PLOT.radius * j]);
  const isFree = ([u, v]) =>
    u > PLOT.left && u < PLOT.right && v >= PLOT.top && v < PLOT.bottom &&
    taken.every(([a, b]) => Math.hypot(a - u, b - v) > 1.6 * PLOT.radius);
  taken.push(spots.find(isFree) ?? spots[0]);
  return taken.at(-1);
}

function drawPlot() {
  const [y, x] = all("#plot select").map((select) => figures.find((each) => each.key === select.value));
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
  const isNumbered = shown.length <= MOST_NUMBERED;
  const [taken, points] = [[], []];
  for (const row of shown) {
    const [x1, y1] = [across.place(x.value(row)), up.place(y.value(row))];
    const [x2, y2] = isNumbered ? freeSpot(x1, y1, taken) : [x1, y1];
    if (x2 !== x1 || y2 !== y1) parts.push(element("svg:line", { class: "tether", x1, y1, x2, y2 }));
    const place = `translate(${x2},${y2})`;
    const name = `${row.querySelector("b").textContent}: ${x.label} ${x.text(row)}, ${y.label} ${y.text(row)}`;
    const point = element(
      "svg:g",
      { class: "point", transform: place, tabindex: 0, role: "button", "data-number": row.dataset.number },
      element("svg:title", {}, name),
      element("svg:circle", { r: isNumbered ? PLOT.radius : 5 }),
      element("svg:text", { y: 4 }, isNumbered ? row.dataset.number : ""),
    );
    onActivation(point, () => show(row));
    points.push(point);
  }
  document.querySelector("#plot svg").replaceChildren(...parts, ...points.reverse());
  markPoints();
}

function markPoints() {
  for (const point of all("#plot .point")) {
    for (const [role, row] of Object.entries(picked)) {
      point.classList.toggle(role, point.dataset.number === row?.dataset.number);
    }
  }
}

function setUpPlot(template) {
  document.getElementById("candidates").append(template.content);
  const varies = (column) => new Set(rows.map(column.value)).size > 1;
  const first = (keys) => keys.map((key) => figures.find((each) => each.key === key)).find((each) => each && varies(each));
  const objective = figures.find((each) => "objective" in each)?.key;
  const size = first([objective, "total_mass_kg", "total_teeth", "volume_mm3"]) ?? figures[0];
  const other = first(["error", "pitting_safety"]) ?? figures.find((each) => each.key.endsWith("efficiency_percent"));
  all("#plot select").forEach((select, index) => {
    select.append(...figures.map((each) => new Option(each.label, each.key)));
    select.value = [other, size][index].key;
    select.addEventListener("change", drawPlot);
  });
  drawPlot();
}
