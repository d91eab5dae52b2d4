// The map view: one or two boards on one clock. It outlives the page's re-runs, so the
// map's view stays where the user left it.

import { Board } from "./board.js";
import { element } from "./helpers.js";
import { legend } from "./legend.js";
import { Panels } from "./panels.js";
import { Tools } from "./tools.js";
import { Transport } from "./transport.js";

const LONGEST_FRAME_S = 0.25;

function load(tag, attributes) {
  return new Promise((onload, onerror) => document.head.append(element(tag, { ...attributes, onload, onerror })));
}

const here = (name) => new URL(name, import.meta.url);
await Promise.all([
  load("script", { src: here("leaflet/leaflet.js") }),
  ...["leaflet/leaflet.css", "map-view.css"].map((name) => load("link", { rel: "stylesheet", href: here(name) })),
]);

class MapView {
  boards = [];
  second = 0;
  playing = false;
  truth = false;
  showsPlan = true;

  constructor(layout) {
    this.node = element("div", { class: `map-view ${layout}` });
    this.node.view = this;
    this.boardList = element("div", { class: "boards" });
    [this.tools, this.transport, this.panels] = [Tools, Transport, Panels].map((Part) => new Part(this));
    this.node.append(this.boardList, legend(), this.transport.node, this.panels.node);
  }

  update(data) {
    const before = this.boards.map(({ version }) => version);
    while (this.boards.length < data.boards.length) this.boards.push(new Board(this));
    for (const spare of this.boards.splice(data.boards.length)) {
      spare.map.remove();
      spare.node.remove();
    }
    this.boards.forEach((board, index) => {
      board.load(data.boards[index], "AB"[index]);
      board.showTiles(data.tiles);
      if (!board.node.parentNode) this.boardList.append(board.node);
    });
    this.boards[0].frame.append(this.tools.node);
    this.boards.forEach((board) => board.resize());
    this.node.classList.toggle("paired", this.boards.length > 1);
    const hadSites = this.node.classList.contains("with-sites");
    const hasSites = this.node.classList.toggle("with-sites", this.boards[0].scene.sites.length > 0);
    if (hasSites !== hadSites) this.panels.front(hasSites ? "supplies" : "coverage");
    this.node.classList.toggle("with-water", this.boards.some(({ scene }) => scene.hazards.some(({ kind }) => kind === "flood")));
    this.transport.forkButton.hidden = !data.forks;
    this.tools.enable(Boolean(data.tools));
    [this.draft, this.proposal, this.deciding] = [data.draft, data.proposal, data.deciding];
    this.access = data.access;
    this.end = Math.max(...this.boards.map(({ scene }) => scene.now_s));
    if (this.boards.some(({ version }, index) => version !== before[index])) {
      this.set({ second: this.end, playing: false });
    }
    this.redraw();
  }

  set(changes) {
    Object.assign(this, changes);
    this.redraw();
  }

  goTo(second) {
    this.set({ second: Math.min(second, this.end) });
  }

  play(playing) {
    this.lastFrame = null;
    this.set({ playing, second: playing && this.second >= this.end ? 0 : this.second });
  }

  /** Maps of the same streets share one view. */
  follow(leader) {
    if (this.isFollowing) return;
    this.isFollowing = true;
    for (const board of this.boards) {
      if (board !== leader && board.isFitted && leader.isFitted && board.streets === leader.streets) {
        board.map.setView(leader.map.getCenter(), leader.map.getZoom(), { animate: false });
      }
    }
    this.isFollowing = false;
    this.redraw();
  }

  redraw() {
    this.nextFrame ??= requestAnimationFrame((now) => this.draw(now));
  }

  draw(now) {
    this.nextFrame = null;
    if (!this.node.isConnected) return this.playing && this.play(false);
    if (this.playing) {
      const passed = Math.min(LONGEST_FRAME_S, (now - (this.lastFrame ?? now)) / 1000);
      this.lastFrame = now;
      this.goTo(this.second + passed * this.transport.speed);
      this.playing = this.second < this.end;
    }
    const { second, truth, showsPlan, proposal } = this;
    const scenes = this.boards.map(({ scene }) => scene);
    const draft = this.tools.sketch ?? this.draft;
    const access = second >= this.end && !draft && this.access; // it tells of the present only
    this.node.classList.toggle("with-access", Boolean(access));
    for (const board of this.boards) board.draw({ second, truth, showsPlan, proposal, draft, access });
    this.transport.draw(scenes[0]);
    this.panels.draw(scenes, second, truth);
  }
}

const views = {};

export function show({ data, parentElement, setTriggerValue }) {
  const view = (views[data.layout] ??= new MapView(data.layout));
  view.ask = (question) => setTriggerValue("ask", question);
  if (view.node.parentNode !== parentElement) parentElement.append(view.node);
  view.update(data);
}
