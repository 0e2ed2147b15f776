// The S-N plot as SVG: cycles on a logarithmic axis, stress on a linear or a logarithmic one.
import { number, word } from "./words.js";

const LEFT = 38, RIGHT = 14, TOP = 24, BOTTOM = 40;
const DOT = "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0";
const CROSS = "m-4 -4l8 8m0 -8l-8 8";
const COLOURS = 8; // in live.css. When they repeat, the marker takes the next shape
const SHAPES = [DOT, "m-4 0v-4h8v8h-8z", "m-4 0l-1 4h10l-5 -9z"]; // each ends 4 to the left of its point
const MARKS = {
  failure: (shape) => shape,
  runout: (shape) => `${shape}m8 0h9m-4 -3l4 3l-4 3`,
  retest: () => CROSS,
  "retest runout": () => `${CROSS}m12 -4h9m-4 -3l4 3l-4 3`,
  testing: () => "m0 -6l6 6l-6 6l-6 -6z",
  median: () => "m-7 0h20",
};

function add(parent, tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function mark(parent, kind, { colour = "", shape = DOT }, x, y) {
  add(parent, "path", { class: `${kind} ${colour}`, d: `M${x} ${y}${MARKS[kind](shape)}` });
}

function styleOfSeries(place) {
  if (place < 0) return { colour: "then" }; // a curve through all of the series
  return { colour: `series-${place % COLOURS}`, shape: SHAPES[Math.floor(place / COLOURS) % SHAPES.length] };
}

// Draws the grid, and returns the functions that place cycles and stress inside the frame.
function drawAxes(svg, shown, width, height, logLog) {
  const decades = shown.map((each) => Math.log10(each.cycles)), stresses = shown.map((each) => each.stress_mpa);
  const first = Math.floor(Math.min(...decades) - 0.05), last = Math.max(Math.ceil(Math.max(...decades) + 0.2), first + 2);
  const least = 0.9 * Math.min(...stresses), most = 1.07 * Math.max(...stresses), rough = (most - least) / 6;
  const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((n) => n >= rough);
  const low = Math.floor(least / step), high = Math.ceil(most / step);
  const scale = logLog ? Math.log : Number, bottom = scale(logLog && !low ? least : low * step), top = scale(high * step);
  const across = width - LEFT - RIGHT, down = height - TOP - BOTTOM;
  const x = (cycles) => (across * (Math.log10(cycles) - first)) / (last - first);
  const y = (stress) => (down * (top - scale(stress))) / (top - bottom);
  for (let decade = first; decade <= last; decade++) {
    const at = LEFT + x(10 ** decade);
    add(svg, "path", { class: "grid", d: `M${at} ${TOP}v${down}` });
    const label = add(svg, "text", { x: at, y: TOP + down + 18, "text-anchor": "middle" }, "10");
    add(label, "tspan", { dy: -5, "font-size": 9 }, decade);
  }
  for (let tick = logLog ? Math.max(low, 1) : low; tick <= high; tick++) {
    const at = TOP + y(tick * step);
    add(svg, "path", { class: "grid", d: `M${LEFT} ${at}h${across}` });
    add(svg, "text", { x: LEFT - 6, y: at + 4, "text-anchor": "end" }, number(+(tick * step).toPrecision(6)));
  }
  add(svg, "text", { x: LEFT + across / 2, y: height - 4, "text-anchor": "middle" }, word("xAxis"));
  add(svg, "text", { x: 0, y: 12 }, word("yAxis"));
  return { x, y, frame: add(svg, "svg", { x: LEFT, y: TOP, width: across, height: down }) };
}

function drawLegend(entries) {
  document.querySelector("#legend").replaceChildren(...entries.map(([kind, style, text]) => {
    const item = document.createElement("li");
    mark(add(item, "svg", {}), kind, style, 8, 7);
    item.append(text);
    return item;
  }));
}

export function drawPlot({ points, second_lives: secondLives = [], curves, simulated }, runs, logLog) {
  const card = document.querySelector("#sn"), svg = document.querySelector("#plot");
  card.hidden = points.length + runs.length === 0;
  if (card.hidden) return;
  card.querySelector(".simulated").hidden = !simulated;
  card.querySelector("#doubtful").hidden = !curves.some((curve) => curve.doubtful);
  const width = svg.getBoundingClientRect().width, height = Math.min(0.85 * width, 440);
  svg.replaceChildren();
  svg.setAttribute("height", height);
  svg.setAttribute("aria-label", word("plot"));
  const { x, y, frame } = drawAxes(svg, [...points, ...secondLives, ...runs], width, height, logLog);
  const series = [...new Set(points.map((point) => point.series))];
  const style = (name) => styleOfSeries(series.indexOf(name));

  for (const curve of curves) {
    const line = (lives) => lives.map((cycles, i) => `${x(cycles)},${y(curve.stress_mpa[i])}`);
    const outline = [...line(curve.low), ...line(curve.high).reverse()];
    add(frame, "polygon", { class: `band ${style(curve.series).colour}`, points: outline.join(" ") });
    add(frame, "polyline", { class: `median ${style(curve.series).colour}`, points: line(curve.median).join(" ") });
  }
  for (const run of runs) {
    const group = add(frame, "g", { class: run.old ? "then" : "now" }), at = x(run.cycles), level = y(run.stress_mpa);
    const letters = [...run.specimen], name = letters.length > 12 ? `${letters.slice(0, 11).join("")}…` : run.specimen;
    const remarks = [run.simulated && !simulated && word("simulated"), run.old && word("offline")].filter(Boolean);
    add(group, "path", { class: "way-so-far", d: `M0 ${level}H${at}` });
    mark(group, "testing", {}, at, level);
    const label = add(group, "text", { class: "name", y: level + 18 }, [name, ...remarks].join(" · "));
    label.setAttribute("x", Math.max(at - label.getComputedTextLength(), 4));
  }
  // Last, so that no name hides a result.
  for (const point of points) {
    mark(frame, point.runout ? "runout" : "failure", style(point.series), x(point.cycles), y(point.stress_mpa));
  }
  for (const point of secondLives) {
    mark(frame, point.runout ? "retest runout" : "retest", style(point.series), x(point.cycles), y(point.stress_mpa));
  }
  const plain = { colour: series.length > 1 ? "then" : "series-0" };
  drawLegend([
    points.some((point) => !point.runout) && ["failure", plain, word("failure")],
    points.some((point) => point.runout) && ["runout", plain, word("unbroken")],
    secondLives.length > 0 && ["retest", plain, word("retested")],
    runs.some((run) => !run.old) && ["testing", { colour: "now" }, word("testing")],
    curves.length > 0 && ["median", plain, word("median")],
    ...(series.length > 1 ? series : []).map((name) => ["failure", style(name), name.slice(0, 40) || word("unnamed")]),
  ].filter(Boolean));
}
