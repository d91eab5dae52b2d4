// The charts, which show the run up to the clock.

import { DAY_S, calendar, clock, duration, freshPen, rem } from "./helpers.js";
import * as moment from "./moment.js";
import { COLOURS, stroke } from "./symbols.js";

const TICKS_S = [60, 300, 600, 1800, 3600, 7200, 14400, 21600, 43200, 86400];
const DELAY_TOPS_S = [600, 1200, 1800, 3600, 7200];
const BRANCHES = [{ colour: COLOURS.sky, dashes: [] }, { colour: COLOURS.orange, dashes: [6, 4] }];
const ACTIVITIES = {
  driving: COLOURS.quiet,
  flying: COLOURS.sky,
  loading: COLOURS.purple,
  unloading: COLOURS.green,
  hovering: COLOURS.yellow,
  broken: COLOURS.red,
};
const SUPPLIES = { "time left": COLOURS.sky, "run out": COLOURS.red };
const [LEAST_ROW_REM, SUPPLY_ROW_REM] = [0.85, 1.2];
const TALLEST_CANVAS_PX = 8000; // a browser draws nothing on one that is too large

function write(pen, text, x, y, align, colour = COLOURS.quiet) {
  [pen.textAlign, pen.fillStyle] = [align, colour];
  pen.fillText(text, x, y);
}

function rule(pen, x0, y0, x1, y1, colour = COLOURS.grid) {
  pen.beginPath();
  pen.moveTo(x0, y0);
  pen.lineTo(x1, y1);
  stroke(pen, colour, 1);
}

/** Over several days, each midnight bears the date. */
function tickLabel(scene, at) {
  if (!scene.is_dated) return clock(scene, at);
  const { date, time } = calendar(scene, at);
  return time === "00:00" ? date : time;
}

/** Draws the times of day and the clock's line, and returns the scale. */
function timeAxis({ pen, width }, scene, end, second, left, top, bottom, labelsAt = bottom + 0.6 * rem()) {
  const x = (at) => left + ((width - left - 0.4 * rem()) * at) / end;
  const least = (end * 3.4 * rem()) / Math.max(1, width - left);
  const step = TICKS_S.find((tick) => tick >= least) ?? DAY_S * Math.ceil(least / DAY_S);
  const first = scene.is_dated ? (DAY_S - (scene.start_s % DAY_S)) % Math.min(step, DAY_S) : 0;
  for (let at = first; at <= end && x(at) < width - 1.3 * rem(); at += step) {
    rule(pen, x(at), top, x(at), bottom);
    write(pen, tickLabel(scene, at), x(at), labelsAt, "center");
  }
  rule(pen, x(second), top, x(second), bottom, COLOURS.ink);
  return x;
}

function curves(canvas, scenes, second, name, most, label) {
  const sheet = freshPen(canvas);
  const [{ pen, width }, left, top, bottom] = [sheet, 3 * rem(), 0.5 * rem(), sheet.height - 1.2 * rem()];
  const y = (value) => bottom - ((bottom - top) * value) / most;
  for (const value of [0, most / 2, most]) {
    rule(pen, left, y(value), width, y(value));
    if (value) write(pen, label(value), left - 4, y(value), "right");
  }
  const end = Math.max(...scenes.map((scene) => scene.duration_s));
  const x = timeAxis(sheet, scenes[0], end, second, left, top, bottom);
  scenes.forEach(({ service }, branch) => {
    pen.beginPath();
    service.seconds.forEach((at, index) => {
      if (at <= second && service[name][index] !== null) pen.lineTo(x(at), y(service[name][index]));
    });
    stroke(pen, BRANCHES[branch].colour, 2, BRANCHES[branch].dashes);
  });
}

function coverage(canvas, scenes, second) {
  curves(canvas, scenes, second, "weighted_coverage", 1, (share) => `${100 * share} %`);
}

function delay(canvas, scenes, second) {
  const peak = Math.max(...scenes.flatMap((scene) => scene.service.mean_delay_s));
  const most = DELAY_TOPS_S.find((top) => top >= peak) ?? 7200 * Math.ceil(peak / 7200);
  curves(canvas, scenes, second, "mean_delay_s", most, duration);
}

/** A row for each vehicle. With many, the canvas grows and its panel scrolls. */
function rows(canvas, vehicles, footRem) {
  canvas.style.minHeight = `${vehicles.length * LEAST_ROW_REM + footRem}rem`;
  const sheet = freshPen(canvas);
  const { pen, width, height } = sheet;
  const step = Math.min(1.8 * rem(), (height - footRem * rem()) / vehicles.length);
  const labels = vehicles.map((vehicle) => (vehicle.class ? `${vehicle.name} (${vehicle.class})` : vehicle.name));
  const left = 6 + Math.min(width / 3, Math.max(0, ...labels.map((label) => pen.measureText(label).width)));
  const y = (row) => (row + 0.5) * step;
  labels.forEach((label, row) => write(pen, label, left - 6, y(row), "right"));
  return { ...sheet, left, step, y };
}

function timeline(canvas, [scene], second) {
  const sheet = rows(canvas, scene.vehicles, 1.2);
  const { pen, left, step, y } = sheet;
  const x = timeAxis(sheet, scene, scene.duration_s, second, left, 0, step * scene.vehicles.length);
  scene.vehicles.forEach((vehicle, row) => {
    for (const [activity, colour] of Object.entries(ACTIVITIES)) {
      pen.fillStyle = colour;
      const thickness = step * (activity === "driving" ? 0.3 : 0.7);
      for (const [from, to] of vehicle.activities[activity].filter(([from]) => from <= second)) {
        pen.fillRect(x(from), y(row) - thickness / 2, Math.max(0.7, x(Math.min(to, second)) - x(from)), thickness);
      }
    }
  });
}

function batteries(canvas, [scene], second) {
  const drones = moment.vehiclesAt(scene, second).filter(({ type }) => type !== "truck");
  const { pen, width, left, step, y } = rows(canvas, drones, 0);
  if (!drones.length) write(pen, "This fleet has no drones.", 0, rem(), "left");
  const full = width - left - 5.2 * rem();
  drones.forEach((drone, row) => {
    const [charge, isOut] = [moment.charge(drone, second), moment.awaySince(drone, second) !== null];
    const colour = charge < 0.25 ? COLOURS.orange : isOut ? COLOURS.sky : COLOURS.quiet;
    for (const [share, fill] of [[1, COLOURS.grid], [charge, colour]]) {
      pen.fillStyle = fill;
      pen.fillRect(left, y(row) - 0.3 * step, full * share, 0.6 * step);
    }
    write(pen, `${Math.round(100 * charge)} % ${isOut ? "out" : "aboard"}`, left + full + 6, y(row), "left");
  });
}

/** A row for each site, with the next to run out on top. Its height is how long the scarcest good would last. */
function supplies(canvas, [scene], clockSecond) {
  const second = Math.min(clockSecond, scene.now_s);
  const sites = scene.sites.map((site) => ({ site, ...moment.siteAt(site, second) }));
  sites.sort((a, b) => a.scarcest.left_s - b.scarcest.left_s || b.people - a.people);
  const [top, step, right] = [1.1 * rem(), SUPPLY_ROW_REM * rem(), 7 * rem()];
  canvas.style.minHeight = `${Math.min(TALLEST_CANVAS_PX, top + step * sites.length)}px`;
  const { pen, width } = freshPen(canvas);
  const left = 6 + Math.min(width / 4, Math.max(0, ...sites.map(({ site }) => pen.measureText(site.title).width)));
  const x = timeAxis({ pen, width: width - right }, scene, Math.max(3600, scene.now_s), second, left, top, top + step * sites.length, top / 2);
  sites.forEach(({ site, scarcest: { name, left_s } }, row) => {
    const [middle, foot] = [top + (row + 0.5) * step, top + (row + 1) * step - 1];
    const y = (lasts_s) => foot - (step - 3) * Math.min(1, lasts_s / site.storage_s);
    site.from_s.forEach((from, index) => {
      const until = Math.min(second, site.from_s[index + 1] ?? second);
      const out = from + moment.siteAt(site, from, index).scarcest.left_s;
      if (until <= from || out === Infinity) return;
      const within = (at) => Math.max(from, Math.min(until, at));
      pen.beginPath();
      pen.moveTo(x(from), foot);
      for (const at of [from, out - site.storage_s, out].map(within)) pen.lineTo(x(at), y(out - at));
      pen.lineTo(x(within(out)), foot);
      pen.fillStyle = SUPPLIES["time left"];
      pen.fill();
      pen.fillStyle = SUPPLIES["run out"];
      if (out < until) pen.fillRect(x(out), y(Infinity), Math.max(1.5, x(until) - x(out)), step - 3);
    });
    const standing = left_s === Infinity ? "nothing used" : `${left_s ? hours(left_s) : "out of"} ${name}`;
    write(pen, shortened(pen, site.title, left - 6), left - 6, middle, "right");
    write(pen, shortened(pen, standing, right), width - right, middle, "left", left_s ? COLOURS.ink : COLOURS.red);
  });
}

const hours = (seconds) => `${seconds < 7200 ? duration(seconds) : `${Math.floor(seconds / 3600)} h`} of`;

function shortened(pen, text, width) {
  const share = width / pen.measureText(text).width;
  return share > 0.999 ? text : `${text.slice(0, Math.floor(share * text.length) - 1)}…`;
}

export const CHARTS = {
  supplies: { title: "Runs out next", draw: supplies, key: SUPPLIES },
  coverage: { title: "Coverage", draw: coverage, compares: true },
  delay: { title: "Delay", draw: delay, compares: true },
  timeline: { title: "Vehicles", draw: timeline, key: ACTIVITIES },
  batteries: { title: "Batteries", draw: batteries },
};
export const BRANCH_KEY = { "A, solid": BRANCHES[0].colour, "B, dashed": BRANCHES[1].colour };
