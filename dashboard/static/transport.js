// Play, pause, speed, the time slider, and whose view of the world is shown.

import { clock, element, setText } from "./helpers.js";

const SPEEDS = { "10 s a second": 10, "1 min a second": 60, "5 min a second": 300, "20 min a second": 1200, "1 h a second": 3600, "6 h a second": 21600 };

export class Transport {
  constructor(view) {
    this.view = view;
    this.playButton = element("button", { class: "play", onclick: () => view.play(!view.playing) });
    const speeds = Object.entries(SPEEDS).map(([label, value]) => element("option", { value }, label));
    this.speedList = element("select", { "aria-label": "Speed" }, ...speeds);
    this.speedList.value = 300;
    this.clock = element("output", { class: "clock" });
    const oninput = () => view.goTo(+this.slider.value);
    this.slider = element("input", { type: "range", "aria-label": "Time", step: 1, oninput });
    const truthButton = (label, truth, title) =>
      element("button", { title, onclick: () => view.set({ truth }) }, label);
    this.views = [
      truthButton("Known", false, "What the dispatcher knew"),
      truthButton("True", true, "What was true, with what nobody had found yet"),
    ];
    const togglePlan = () => view.set({ showsPlan: !view.showsPlan });
    this.planButton = element("button", { title: "Show the plan in force", onclick: togglePlan }, "Plan lines");
    this.forkButton = element("button", { onclick: () => view.ask({ at_s: view.second }) }, "What if…");
    const views = element("div", { class: "either" }, ...this.views);
    const parts = [this.playButton, this.speedList, this.clock, this.slider, views, this.planButton, this.forkButton];
    this.node = element("div", { class: "transport" }, ...parts);
  }

  get speed() {
    return +this.speedList.value;
  }

  draw(scene) {
    const { view, slider } = this;
    setText(this.playButton, view.playing ? "Pause" : "Play");
    setText(this.clock, clock(scene, view.second));
    slider.max = Math.ceil(view.end);
    slider.value = Math.ceil(view.second);
    slider.setAttribute("aria-valuetext", this.clock.textContent);
    this.views.forEach((button, truth) => button.setAttribute("aria-pressed", view.truth === Boolean(truth)));
    this.planButton.setAttribute("aria-pressed", view.showsPlan);
  }
}
