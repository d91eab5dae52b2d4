// The story of the request that was clicked.

import { clock, duration, element } from "./helpers.js";
import { requestState } from "./moment.js";

export class Card {
  constructor(view) {
    this.view = view;
    this.node = element("aside", { class: "card", "aria-label": "Request" });
  }

  open(id) {
    this.id = id;
    this.view.redraw();
  }

  /** Returns the request that it shows. */
  draw(scene, second) {
    const request = scene.requests.find(({ id }) => id === this.id);
    const lines = request ? story(scene, request, second) : [];
    const canAct = this.view.tools.enabled && request?.closed_s === null;
    const shown = JSON.stringify([this.id, lines, canAct, this.view.deciding]);
    if (shown !== this.shown) this.node.replaceChildren(...(request ? this.parts(request, lines, canAct) : []));
    this.shown = shown;
    return request;
  }

  parts(request, lines, canAct) {
    const ask = (tool, label) =>
      element("button", { onclick: () => this.view.ask({ tool, request: request.id }) }, label);
    return [
      element("button", { class: "close", "aria-label": "Close", onclick: () => this.open() }, "×"),
      element("h3", {}, request.title),
      ...lines.map((line) => element("p", {}, line)),
      ...(canAct && this.view.deciding ? [ask("override", "Pin it, or change its priority…"), " "] : []),
      ...(canAct ? [ask("cancel", "Cancel it…")] : []),
    ];
  }
}

function story(scene, request, second) {
  const at = (moment) => clock(scene, moment);
  const { release_s, due_s, expires_s, closed_s, outcome } = request;
  const state = requestState(request, second);
  const lines = [request.need, `Called ${at(release_s)}, due ${at(due_s)}, expires ${at(expires_s)}`];
  if (state === null) lines.push("Not yet called in.");
  if (state === "waiting" || state === "late") {
    lines.push(state === "late" ? `Waiting, ${duration(second - due_s)} overdue.` : "Waiting.");
  }
  const later = (moment) => (moment > second ? "Later: " : "");
  lines.push(...request.loads.map(([moment, what]) => `${later(moment)}${what} at ${at(moment)}.`));
  if (closed_s === null) return lines;
  const served = closed_s > due_s ? `Served ${duration(closed_s - due_s)} late.` : "Served on time.";
  const unserved = outcome === "lost" ? `Not served. ${request.why}.` : `Cancelled at ${at(closed_s)}.`;
  return [...lines, later(closed_s) + (outcome === "served" ? served : unserved)];
}
