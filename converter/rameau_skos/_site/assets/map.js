// A canvas holds tens of thousands of points, where as many elements would stall the page.
(() => {
  const frame = document.getElementById("map");
  if (!frame) return;
  const LISTED = 60;
  const REACH = 12; // pixels
  const [land, canvas, tip] = ["svg", "canvas", ".tip"].map((name) => frame.querySelector(name));
  const { base, suffix } = document.body.dataset;
  const language = document.documentElement.lang;
  const everywhere = JSON.parse(document.getElementById("points").textContent).map(
    ([longitude, latitude, name, label, lists]) => ({ longitude, latitude, name, label, lists }),
  );
  const collator = new Intl.Collator(language);
  everywhere.sort((one, other) => collator.compare(one.label, other.label));
  const filters = [...document.getElementById("filters").elements];
  for (const filter of filters) {
    filter.append(...[...filter.options].slice(1).sort((one, other) => collator.compare(one.text, other.text)));
  }

  const address = (place) => `${base}concept/${place.name}${suffix}`;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const bounded = (scale) => clamp(scale, frame.clientWidth / 400, 5000);
  // `scale` is in pixels for a degree of latitude.
  const view = { longitude: 0, latitude: 0, scale: 1 };
  let places = everywhere; // those that pass the filters
  let shown = [];

  // Close up, a degree of longitude is shortened as it is on the ground.
  function scaleEast() {
    const closeness = clamp(1 - frame.clientHeight / view.scale / 120, 0, 1);
    return view.scale * Math.cos((clamp(view.latitude, -70, 70) * closeness * Math.PI) / 180);
  }

  function applyFilters() {
    const wanted = filters.filter(({ value }) => value).map(({ name, value }) => `${name}-${value}`);
    places = everywhere.filter(({ lists }) => wanted.every((name) => lists.includes(name)));
    fit(places.length ? places : everywhere);
  }

  function restore() {
    const state = stateInAddress();
    for (const filter of filters) {
      filter.value = state.get(filter.name)?.toLowerCase() ?? "";
      if (filter.selectedIndex < 0) filter.value = "";
    }
    applyFilters();
    // The height is in degrees, so that another screen shows the same region.
    const [latitude, longitude, height] = (state.get("view") ?? "").split("_").map(Number);
    if (Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && height > 0) {
      Object.assign(view, { latitude, longitude, scale: bounded(frame.clientHeight / height) });
    }
    redraw();
  }

  let saving;
  function remember() {
    clearTimeout(saving);
    const state = new URLSearchParams(filters.filter(({ value }) => value).map(({ name, value }) => [name, value]));
    const numbers = [view.latitude, view.longitude, frame.clientHeight / view.scale];
    state.set("view", numbers.map((degrees) => Number(degrees.toFixed(4))).join("_"));
    keepInAddress(state);
    saving = null;
  }

  function fit(places) {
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
    const items = shown.slice(0, LISTED).map((place) => element("li", {}, element("a", { href: address(place) }, place.label)));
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
    // Browsers refuse to change the address at every step of a drag.
    clearTimeout(saving);
    saving = setTimeout(remember, 200);
    redraw();
  }

  // The point that is this far from the centre stays where it is.
  function zoom(factor, right = 0, down = 0) {
    move(right, down);
    view.scale = bounded(view.scale * factor);
    move(-right, -down);
  }

  function placeAt({ offsetX, offsetY }) {
    const distance = (place) => Math.hypot(place.x - offsetX, place.y - offsetY);
    const near = shown.filter((place) => distance(place) < REACH);
    return near.sort((one, other) => distance(one) - distance(other))[0];
  }

  const held = new Map(); // the last event of each finger, or of the mouse
  let travelled = 0;

  // The middle of what holds the map, from the map's centre, and how far apart two fingers are.
  function grip() {
    const [one, other = one] = held.values();
    const { x, y, width, height } = canvas.getBoundingClientRect();
    return {
      right: (one.clientX + other.clientX - width) / 2 - x,
      down: (one.clientY + other.clientY - height) / 2 - y,
      spread: Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY),
    };
  }

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event);
    travelled = held.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("lostpointercapture", (event) => held.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => (tip.hidden = true));
  canvas.addEventListener("pointermove", (event) => {
    if (held.has(event.pointerId)) {
      const before = grip();
      held.set(event.pointerId, event);
      const { right, down, spread } = grip();
      travelled += Math.hypot(before.right - right, before.down - down);
      move(before.right - right, before.down - down);
      return before.spread && spread && zoom(spread / before.spread, right, down);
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
  for (const filter of filters) {
    filter.addEventListener("change", () => {
      applyFilters();
      remember();
      redraw();
    });
  }
  // A click can leave the page, and Back must give the last view.
  addEventListener("click", () => saving && remember(), { capture: true });
  addEventListener("hashchange", restore);
  restore();
  new ResizeObserver(redraw).observe(frame);
})();
