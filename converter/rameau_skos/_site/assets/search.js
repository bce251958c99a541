// Search as you type.
"use strict";
{
  const { base, suffix, failed } = document.body.dataset;
  const isStatic = Boolean(suffix);
  const box = document.getElementById("search");
  const list = document.getElementById("suggestions");
  const SUGGESTED = 10;
  const LISTED = 300;
  const CLASSES = { stub: "stub", deprecated: "withdrawn" };

  async function find(typed) {
    if (isStatic) return staticSearch.find(typed, SUGGESTED);
    const response = await fetch(`${base}../search?${new URLSearchParams({ q: typed, limit: SUGGESTED, lang: document.documentElement.lang })}`);
    return response.status === 413 ? { results: [] } : response.json();
  }

  const addressOf = ({ id }) => `${base}concept/${id}${suffix}`;
  const whyNothing = (answer) => (answer ? list.dataset[answer.mistyped ? "mistyped" : "none"] : failed);

  function row(result, name) {
    name.className = CLASSES[result.state] ?? "";
    name.append(result.label || result.id);
    if (result.number) name.append(" ", element("small", { className: "number" }, result.number));
    const small = (text, className = "") => (text ? [" ", element("small", { className }, text)] : []);
    return element("li", { className: result.near ? "near" : "" }, name, ...small(result.kind, "kind"), ...small(result.variant));
  }

  function option(result, rank) {
    const made = Object.assign(row(result, element("span")), { id: `suggestion-${rank}`, role: "option" });
    made.dataset.address = addressOf(result);
    return made;
  }

  const options = () => [...list.querySelectorAll("[data-address]")];
  const selected = () => list.querySelector("[aria-selected=true]");

  function select(chosen) {
    for (const each of options()) each.ariaSelected = each === chosen;
    if (chosen) box.setAttribute("aria-activedescendant", chosen.id);
    else box.removeAttribute("aria-activedescendant");
    chosen?.scrollIntoView({ block: "nearest" });
  }

  function show(rows) {
    list.replaceChildren(...rows);
    Object.assign(list, { hidden: !rows.length, ariaBusy: false });
    box.ariaExpanded = !list.hidden;
    select(null);
  }

  // The list of the text that is in the box: a promise, or nothing once it is closed.
  let listing = null;
  let isChoosing = false;

  function suggest() {
    const typed = box.value;
    isChoosing = false;
    select(null);
    list.ariaBusy = true;
    listing = find(typed).catch(() => null);
    onceListed((answer) => {
      const rows = (answer?.results ?? []).map(option);
      const say = (text) => element("li", { role: "option", ariaDisabled: true }, text);
      const hits = answer?.results.filter((result) => !result.near).length ?? 0;
      if (hits < rows.length) rows.splice(hits, 0, say(list.dataset.near));
      if (!hits && typed.trim()) rows.unshift(say(whyNothing(answer)));
      show(rows);
    });
  }

  // Keys wait for the list that they are meant for, and lapse if the text changes first.
  function onceListed(action) {
    const awaited = listing;
    awaited.then((answer) => awaited === listing && action(answer));
  }

  function close() {
    [listing, isChoosing] = [null, false];
    show([]);
  }

  function move(step) {
    const rows = options();
    const rank = rows.indexOf(selected());
    if (rows.length) select(rows.at(rank < 0 && step < 0 ? -1 : (rank + step) % rows.length));
  }

  box.addEventListener("input", suggest);
  box.addEventListener("blur", close);
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (step) {
      if (!listing) suggest();
      isChoosing = true;
      onceListed(() => move(step));
    } else if (event.key === "Enter" && isChoosing) {
      onceListed(() => (selected() ? selected().click() : box.form.requestSubmit()));
    } else if (event.key === "Escape" && listing) {
      close();
    } else {
      return;
    }
    event.preventDefault();
  });
  // Keeping the focus keeps the list open until the click arrives.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    const address = target.closest("li")?.dataset.address;
    if (address) location.href = address;
  });
  if (isStatic) box.addEventListener("focus", () => staticSearch.labels().catch(() => null));

  async function listResults(results) {
    box.value = new URLSearchParams(location.search).get("q") ?? "";
    const answer = await staticSearch.find(box.value, LISTED + 1).catch(() => null);
    const found = answer?.results ?? [];
    const [hits, near] = [false, true].map((isNear) => found.filter((result) => result.near === isNear));
    const rows = (some) => some.slice(0, LISTED).map((result) => row(result, element("a", { href: addressOf(result) })));
    results.replaceChildren(...rows(hits));
    document.getElementById("near").replaceChildren(...rows(near));
    document.getElementById("close").hidden = !near.length;
    Object.assign(document.getElementById("no-results"), { hidden: hits.length > 0, textContent: whyNothing(answer) });
    document.getElementById("more-results").hidden = found.length <= LISTED;
  }

  const results = document.getElementById("results");
  if (isStatic && results) listResults(results);
}
