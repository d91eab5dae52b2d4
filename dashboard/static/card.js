// The story of the request, site or depot that was clicked.

import { clock, countUpTo, duration, element, number } from "./helpers.js";
import { isOpen, requestState, siteAt } from "./moment.js";

export class Card {
  constructor(view) {
    this.view = view;
    this.node = element("aside", { class: "card", "aria-label": "Details" });
  }

  /** `kind` names one of the scene's lists. */
  open(id, kind = "requests") {
    [this.id, this.kind] = [id, kind];
    this.view.redraw();
  }

  /** Returns the thing that it shows. */
  draw(scene, second) {
    const thing = scene[this.kind]?.find(({ id }) => id === this.id);
    const lines = thing ? STORIES[this.kind](scene, thing, second) : [];
    const actions = thing && this.view.tools.enabled ? this.actions(scene, thing) : [];
    const shown = JSON.stringify([thing?.title, lines, actions]);
    if (shown !== this.shown) this.node.replaceChildren(...(thing ? this.parts(thing, lines, actions) : []));
    this.shown = shown;
    return thing;
  }

  /** Each is a label and what it asks for. A site would only ask again, so its requests cannot be cancelled. */
  actions(scene, thing) {
    if (this.kind === "depots") return [["Change its stock…", { tool: "stock", depot: thing.id }]];
    const requests = this.kind === "sites" ? scene.requests.filter(({ site }) => site === thing.id) : [thing];
    return requests.filter(({ closed_s }) => closed_s === null).flatMap(({ id, site }) => [
      ...(this.view.deciding ? [[`Pin ${site ? id : "it"}, or change its priority…`, { tool: "override", request: id }]] : []),
      ...(site ? [] : [["Cancel it…", { tool: "cancel", request: id }]]),
    ]);
  }

  parts(thing, lines, actions) {
    return [
      element("button", { class: "close", "aria-label": "Close", onclick: () => this.open() }, "×"),
      element("h3", {}, thing.title),
      ...lines.map((line) => element("p", {}, line)),
      ...actions.flatMap(([label, question]) => [element("button", { onclick: () => this.view.ask(question) }, label), " "]),
    ];
  }
}

function requestStory(scene, request, second) {
  const at = (moment) => clock(scene, moment);
  const { release_s, due_s, expires_s, closed_s, outcome } = request;
  const state = requestState(request, second);
  const lines = [request.need, `Called ${at(release_s)}, due ${at(due_s)}, expires ${at(expires_s)}`];
  if (state === null) lines.push("Not yet called in.");
  if (isOpen(request, second)) {
    lines.push(state === "late" ? `Waiting, ${duration(second - due_s)} overdue.` : "Waiting.");
  }
  const later = (moment) => (moment > second ? "Later: " : "");
  for (const [moment, what, owed] of request.loads) {
    lines.push(`${later(moment)}${what} at ${at(moment)}.${owed && ` Still owed: ${owed}.`}`);
  }
  if (closed_s === null) return lines;
  const endings = {
    served: closed_s > due_s ? `Served ${duration(closed_s - due_s)} late.` : "Served on time.",
    lost: `${request.loads.length ? "Served only in part" : "Not served"}. ${request.why}.`,
    cancelled: request.site ? `${request.why}.` : `Cancelled at ${at(closed_s)}.`,
  };
  return [...lines, later(closed_s) + endings[outcome]];
}

function siteStory(scene, site, second) {
  const { people, goods } = siteAt(site, second);
  const holding = ({ name, after_count, units, left_s }) => {
    if (left_s === 0) return `Out of ${name}.`;
    const lasts = left_s < Infinity ? `, for ${duration(left_s)}, until ${clock(scene, second + left_s)}` : "";
    return `${number(units)} ${after_count}${lasts}.`;
  };
  const asking = ({ id, asked, loads }) => {
    const owed = loads.findLast(([moment]) => moment <= second)?.[2];
    return owed ? `${id} is still owed ${owed}.` : `${id} asks for ${asked}.`;
  };
  const open = scene.requests.filter((request) => request.site === site.id && isOpen(request, second));
  return [`People: ${number(people)}`, ...goods.map(holding), ...open.map(asking)];
}

function depotStory(_, depot, second) {
  return [`In stock: ${depot.stock[Math.max(0, countUpTo(depot.from_s, second) - 1)]}.`];
}

const STORIES = { requests: requestStory, sites: siteStory, depots: depotStory };
