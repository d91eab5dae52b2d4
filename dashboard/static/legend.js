// The map's key, drawn with the map's own symbols.

import { MARKS, STANDINGS, paintRoadToOpen } from "./access.js";
import { element } from "./helpers.js";
import { PAINTS, SYMBOLS } from "./symbols.js";

const [WIDTH, HEIGHT] = [24, 18];
const POINTS = { waiting: "Waiting", late: "Overdue", part: "Part delivered", served: "Served", lost: "Missed", cancelled: "Cancelled", depot: "Depot", truck: "Truck", drone: "Drone and charge" };
const SITES = { stocked: "Site", asking: "Site asking", short: "Site run out" };
const LINES = { drive: "Planned drive", flight: "Planned flight", closed: "Closed", unknown: "Not yet known" };
const AREAS = { flooded: "Closed area", slowArea: "Slow", noFly: "No-fly" };
const WATERS = ["Water to 15 cm", "To 30 cm", "To 60 cm", "Deeper"];

function entry(label, draw, style = "") {
  const canvas = element("canvas", { width: 2 * WIDTH, height: 2 * HEIGHT });
  const pen = canvas.getContext("2d");
  pen.scale(2, 2);
  pen.lineCap = pen.lineJoin = "round";
  draw(pen);
  return element("span", { class: style }, canvas, label);
}

export function legend() {
  const painted = (labels, outline) =>
    Object.entries(labels).map(([name, label]) => entry(label, (pen) => (outline(pen), PAINTS[name](pen)), `of-${name}`));
  const line = (pen) => (pen.moveTo(2, HEIGHT / 2), pen.lineTo(WIDTH - 2, HEIGHT / 2));
  const points = (labels, style, symbols = SYMBOLS) =>
    Object.entries(labels).map(([name, label]) => entry(label, (pen) => symbols[name](pen, WIDTH / 2, HEIGHT / 2, 5.5), `${style} of-${name}`));
  return element(
    "div",
    { class: "legend" },
    ...points(SITES, "of-sites"),
    ...points(POINTS, "of-operation"),
    ...points(STANDINGS, "of-access", MARKS),
    entry("Road to open", (pen) => (line(pen), paintRoadToOpen(pen)), "of-access"),
    ...painted(LINES, line),
    ...painted(AREAS, (pen) => pen.rect(2, 3, WIDTH - 4, HEIGHT - 6)),
    ...WATERS.map((label, shade) => entry(label, (pen) => (pen.rect(2, 3, WIDTH - 4, HEIGHT - 6), PAINTS.water(pen, shade)), "of-water")),
  );
}
