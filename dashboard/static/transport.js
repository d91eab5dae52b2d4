// Play, pause, speed, the time slider, and whose view of the world is shown.

import { clock, element, setText } from "./helpers.js";

const SPEEDS = { "10 s a second": 10, "1 min a second": 60, "5 min a second": 300, "20 min a second": 1200, "1 h a second": 3600 };

export class Transport {
  constructor(room) {
    this.room = room;
    this.playButton = element("button", { class: "play", onclick: () => room.play(!room.playing) });
    const speeds = Object.entries(SPEEDS).map(([label, value]) => element("option", { value }, label));
    this.speedList = element("select", { "aria-label": "Speed" }, ...speeds);
    this.speedList.value = 300;
    this.clock = element("output", { class: "clock" });
    const oninput = () => room.goTo(+this.slider.value);
    this.slider = element("input", { type: "range", "aria-label": "Time", step: 1, oninput });
    const view = (label, truth, title) =>
      element("button", { title, onclick: () => room.set({ truth }) }, label);
    this.views = [
      view("Known", false, "What the dispatcher knew"),
      view("True", true, "What was true, with what nobody had found yet"),
    ];
    const togglePlan = () => room.set({ showsPlan: !room.showsPlan });
    this.planButton = element("button", { title: "Show the plan in force", onclick: togglePlan }, "Plan lines");
    this.forkButton = element("button", { onclick: () => room.ask({ at_s: room.second }) }, "What if…");
    const views = element("div", { class: "either" }, ...this.views);
    const parts = [this.playButton, this.speedList, this.clock, this.slider, views, this.planButton, this.forkButton];
    this.node = element("div", { class: "transport" }, ...parts);
  }

  get speed() {
    return +this.speedList.value;
  }

  draw(scene) {
    const { room, slider } = this;
    setText(this.playButton, room.playing ? "Pause" : "Play");
    setText(this.clock, clock(scene, room.second));
    slider.max = Math.ceil(room.end);
    slider.value = Math.ceil(room.second);
    slider.setAttribute("aria-valuetext", this.clock.textContent);
    this.views.forEach((button, truth) => button.setAttribute("aria-pressed", room.truth === Boolean(truth)));
    this.planButton.setAttribute("aria-pressed", room.showsPlan);
  }
}
