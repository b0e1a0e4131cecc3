// Two designs side by side.

// As shares of a column's width.
const TALLEST_VIEW = 0.7;
const VIEW_GAP = 0.04;

// Returns a design's face views, then its side view or its section, which is laid level whichever way its sheet has it.
function viewsOf(row) {
  const views = all("[data-view]", designOf(row));
  return views.map((group) => {
    const [x, y, width, height] = group.dataset.bounds.split(",").map(Number);
    return group === views.at(-1) && height > width
      ? { group, box: [y, x, height, width], transform: "matrix(0 1 1 0 0 0)" }
      : { group, box: [x, -y - height, width, height], transform: "scale(1,-1)" };
  });
}

// The millimetres that a column must span to hold these views, with two face views abreast.
function spanOf(views) {
  const [first = 0, second = 0] = views.slice(0, -1).map(({ box }) => box[2]).sort((a, b) => b - a);
  const sizes = views.map(({ box }) => Math.max(box[2], box[3] / TALLEST_VIEW));
  return Math.max((first + second) / (1 - 2 * VIEW_GAP), ...sizes);
}

function showPair() {
  const section = document.getElementById("pair");
  section.hidden = !picked.paired;
  if (section.hidden) return;
  const pair = [picked.current, picked.paired];
  const views = pair.map(viewsOf);
  const spanMm = Math.max(...views.map(spanOf));
  const copy = ({ group, box, transform }) => {
    const frame = { class: "drawing", viewBox: box.join(" "), style: `width: ${(100 * box[2]) / spanMm}%` };
    const title = element("svg:title", {}, group.dataset.view);
    return element("svg:svg", frame, title, element("svg:g", { transform }, group.cloneNode(true)));
  };
  const designs = pair.map(designOf);
  const band = (i, shown) =>
    element("figure", { "data-pace": designs[i].querySelector(".sheet").dataset.pace ?? 0 }, ...shown.map(copy));
  section.querySelector(".columns").replaceChildren(
    ...designs.map(({ dataset }) => element("b", {}, `Design ${dataset.number}: ${dataset.name}`)),
    ...views.map((own, i) => band(i, own.slice(0, -1))),
    ...views.map((own, i) => band(i, own.slice(-1))),
  );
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
  const head = line("", pair.map((row) => element("th", {}, `design ${row.dataset.number}`)));
  return [element("thead", {}, head), element("tbody", {}, ...lines)];
}
