// Small tools that every part uses.

export const DAY_S = 86400;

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

/** The date and the time of day, in the scenario's time zone. */
export function calendar(scene, second) {
  const [, day, month, , time] = new Date(1000 * (scene.start_s + Math.min(second, 3e9))).toUTCString().split(" ");
  return { date: `${+day} ${month}`, time: time.slice(0, 5) };
}

export function clock(scene, second) {
  const { date, time } = calendar(scene, second);
  const days = Math.floor(((scene.start_s % DAY_S) + second) / DAY_S);
  return scene.is_dated ? `${date} ${time}` : time + (days > 0 ? ` +${days} d` : "");
}

export function number(value) {
  return value.toLocaleString("en", value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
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
