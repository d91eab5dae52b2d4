// One scene's key figures and map.

import { Card } from "./card.js";
import { duration, element, number, setText } from "./helpers.js";
import * as moment from "./moment.js";
import { drawOverlay } from "./overlay.js";

const CLICK_REACH_PX = 14;
const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
const percent = (share) => `${(100 * share).toFixed(1)} %`;
const TILES = {
  weighted_coverage: ["Weighted coverage", percent, "Share of the need called in so far that is served"],
  on_time_coverage: ["On time", percent, "Share of that need served by its due time"],
  mean_delay_s: ["Mean service delay", duration, "Weighted mean time past due, the unserved included"],
  need_met: ["Need met", percent, "Share of that need that has arrived, part deliveries included"],
  shortage_person_hours: ["Person-hours short", number, "People at sites, times the hours in which some good had run out"],
  served: ["Served", String, "Requests served"],
  waiting: ["Waiting", String, "Requests still open"],
  lost: ["Missed", String, "Requests that expired unserved"],
};

export class Board {
  constructor(view) {
    this.view = view;
    this.values = {};
    const tiles = Object.entries(TILES).map(([name, [label, , title]]) => {
      this.values[name] = element("strong");
      return element("div", { "data-figure": name, title }, element("span", {}, label), this.values[name]);
    });
    this.title = element("h2");
    this.canvas = element("canvas", { class: "overlay" });
    this.wind = element("div", { class: "wind" });
    this.card = new Card(view);
    const ground = element("div", { class: "ground", role: "application", "aria-label": "Map" });
    this.frame = element("div", { class: "map" }, ground, this.canvas, this.wind, this.card.node);
    this.node = element("section", { class: "board" }, this.title, element("div", { class: "tiles" }, ...tiles), this.frame);
    this.map = L.map(ground, {
      preferCanvas: true,
      zoomAnimation: false, // the overlay must keep step with the streets
      zoomSnap: 0.25,
      minZoom: 3,
      maxZoom: 19,
      doubleClickZoom: false,
    });
    this.map.attributionControl.setPrefix("Leaflet").addAttribution("© OpenStreetMap contributors");
    L.control.scale({ imperial: false, position: "bottomright" }).addTo(this.map);
    this.streetLayers = L.layerGroup().addTo(this.map);
    this.map.on("move zoom", () => view.follow(this));
    this.map.on("click", (event) => view.tools.click(event.latlng) || this.select(event.containerPoint));
    new ResizeObserver(() => this.resize()).observe(ground);
  }

  load({ version, streets, scene }, label) {
    if (streets !== this.streets) this.drawStreets(JSON.parse((this.streets = streets)));
    if (version !== this.version) [this.version, this.scene] = [version, JSON.parse(scene)];
    setText(this.title, `${label} · ${this.scene.name}`);
  }

  drawStreets({ steps, points, major, steps_a_degree: scale }) {
    const lines = [[], []];
    let [east, north, index] = [0, 0, 0];
    points.forEach((count, street) => {
      const next = () => [(north += steps[2 * index + 1]) / scale, (east += steps[2 * index++]) / scale];
      lines[major[street]].push(Array.from({ length: count }, next));
    });
    this.streetLayers.clearLayers();
    this.extent = L.latLngBounds([]);
    [{ color: "#2c3b4c", weight: 1 }, { color: "#52677e", weight: 1.5 }].forEach((style, kind) => {
      const layer = L.polyline(lines[kind], { ...style, interactive: false });
      this.extent.extend(layer.addTo(this.streetLayers).getBounds());
    });
    this.isFitted = false;
  }

  showTiles(address) {
    if (address === this.tileAddress) return;
    this.tileLayer?.remove();
    this.tileAddress = address;
    const known = /^https?:\/\/([^{}]|\{[zxysr]\})+$/.test(address ?? "");
    this.tileLayer = known ? L.tileLayer(address, { className: "dimmed" }).addTo(this.map) : null;
  }

  resize() {
    if (!this.frame.clientHeight) return;
    if (this.isFitted) this.map.invalidateSize();
    else this.fit();
    this.view.redraw();
  }

  fit() {
    const places = [...this.scene.depots, ...this.scene.sites, ...this.scene.requests].map(({ at }) => [at[1], at[0]]);
    this.map.invalidateSize();
    const leader = this.view.boards.find((board) => board.isFitted && board.streets === this.streets);
    if (leader) this.map.setView(leader.map.getCenter(), leader.map.getZoom(), { animate: false });
    else this.map.fitBounds(places.length > 4 ? places : this.extent, { padding: [24, 24], maxZoom: 16, animate: false });
    this.isFitted = true;
  }

  project = ([lon, lat]) => {
    const { x, y } = this.map.project([lat, lon]).subtract(this.map.getPixelBounds().min);
    return [x, y];
  };

  select({ x, y }) {
    const apart = ({ at }) => Math.hypot(...this.project(at).map((pixel, axis) => pixel - [x, y][axis]));
    const isDrawn = (request) => request.site === null && moment.requestState(request, this.view.second);
    const { sites, requests, depots } = this.scene;
    const near = Object.entries({ sites, requests: requests.filter(isDrawn), depots })
      .flatMap(([kind, things]) => things.map(({ id, at }) => ({ id, at, kind })))
      .filter((thing) => apart(thing) <= CLICK_REACH_PX)
      .sort((a, b) => apart(a) - apart(b));
    // Another click goes on to the next one there, as they may share a place.
    const shown = near.findIndex(({ id, kind }) => id === this.card.id && kind === this.card.kind);
    const next = near[(shown + 1) % near.length];
    this.card.open(next?.id, next?.kind);
  }

  draw(view) {
    if (!this.isFitted) return;
    const [scene, second] = [this.scene, Math.min(view.second, this.scene.now_s)];
    for (const [name, [, write]] of Object.entries(TILES)) {
      const value = moment.figure(scene, name, second);
      this.values[name].parentNode.hidden = value === undefined;
      setText(this.values[name], (value ?? null) === null ? "–" : write(value));
    }
    const wind = moment.hazardsAt(scene, second, view.truth).findLast(({ kind }) => kind === "wind");
    const source = wind && COMPASS[Math.round(wind.from_degrees / 45) % 8];
    setText(this.wind, wind ? `Wind ${wind.speed_mps.toFixed(0)} m/s from ${source}` : "");
    const selected = this.card.draw(scene, second);
    drawOverlay(this.canvas, this.project, scene, { ...view, second, selected });
  }
}
