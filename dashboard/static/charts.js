// The charts, which show the run up to the clock.

import { clock, duration, freshPen, rem } from "./helpers.js";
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
const LEAST_ROW_REM = 0.85;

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

/** Draws the times of day and the clock's line, and returns the scale. */
function timeAxis({ pen, width }, scene, end, second, left, top, bottom) {
  const x = (at) => left + ((width - left - 0.4 * rem()) * at) / end;
  const least = (end * (end > 86400 ? 5.5 : 3.4) * rem()) / (width - left);
  const step = TICKS_S.find((tick) => tick >= least) ?? 86400 * Math.ceil(least / 86400);
  for (let at = 0; x(at) < width - 1.3 * rem(); at += step) {
    rule(pen, x(at), top, x(at), bottom);
    write(pen, clock(scene, at), x(at), bottom + 0.6 * rem(), "center");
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
  const left = 6 + Math.min(width / 3, Math.max(0, ...vehicles.map(({ name }) => pen.measureText(name).width)));
  const y = (row) => (row + 0.5) * step;
  vehicles.forEach(({ name }, row) => write(pen, name, left - 6, y(row), "right"));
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

export const CHARTS = {
  coverage: { title: "Coverage", draw: coverage, compares: true },
  delay: { title: "Delay", draw: delay, compares: true },
  timeline: { title: "Vehicles", draw: timeline, key: ACTIVITIES },
  batteries: { title: "Batteries", draw: batteries },
};
export const BRANCH_KEY = { "A, solid": BRANCHES[0].colour, "B, dashed": BRANCHES[1].colour };
