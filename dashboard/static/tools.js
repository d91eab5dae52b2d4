// Pointing and drawing on the map, for an inject.

import { element, setText } from "./helpers.js";

const CORNERS = "Click each corner of the area, then Finish.";
const TOOLS = {
  close: ["Block road", "Click the road to block."],
  reopen: ["Reopen", "Click the blocked road or the area to reopen."],
  flood: ["Flood", CORNERS],
  no_fly: ["No-fly", CORNERS],
  request: ["Request", "Click where help is needed."],
};

export class Tools {
  points = [];

  constructor(view) {
    this.view = view;
    this.buttons = Object.entries(TOOLS).map(([tool, [label]]) =>
      element("button", { "data-tool": tool, onclick: () => this.pick(tool) }, label),
    );
    this.hint = element("span");
    this.finishButton = element("button", { onclick: () => this.finish() }, "Finish");
    this.help = element("div", { class: "hint" }, this.hint, this.finishButton);
    this.node = element("div", { class: "tools" }, element("div", {}, ...this.buttons), this.help);
    addEventListener("keydown", (event) => event.key === "Escape" && this.tool && this.pick(null));
  }

  enable(enabled) {
    this.enabled = enabled;
    this.node.hidden = !enabled;
    if (!enabled) this.tool = null;
    this.show();
  }

  pick(tool) {
    [this.tool, this.points] = [tool === this.tool ? null : tool, []];
    this.show();
  }

  get drawsAreas() {
    return TOOLS[this.tool]?.[1] === CORNERS;
  }

  /** Says whether the click was meant for a tool. */
  click({ lng, lat }) {
    if (!this.tool) return false;
    this.points.push([lng, lat]);
    if (this.drawsAreas) this.show();
    else this.finish();
    return true;
  }

  finish() {
    const points = this.points.map(([lon, lat]) => [L.Util.wrapNum(lon, [-180, 180], true), lat]);
    this.view.ask({ tool: this.tool, points: points.map((p) => p.map((n) => +n.toFixed(6))) });
    this.pick(null);
  }

  get sketch() {
    const { points } = this;
    return points.length ? { points, rings: [[...points, points[0]]] } : null;
  }

  show() {
    for (const button of this.buttons) {
      button.setAttribute("aria-pressed", button.dataset.tool === this.tool);
    }
    setText(this.hint, TOOLS[this.tool]?.[1] ?? "");
    this.help.hidden = !this.tool;
    this.finishButton.hidden = !this.drawsAreas;
    this.finishButton.disabled = this.points.length < 3;
    this.view.node.classList.toggle("pointing", Boolean(this.tool));
    this.view.redraw();
  }
}
