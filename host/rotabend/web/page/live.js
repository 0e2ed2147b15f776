// Follows the server's events. Whatever a user typed goes in as text, never as markup.
import { drawPlot } from "./plot.js";
import { count, decimal, hasWord, language, translate, word } from "./words.js";

const SILENCE_MS = 3000; // the server speaks every second
const find = (selector, root = document) => root.querySelector(selector);
let runs = null, trouble = "", plot = null, plotVersion = null, source = null, watchdog = 0;

function notes(run) {
  const missed = run.cycles_missed_max;
  return [
    missed > 0 && word("missed", count(missed)),
    missed === null && !run.old && word("missedUnknown"),
    run.cycles_within > 0 && word("within", count(run.cycles_within)),
    run.several_loads && word("severalLoads"),
  ].filter(Boolean).join(" ");
}

function alarms(run) {
  const fault = run.outcome === "interrupted" && [`cause ${run.cause}`].filter(hasWord);
  const keys = fault || run.alarms.map((code) => `alarm ${code}`);
  if (run.switch_off) keys.unshift("alarm switch_off");
  return keys.map((key) => word(key)).join(". ");
}

function fill(card, run) {
  const put = (selector, text) => { find(selector, card).textContent = text; };
  const reading = (value, unit) => (value === null || run.old ? "–" : `${decimal(value)} ${unit}`);
  const state = run.outcome ?? (trouble ? "offline" : run.alarm ? "alarm" : run.state);
  card.dataset.state = run.switch_off ? "alarm" : state;
  card.classList.toggle("old", run.old);
  put("h2", run.specimen);
  put(".state", word(state));
  put(".count", count(run.cycles));
  put(".stress", `${decimal(run.stress_mpa)} MPa`);
  put(".speed", reading(run.rpm, "rpm"));
  put(".motor", reading(run.motor_temperature_c, "°C"));
  put(".note", notes(run));
  if (find(".alarm", card).textContent !== alarms(run)) put(".alarm", alarms(run));
  find(".simulated", card).hidden = !run.simulated;
  find(".way", card).hidden = !run.runout_cycles || run.old || run.state === "ended";
  if (run.runout_cycles) {
    const share = Math.min(run.cycles / run.runout_cycles, 1);
    find("progress", card).value = share;
    put(".way p", word("progress", decimal(Math.floor(1000 * share) / 10), count(run.runout_cycles)));
  }
}

function show() {
  find("#stale").hidden = !trouble;
  const warning = trouble && word(trouble);
  if (find("#stale").textContent !== warning) find("#stale").textContent = warning;
  if (!runs) return;
  const list = find("#runs");
  while (list.children.length > runs.length) list.lastElementChild.remove();
  while (list.children.length < runs.length) list.append(find("#run").content.cloneNode(true));
  for (const run of runs) run.old = !run.outcome && (trouble !== "" || ["stale", "unfinished"].includes(run.state));
  runs.forEach((run, place) => fill(list.children[place], run));
  find("#idle").hidden = runs.length > 0;
  if (!plot) return;
  const logLog = find("#log-log").checked;
  drawPlot(plot, runs.filter((run) => !run.outcome && !run.several_loads && run.cycles > 0), logLog);
  find("#downloads").hidden = runs.length + plot.points.length === 0;
  find("#picture").hidden = plot.curves.length === 0;
  find("#picture").pathname = logLog ? "plot-log-log.png" : "plot.png";
}

async function fetchPlot(version) {
  plotVersion = version;
  try {
    const fetched = await (await fetch("plot.json")).json();
    if (plotVersion !== version) return;
    plot = fetched;
  } catch {
    plotVersion = null; // the next event tries again
  }
  show();
}

function lose() {
  trouble = "lost";
  show();
}

// A phone that changes network or wakes up can hold a dead connection with no error, so silence counts too.
function expectNews() {
  clearTimeout(watchdog);
  watchdog = setTimeout(() => { lose(); connect(); }, SILENCE_MS);
}

function connect() {
  source?.close();
  source = new EventSource("events");
  source.onerror = lose;
  source.onmessage = (event) => {
    const live = JSON.parse(event.data);
    trouble = live.readable ? "" : "unreadable";
    if (live.readable) runs = live.runs;
    if (live.plot_version !== plotVersion) fetchPlot(live.plot_version);
    expectNews();
    show();
  };
  expectNews();
}

document.documentElement.lang = language;
translate(document);
translate(find("#run").content);
for (const link of document.querySelectorAll("#downloads a")) link.search = `language=${language}`;
find("#log-log").addEventListener("change", show);
addEventListener("resize", show);
// Timers stop while a phone sleeps, so on waking the values are old until the server has spoken.
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) { lose(); connect(); }
});
connect();
