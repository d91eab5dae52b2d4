for (const frame of document.querySelectorAll(".map")) {
  const map = frame.querySelector("svg");
  const view = map.viewBox.baseVal;
  const scale = frame.querySelector(".scale");
  const fullWidth = view.width;

  const zoom = (factor) => {
    view.x += (view.width * (1 - factor)) / 2;
    view.y += (view.height * (1 - factor)) / 2;
    view.width *= factor;
    view.height *= factor;
    map.style.setProperty("--zoom", fullWidth / view.width);
    const metres = 10 ** Math.floor(Math.log10(view.width / 4));
    scale.style.width = `${(100 * metres) / view.width}%`;
    scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  };

  for (const button of frame.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  map.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    view.x -= (event.movementX * view.width) / map.clientWidth;
    view.y -= (event.movementY * view.width) / map.clientWidth;
  });
}
