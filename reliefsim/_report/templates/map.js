const map = document.getElementById("map");
const view = map.viewBox.baseVal;
const scale = document.getElementById("scale");
const fullWidth = view.width;

function zoom(factor) {
  view.x += (view.width * (1 - factor)) / 2;
  view.y += (view.height * (1 - factor)) / 2;
  view.width *= factor;
  view.height *= factor;
  map.style.setProperty("--zoom", fullWidth / view.width);
  const metres = 10 ** Math.floor(Math.log10(view.width / 4));
  scale.style.width = `${(100 * metres) / view.width}%`;
  scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
}

for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
}
map.addEventListener("pointermove", (event) => {
  if (!event.buttons) return;
  view.x -= (event.movementX * view.width) / map.clientWidth;
  view.y -= (event.movementY * view.width) / map.clientWidth;
});
