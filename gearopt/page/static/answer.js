// The answer: its report, its downloads, its command line and its link.

import { show } from "./form.js";

const byId = (id) => document.getElementById(id);
const report = byId("report");
const COPIED_MS = 1500;

// Like fetch, but any failure becomes an error that can be shown as it is.
export async function ask(address, options) {
  const response = await fetch(address, options).catch(() => {
    throw new Error("gearopt does not answer. Start it again with: gearopt serve");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function showAnswer(answer, link, isLinkWhole) {
  // Unlike setting its src, this adds no step to the browser's history.
  await new Promise((resolve) => {
    report.addEventListener("load", resolve, { once: true });
    report.contentWindow.location.replace(answer.report);
  });
  byId("downloads").replaceChildren(...answer.downloads.map(downloadLink));
  byId("command").replaceChildren(...answer.command.split(/(?= --)/).flatMap(keptTogether));
  byId("link").href = link;
  const notes = [
    answer.pasted.length > 0 && `The command reads what you pasted from ${answer.pasted.join(" and ")}, among the downloads.`,
    !isLinkWhole && "A file is too large for the link, and must be uploaded again there.",
  ];
  show(byId("command-note"), notes.filter(Boolean).join(" "));
  show(byId("tools-fault"), "");
  byId("welcome").hidden = true;
  byId("answer").hidden = false;
  fitReport();
}

// A line should break between options, not after their hyphens.
function keptTogether(words) {
  const span = Object.assign(document.createElement("span"), { textContent: words.replace(/^ /, "") });
  return words.startsWith(" ") ? [" ", span] : [span];
}

// The report is as tall as its content, so that there is one scroll bar and not two.
let sizes = null;

function fitReport() {
  const page = report.contentDocument?.documentElement;
  sizes?.disconnect();
  if (!page) return;
  page.style.overflowY = "hidden";
  const fit = () => (report.style.height = `${Math.ceil(page.getBoundingClientRect().height)}px`);
  sizes = new ResizeObserver(() => requestAnimationFrame(fit));
  sizes.observe(page);
  fit();
}

function downloadLink({ name, label, address }) {
  const link = Object.assign(document.createElement("a"), { className: "button", href: address, download: name });
  link.textContent = label;
  link.addEventListener("click", (event) => {
    event.preventDefault();
    if (!link.hasAttribute("aria-busy")) download(link);
  });
  return link;
}

// Solids take a while, and may be refused with a reason, which a plain link would not show.
async function download(link) {
  link.setAttribute("aria-busy", true);
  show(byId("tools-fault"), "");
  try {
    const href = URL.createObjectURL(await (await ask(link.href)).blob());
    Object.assign(document.createElement("a"), { href, download: link.download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    show(byId("tools-fault"), `${link.textContent}: ${error.message}`);
  }
  link.removeAttribute("aria-busy");
}

function copies(control, text) {
  const label = control.textContent;
  control.addEventListener("click", async (event) => {
    event.preventDefault();
    try {
      await navigator.clipboard.writeText(text());
    } catch {
      return show(byId("tools-fault"), "The browser did not allow copying. Select the command, or copy the page's address.");
    }
    control.textContent = byId("announcement").textContent = "Copied";
    setTimeout(() => (control.textContent = label), COPIED_MS);
  });
}

copies(byId("copy-command"), () => byId("command").textContent);
copies(byId("link"), () => byId("link").href);
