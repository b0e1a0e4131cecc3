// Runs last. Without scripts the page shows every design, standing still.

document.documentElement.classList.add("scripted");
setUpMotion();
addEventListener("beforeprint", () => all("details").forEach((each) => (each.open = true)));
if (rows.length > 0) {
  const template = document.getElementById("chart-template");
  setUpTable();
  if (template) setUpChart(template);
  pick(rows[0], null);
}
