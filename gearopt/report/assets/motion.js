// Motion: every part is set from one count of input turns, so the teeth cannot drift out of mesh.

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
