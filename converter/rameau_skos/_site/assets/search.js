// Search as you type. A server answers it; a static site scans a list of all its labels.
"use strict";
{
  const { base, suffix, failed } = document.body.dataset;
  const box = document.getElementById("search");
  const list = document.getElementById("suggestions");
  const labelsAddress = new URL("labels.js", document.currentScript.src);
  const SUGGESTED = 10;
  const LISTED = 300;
  const LETTERS = { œ: "oe", æ: "ae", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ħ: "h", ß: "ss" };

  const fold = (text) =>
    " " +
    text
      .toLowerCase()
      .normalize("NFKD")
      .replace(/[\u02b0-\u036f\ufe20-\ufe2f]/g, "")
      .replace(/[œæøłđðþıħß]/g, (letter) => LETTERS[letter])
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim();

  let loading;
  function labels() {
    loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: labelsAddress, onerror: reject });
      script.onload = () => resolve(window.labels.map((row) => [fold(row[1]), ...row]));
      document.head.append(script);
    });
    return loading;
  }

  async function scan(typed, limit) {
    const start = fold(typed);
    const words = start.split(/(?= )/);
    const number = typed.match(/\d{8}/)?.[0];
    const found = new Map();
    for (const fits of [
      (folded, id) => folded.startsWith(start) || (number && id.includes(number)),
      (folded) => words.every((word) => folded.includes(word)),
    ]) {
      for (const [folded, id, text, heading] of start.trim() ? await labels() : []) {
        if (found.size === limit) break;
        if (!found.has(id) && fits(folded, id)) found.set(id, { id, label: heading ?? text, variant: heading && text });
      }
    }
    return [...found.values()];
  }

  async function find(typed) {
    if (suffix) return scan(typed, SUGGESTED);
    const response = await fetch(`${base}../search?${new URLSearchParams({ q: typed, limit: SUGGESTED })}`);
    return (await response.json()).results;
  }

  function item({ id, label, variant }) {
    const row = document.createElement("li");
    row.append(Object.assign(document.createElement("a"), { href: `${base}concept/${id}${suffix}`, textContent: label }));
    if (variant) row.append(" ", Object.assign(document.createElement("small"), { textContent: variant }));
    return row;
  }

  function show(rows) {
    list.replaceChildren(...rows);
    list.hidden = !rows.length;
    box.setAttribute("aria-expanded", !list.hidden);
    box.removeAttribute("aria-activedescendant");
  }

  box.addEventListener("input", async () => {
    const typed = box.value;
    const found = await find(typed).catch(() => null);
    if (typed !== box.value) return; // a later answer is on its way
    const rows = (found ?? []).map(item);
    rows.forEach((row, rank) => {
      Object.assign(row, { id: `suggestion-${rank}`, role: "option" });
      row.firstChild.tabIndex = -1;
    });
    const message = Object.assign(document.createElement("li"), { textContent: found ? list.dataset.none : failed });
    show(rows.length || !typed.trim() ? rows : [message]);
  });

  box.addEventListener("keydown", (event) => {
    const rows = [...list.querySelectorAll("[role=option]")];
    const current = rows.findIndex((row) => row.ariaSelected === "true");
    const step = { ArrowDown: 1, ArrowUp: current < 0 ? 0 : -1 }[event.key];
    if (step !== undefined && rows.length) {
      const next = rows.at((current + step) % rows.length);
      rows.forEach((row) => (row.ariaSelected = row === next));
      box.setAttribute("aria-activedescendant", next.id);
    } else if (event.key === "Enter" && current >= 0) {
      rows[current].firstChild.click();
    } else if (event.key === "Escape" && !list.hidden) {
      show([]);
    } else {
      return;
    }
    event.preventDefault();
  });
  box.addEventListener("blur", () => show([]));
  // Keeping the focus keeps the list open until the click arrives.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", (event) => {
    if (!event.target.closest("a")) event.target.closest("li")?.querySelector("a")?.click();
  });
  if (suffix) box.addEventListener("focus", labels);

  const results = document.getElementById("results");
  if (suffix && results) {
    box.value = new URLSearchParams(location.search).get("q") ?? "";
    scan(box.value, LISTED + 1).then((found) => {
      results.replaceChildren(...found.slice(0, LISTED).map(item));
      document.getElementById("no-results").hidden = found.length > 0;
      document.getElementById("more-results").hidden = found.length <= LISTED;
    });
  }

  // The browser knows the names of languages, which the records give as codes.
  const names = new Intl.DisplayNames(document.documentElement.lang, { type: "language" });
  for (const tag of document.querySelectorAll(".language")) {
    tag.title = tag.textContent;
    try {
      tag.textContent = tag.title === "und" ? "" : names.of(tag.title);
    } catch {
      // A tag that it does not know stays as it is.
    }
  }
}
