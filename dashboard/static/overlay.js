// All that moves or changes on the map, drawn afresh for each frame.

import { drawAccess } from "./access.js";
import { freshPen, rem } from "./helpers.js";
import * as moment from "./moment.js";
import { COLOURS, PAINTS, SYMBOLS, stroke } from "./symbols.js";

const TRAIL_S = 600;
const DRAWING_ORDER = ["cancelled", "served", "lost", "waiting", "late"];
const PART_COLOURS = { waiting: COLOURS.yellow, late: COLOURS.orange, lost: COLOURS.red };
const AREA_PAINTS = { close: "flooded", slow: "slowArea", no_fly: "noFly" };

export function drawOverlay(canvas, project, scene, view) {
  const { pen } = freshPen(canvas);
  const [unit, { second }] = [0.42 * rem(), view];
  const trace = (lines) => {
    pen.beginPath();
    for (const line of lines) {
      line.forEach((point, index) => pen[index ? "lineTo" : "moveTo"](...project(point)));
    }
    return pen;
  };
  pen.globalAlpha = view.access ? 0.55 : 1;
  drawHazards(trace, scene, view);
  pen.globalAlpha = 1;
  const drawDepots = () => scene.depots.forEach((depot) => SYMBOLS.depot(pen, ...project(depot.at), unit));
  if (view.access) {
    drawDepots();
    return drawAccess(pen, project, trace, view.access, unit);
  }
  drawPlan(trace, scene, view);
  const vehicles = moment.vehiclesAt(scene, second);
  for (const vehicle of vehicles) {
    const since = vehicle.type === "truck" ? 0 : moment.awaySince(vehicle, second);
    if (since === null) continue;
    trace([moment.trail(vehicle, Math.max(since, second - TRAIL_S), second)]);
    stroke(pen, vehicle.type === "truck" ? COLOURS.ink : COLOURS.sky, 2);
  }
  drawDepots();
  for (const state of DRAWING_ORDER) {
    for (const request of scene.requests) {
      if (request.site === null && moment.requestState(request, second) === state) {
        SYMBOLS[moment.isPart(request, second) ? "part" : state](pen, ...project(request.at), unit, PART_COLOURS[state]);
      }
    }
  }
  drawSites(pen, project, scene, second, unit);
  drawVehicles(pen, project, vehicles, second, unit);
  const { lines = [], rings = [], points = [] } = view.draft ?? {};
  PAINTS.draft(trace([...lines, ...rings]));
  for (const point of [...points, ...(view.selected ? [view.selected.at] : [])]) {
    pen.beginPath();
    pen.arc(...project(point), 1.8 * unit, 0, 2 * Math.PI);
    stroke(pen, COLOURS.yellow, 2);
  }
}

/** Sites may share a place, so the worst off are drawn last. */
function drawSites(pen, project, scene, second, unit) {
  const asking = new Set(scene.requests.filter((request) => moment.isOpen(request, second)).map(({ site }) => site));
  const stateOf = (site) => (moment.siteAt(site, second).scarcest.left_s === 0 ? "short" : asking.has(site.id) ? "asking" : "stocked");
  const states = scene.sites.map(stateOf);
  for (const state of ["stocked", "asking", "short"]) {
    scene.sites.forEach((site, index) => states[index] === state && SYMBOLS[state](pen, ...project(site.at), unit));
  }
}

function drawHazards(trace, scene, { second, truth }) {
  const lines = { slow: [], closed: [], unknown: [] };
  for (const hazard of moment.hazardsAt(scene, second, truth)) {
    const known = moment.isKnown(hazard, second);
    if (known && hazard.kind === "flood") {
      PAINTS[hazard.rings ? "water" : "wetRoad"](trace(hazard.rings ?? hazard.lines), hazard.shade);
      continue;
    }
    if (hazard.rings) PAINTS[known ? AREA_PAINTS[hazard.kind] : "unknownArea"](trace(hazard.rings));
    const paint = !known ? "unknown" : hazard.kind === "slow" ? "slow" : "closed";
    for (const line of hazard.lines ?? []) lines[paint].push(line);
  }
  for (const [paint, paths] of Object.entries(lines)) PAINTS[paint](trace(paths));
}

/** Straight from stop to stop, since a plan leaves the way to the driver. */
function drawPlan(trace, scene, { second, proposal, showsPlan }) {
  if (!showsPlan) return;
  const stops = (second >= scene.now_s && proposal) || moment.planAt(scene, second)?.stops || {};
  for (const vehicle of moment.vehiclesAt(scene, second)) {
    if (!Object.hasOwn(stops, vehicle.name)) continue;
    const ahead = stops[vehicle.name].filter((stop) => (stop.done_s ?? Infinity) > second);
    const stand = moment.position(vehicle, 0);
    const flights = ahead.filter((stop) => stop.flight);
    PAINTS.flight(trace(flights.map((stop) => [stop.at ?? stand, ...stop.flight])));
    if (vehicle.type === "truck") {
      PAINTS.drive(trace([[moment.position(vehicle, second), ...ahead.map((stop) => stop.at)]]));
    }
  }
}

function drawVehicles(pen, project, vehicles, second, unit) {
  const labels = [];
  for (const vehicle of vehicles) {
    const [x, y] = project(moment.position(vehicle, second));
    const broken = moment.isBroken(vehicle, second);
    let label = vehicle.name + (broken ? " broken" : "");
    if (vehicle.type === "truck") {
      SYMBOLS.truck(pen, x, y, unit, broken);
    } else if (moment.awaySince(vehicle, second) !== null) {
      const charge = moment.charge(vehicle, second);
      SYMBOLS.drone(pen, x, y, unit * (vehicle.type === "drone" ? 1 : 1.3), charge);
      label += ` ${Math.round(100 * charge)} %`;
    } else {
      continue;
    }
    labels.push({ label, x: x + 2.2 * unit, y, isTruck: vehicle.type === "truck" });
  }
  drawLabels(pen, labels.sort((a, b) => b.isTruck - a.isTruck), 2 * unit);
}

/** A label that would cover another moves down a line or two, or is left out. */
function drawLabels(pen, labels, line) {
  const placed = [];
  pen.font = `600 ${pen.font}`;
  for (const { label, x, y, isTruck } of labels) {
    const right = x + pen.measureText(label).width;
    const isFree = (at) => placed.every((p) => Math.abs(p.y - at) >= line || p.right < x || right < p.x);
    const at = [y, y + line + 0.1, y + 2 * line + 0.2].find(isFree);
    if (at === undefined) continue;
    placed.push({ x, right, y: at });
    pen.setLineDash([]);
    [pen.strokeStyle, pen.lineWidth] = [COLOURS.ground, 4];
    pen.fillStyle = isTruck ? COLOURS.ink : COLOURS.sky;
    pen.strokeText(label, x, at);
    pen.fillText(label, x, at);
  }
}
