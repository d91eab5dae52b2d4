// The colours are Okabe and Ito's, which colour-blind viewers can tell apart. Shapes differ too.

export const COLOURS = {
  ground: "#0d141c",
  ink: "#f2f5f8",
  quiet: "#a3b1c1",
  grid: "#2a3847",
  yellow: "#f0e442",
  orange: "#e69f00",
  green: "#1fbf8f",
  red: "#f0702a",
  sky: "#56b4e9",
  blue: "#0072b2",
  purple: "#dd8fbb",
};

// From shallow to deep. They differ in lightness, so they need no sense of colour.
const WATER = ["#c4e8f7", "#6db8e8", "#2f7fd1", "#2a3f9e"];

export function shape(pen, corners, x, y, size) {
  pen.beginPath();
  corners.forEach(([right, down]) => pen.lineTo(x + right * size, y + down * size));
  pen.closePath();
}

export function disc(pen, x, y, radius, share = 1) {
  pen.beginPath();
  pen.arc(x, y, radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
}

export function fill(pen, colour) {
  stroke(pen, COLOURS.ground, 3);
  pen.fillStyle = colour;
  pen.fill();
}

export function stroke(pen, colour, width, dashes = []) {
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.setLineDash(dashes);
  pen.stroke();
}

export function cross(pen, x, y, size, colour) {
  shape(pen, [[-1, -1], [1, 1], [0, 0], [1, -1], [-1, 1], [0, 0]], x, y, size);
  stroke(pen, COLOURS.ground, size);
  stroke(pen, colour, size / 2);
}

function store(pen, x, y, size, colour, mark = []) {
  shape(pen, [[-1, -1], [1, -1], [1, 1], [-1, 1]], x, y, size);
  fill(pen, colour);
  shape(pen, mark, x, y, size);
  stroke(pen, COLOURS.ground, size / 3);
}

/** Each draws at a point, in a size of about `unit` pixels either way. */
export const SYMBOLS = {
  waiting(pen, x, y, unit) {
    disc(pen, x, y, 0.75 * unit);
    fill(pen, COLOURS.yellow);
  },
  late(pen, x, y, unit) {
    shape(pen, [[0, -1.1], [1.05, 0.8], [-1.05, 0.8]], x, y, unit);
    fill(pen, COLOURS.orange);
  },
  served(pen, x, y, unit) {
    disc(pen, x, y, 0.5 * unit);
    stroke(pen, COLOURS.green, 0.3 * unit);
  },
  lost: (pen, x, y, unit) => cross(pen, x, y, 0.75 * unit, COLOURS.red),
  cancelled: (pen, x, y, unit) => cross(pen, x, y, 0.5 * unit, COLOURS.quiet),
  part(pen, x, y, unit, colour = COLOURS.yellow) {
    disc(pen, x, y, 0.85 * unit);
    fill(pen, COLOURS.ground);
    stroke(pen, colour, 0.25 * unit);
    disc(pen, x, y, 0.85 * unit, 0.5);
    pen.fillStyle = colour;
    pen.fill();
  },
  stocked: (pen, x, y, unit) => store(pen, x, y, 0.7 * unit, COLOURS.green),
  asking: (pen, x, y, unit) => store(pen, x, y, 0.8 * unit, COLOURS.yellow, [[-0.5, 0], [0.5, 0]]),
  short: (pen, x, y, unit) => store(pen, x, y, 1.1 * unit, COLOURS.red, [[-0.5, -0.5], [0.5, 0.5], [0, 0], [0.5, -0.5], [-0.5, 0.5], [0, 0]]),
  depot(pen, x, y, unit) {
    shape(pen, [[0, -1.4], [1.3, -0.2], [1.3, 1.2], [-1.3, 1.2], [-1.3, -0.2]], x, y, unit);
    fill(pen, COLOURS.quiet);
  },
  truck(pen, x, y, unit, broken = false) {
    shape(pen, [[-1.4, -1], [0.5, -1], [0.5, -0.4], [1.4, -0.2], [1.4, 1], [-1.4, 1]], x, y, unit);
    fill(pen, COLOURS.ink);
    if (broken) cross(pen, x, y, unit, COLOURS.red);
  },
  drone(pen, x, y, unit, charge = 0.7) {
    disc(pen, x, y, 1.35 * unit);
    fill(pen, COLOURS.ground);
    stroke(pen, COLOURS.grid, 0.4 * unit);
    disc(pen, x, y, 1.35 * unit, Math.max(0, charge));
    stroke(pen, charge < 0.25 ? COLOURS.orange : COLOURS.sky, 0.4 * unit);
    shape(pen, [[0, -0.85], [0.85, 0], [0, 0.85], [-0.85, 0]], x, y, unit);
    pen.fillStyle = COLOURS.sky;
    pen.fill();
  },
};

/** Each paints the pen's present path. */
export const PAINTS = {
  closed: (pen) => stroke(pen, COLOURS.red, 3),
  slow: (pen) => stroke(pen, COLOURS.orange, 2),
  unknown: (pen) => stroke(pen, COLOURS.purple, 2.5, [1, 5]),
  flooded: (pen) => area(pen, `${COLOURS.blue}66`, COLOURS.sky, []),
  water(pen, shade) {
    pen.fillStyle = `${WATER[shade]}a6`;
    pen.fill("evenodd");
  },
  wetRoad: (pen, shade) => stroke(pen, WATER[shade], 5),
  slowArea: (pen) => area(pen, `${COLOURS.orange}26`, COLOURS.orange, []),
  noFly: (pen) => area(pen, `${COLOURS.ink}1f`, COLOURS.ink, [8, 5]),
  unknownArea: (pen) => area(pen, `${COLOURS.purple}33`, COLOURS.purple, [1, 5]),
  drive: (pen) => stroke(pen, `${COLOURS.ink}99`, 1.5, [5, 5]),
  flight: (pen) => stroke(pen, `${COLOURS.sky}aa`, 1.3, [2, 4]),
  draft: (pen) => stroke(pen, COLOURS.yellow, 4),
};

function area(pen, inside, edge, dashes) {
  pen.fillStyle = inside;
  pen.fill("evenodd");
  stroke(pen, edge, 1.5, dashes);
}
