// Small tools that every part uses.

/** Text goes in as text nodes, so a user's name for a site is never read as markup. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made[name] = value;
    else made.setAttribute(name, value);
  }
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** How many of these rising values are at most `value`. */
export function countUpTo(rising, value) {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function interpolate(seconds, values, second) {
  const next = countUpTo(seconds, second);
  if (next === 0 || next === seconds.length) return values[Math.max(0, next - 1)];
  const share = (second - seconds[next - 1]) / (seconds[next] - seconds[next - 1]);
  return values[next - 1] + share * (values[next] - values[next - 1]);
}

export function clock(scene, second) {
  const minutes = Math.floor((scene.start_of_day_s + second) / 60);
  const parts = [Math.floor(minutes / 60) % 24, minutes % 60].map((n) => `${n}`.padStart(2, "0"));
  return parts.join(":") + (minutes >= 1440 ? ` +${Math.floor(minutes / 1440)} d` : "");
}

export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (minutes < 120) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h ${`${minutes % 60}`.padStart(2, "0")}`;
}

export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** A cleared pen for a canvas at the size that it is shown in. */
export function freshPen(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  const size = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.lineJoin = pen.lineCap = "round";
  pen.textBaseline = "middle";
  pen.font = `${0.8 * rem()}px "Source Sans", sans-serif`;
  return { pen, width, height };
}
