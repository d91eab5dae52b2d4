// Who is cut off, and the roads to open. The shapes are those of the report's map.

import { COLOURS, cross, disc, fill, shape, stroke } from "./symbols.js";

export const STANDINGS = { nothing: "No vehicle reaches", air: "Only drones", some_trucks: "Only some trucks", reached: "All trucks" };

export const MARKS = {
  reached(pen, x, y, unit) {
    disc(pen, x, y, 0.5 * unit);
    fill(pen, COLOURS.quiet);
  },
  some_trucks(pen, x, y, unit) {
    shape(pen, [[0, -1.2], [1.2, 0], [0, 1.2], [-1.2, 0]], x, y, unit);
    fill(pen, COLOURS.sky);
  },
  air(pen, x, y, unit) {
    shape(pen, [[0, -1.3], [1.25, 0.9], [-1.25, 0.9]], x, y, unit);
    fill(pen, COLOURS.orange);
  },
  nothing: (pen, x, y, unit) => cross(pen, x, y, 1.1 * unit, COLOURS.ink),
};

export function paintRoadToOpen(pen) {
  stroke(pen, COLOURS.ground, 9);
  stroke(pen, COLOURS.yellow, 5);
}

export function drawAccess(pen, project, trace, { places, roads }, unit) {
  paintRoadToOpen(trace(roads.flatMap(({ lines }) => lines)));
  for (const [standing, draw] of Object.entries(MARKS)) {
    for (const at of places[standing]) draw(pen, ...project(at), unit);
  }
  pen.save();
  [pen.font, pen.textAlign] = [`700 ${pen.font}`, "center"];
  for (const { number, at } of roads.toReversed()) {
    const [x, y] = project(at);
    const head = [x + 3 * unit, y - 3.4 * unit];
    shape(pen, [[x, y], head], 0, 0, 1);
    stroke(pen, COLOURS.yellow, 1.5);
    disc(pen, ...head, 1.7 * unit);
    fill(pen, COLOURS.yellow);
    pen.fillStyle = COLOURS.ground;
    pen.fillText(number, ...head);
  }
  pen.restore();
}
