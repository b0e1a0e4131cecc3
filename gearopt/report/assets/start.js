// Runs last. Without scripts the page shows every design, standing still.

document.documentElement.classList.add("scripted");
setUpMotion();
addEventListener("beforeprint", () => all("details").forEach((each) => (each.open = true)));
if (rows.length > 0) {
  const template = document.getElementById("plot-template");
  setUpTable();
  if (template) setUpPlot(template);
  // A trade-off runs from the smallest train, which may be nowhere near the ratio, to the closest.
  pick(document.body.dataset.front ? rows.findLast(designOf) : rows[0], null);
}
