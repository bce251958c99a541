// A canvas holds tens of thousands of points, where as many elements would stall the page.
(() => {
  const frame = document.getElementById("map");
  if (!frame) return;
  const LISTED = 60;
  const REACH = 12; // pixels
  const [land, canvas, tip] = ["svg", "canvas", ".tip"].map((name) => frame.querySelector(name));
  const { base, suffix } = document.body.dataset;
  const language = document.documentElement.lang;
  const places = JSON.parse(document.getElementById("points").textContent).map(
    ([longitude, latitude, name, label]) => ({ longitude, latitude, name, label }),
  );
  const collator = new Intl.Collator(language);
  places.sort((one, other) => collator.compare(one.label, other.label));

  const address = (place) => `${base}concept/${place.name}${suffix}`;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  // `scale` is in pixels for a degree of latitude.
  const view = { longitude: 0, latitude: 0, scale: 1 };
  let shown = [];

  // Close up, a degree of longitude is shortened as it is on the ground.
  function scaleEast() {
    const closeness = clamp(1 - frame.clientHeight / view.scale / 120, 0, 1);
    return view.scale * Math.cos((clamp(view.latitude, -70, 70) * closeness * Math.PI) / 180);
  }

  function fit() {
    const extent = (key) => {
      const values = places.map((place) => place[key]).sort((a, b) => a - b);
      view[key] = (values[0] + values.at(-1)) / 2;
      return Math.max(values.at(-1) - values[0], 8) * 1.15;
    };
    const [width, height] = [extent("longitude"), extent("latitude")];
    view.scale = Math.min(frame.clientWidth / width, frame.clientHeight / height);
  }

  function draw() {
    const { clientWidth: width, clientHeight: height } = frame;
    const east = scaleEast();
    const [left, top] = [view.longitude - width / 2 / east, view.latitude + height / 2 / view.scale];
    land.setAttribute("viewBox", `${left} ${-top} ${width / east} ${height / view.scale}`);
    shown = places.filter((place) => {
      place.x = (place.longitude - left) * east;
      place.y = (top - place.latitude) * view.scale;
      return place.x >= 0 && place.x <= width && place.y >= 0 && place.y <= height;
    });
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    const radius = clamp(60 / Math.sqrt(shown.length), 1, 4);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = getComputedStyle(canvas).color;
    pen.globalAlpha = 0.8;
    for (const { x, y } of shown) {
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
    }
    list();
  }

  function list() {
    const items = shown.slice(0, LISTED).map((place) => {
      const item = document.createElement("li");
      const link = item.appendChild(document.createElement("a"));
      link.href = address(place);
      link.textContent = place.label;
      return item;
    });
    document.getElementById("in-view").replaceChildren(...items);
    document.getElementById("count").textContent = shown.length.toLocaleString(language);
    document.getElementById("more").hidden = shown.length <= LISTED;
  }

  let request = 0;
  function redraw() {
    tip.hidden = true;
    cancelAnimationFrame(request);
    request = requestAnimationFrame(draw);
  }

  function move(right, down) {
    view.longitude = clamp(view.longitude + right / scaleEast(), -180, 180);
    view.latitude = clamp(view.latitude - down / view.scale, -90, 90);
    redraw();
  }

  // The point that is this far from the centre stays where it is.
  function zoom(factor, right = 0, down = 0) {
    move(right, down);
    view.scale = clamp(view.scale * factor, frame.clientWidth / 400, 5000);
    move(-right, -down);
  }

  function placeAt({ offsetX, offsetY }) {
    const distance = (place) => Math.hypot(place.x - offsetX, place.y - offsetY);
    const near = shown.filter((place) => distance(place) < REACH);
    return near.sort((one, other) => distance(one) - distance(other))[0];
  }

  let held = null;
  let travelled = 0;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    [held, travelled] = [event, 0];
  });
  canvas.addEventListener("lostpointercapture", () => (held = null));
  canvas.addEventListener("pointerleave", () => (tip.hidden = true));
  canvas.addEventListener("pointermove", (event) => {
    if (held) {
      const [right, down] = [held.clientX - event.clientX, held.clientY - event.clientY];
      [held, travelled] = [event, travelled + Math.hypot(right, down)];
      return move(right, down);
    }
    const place = placeAt(event);
    tip.hidden = !place;
    tip.textContent = place?.label ?? "";
    canvas.classList.toggle("over-place", Boolean(place));
  });
  canvas.addEventListener("click", (event) => {
    const place = travelled < REACH / 2 && placeAt(event);
    if (place) location.href = address(place);
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const [right, down] = [event.offsetX - frame.clientWidth / 2, event.offsetY - frame.clientHeight / 2];
    zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, right, down);
  });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-80, 0], ArrowRight: [80, 0], ArrowUp: [0, -80], ArrowDown: [0, 80] }[event.key];
    if (!step) return;
    event.preventDefault();
    move(...step);
  });
  for (const button of frame.querySelectorAll("button")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.factor)));
  }
  fit();
  new ResizeObserver(redraw).observe(frame);
})();
