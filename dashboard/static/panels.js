// The charts and the event feed beside or below the map.

import { BRANCH_KEY, CHARTS } from "./charts.js";
import { clock, element } from "./helpers.js";

const FEED_LINES = 400;

function key(colours, style) {
  const entry = ([label, colour]) => element("span", {}, element("i", { style: `background: ${colour}` }), label);
  return element("span", { class: `key ${style}` }, ...Object.entries(colours).map(entry));
}

export class Panels {
  constructor(view) {
    this.view = view;
    this.charts = Object.entries(CHARTS).map(([name, chart]) => {
      const canvas = element("canvas", { role: "img", "aria-label": chart.title });
      const keys = [chart.key && key(chart.key, ""), chart.compares && key(BRANCH_KEY, "branches")];
      const title = element("h3", {}, element("b", {}, chart.title), ...keys);
      const node = element("section", { class: `panel ${name}` }, title, element("div", {}, canvas));
      const tab = element("button", { class: name, onclick: () => this.front(name) }, chart.title);
      return { ...chart, name, canvas, node, tab };
    });
    this.lines = element("ol", { "aria-label": "Events" });
    const feed = element("section", { class: "panel feed" }, element("h3", {}, element("b", {}, "Events")), element("div", {}, this.lines));
    const tabs = element("nav", {}, ...this.charts.map(({ tab }) => tab));
    this.node = element("div", { class: "panels" }, tabs, ...this.charts.map(({ node }) => node), feed);
    new ResizeObserver(() => view.redraw()).observe(this.node);
    this.front("coverage");
  }

  /** Where there is room for one chart only. */
  front(wanted) {
    for (const { name, node, tab } of this.charts) {
      node.classList.toggle("front", name === wanted);
      tab.setAttribute("aria-pressed", name === wanted);
    }
    this.view.redraw();
  }

  draw(scenes, second, truth) {
    for (const { canvas, draw } of this.charts) {
      if (canvas.clientWidth) draw(canvas, scenes, second);
    }
    const [scene] = scenes;
    const heard = scene.feed.filter((line) => line.at_s <= second && (truth || !line.hidden));
    if (scene === this.scene && heard.length === this.count) return;
    [this.scene, this.count] = [scene, heard.length];
    this.lines.replaceChildren(...heard.slice(-FEED_LINES).reverse().map((line) => this.line(scene, line)));
    if (heard.length > FEED_LINES) this.lines.append(element("li", {}, "Move the slider back for earlier events."));
  }

  line(scene, { at_s, tone, text, hidden, request }) {
    const onclick = request ? () => this.view.boards[0].card.open(request) : null;
    const words = element("span", {}, hidden ? `Not known: ${text}` : text);
    const style = `${hidden ? "hidden" : tone} ${request ? "linked" : ""}`;
    return element("li", { class: style, onclick }, element("time", {}, clock(scene, at_s)), words);
  }
}
