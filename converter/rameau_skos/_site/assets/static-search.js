// Answers a search as the server's /search does, from lists that are loaded when first needed.
"use strict";

const staticSearch = (() => {
  const folder = document.currentScript.src;
  const LETTERS = { œ: "oe", æ: "ae", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ħ: "h", ß: "ss", ς: "σ" };

  // Each word comes after a space, so that its beginning can be looked for.
  const fold = (text) =>
    " " +
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/[\u02b9-\u036f\ufe20-\ufe2f]/g, "")
      .replace(/[œæøłđðþıħßς]/g, (letter) => LETTERS[letter])
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim();

  const loading = {};
  function load(name, prepare) {
    loading[name] ??= new Promise((onload, onerror) => {
      document.head.append(element("script", { src: new URL(`${name}.js`, folder), onload, onerror }));
    }).then(
      () => prepare(window[name]),
      (error) => {
        delete loading[name];
        throw error;
      },
    );
    return loading[name];
  }

  const labels = () =>
    load("labels", (rows) =>
      rows.map(([id, text, heading, number, state]) => ({
        id,
        label: heading || text,
        variant: heading ? text : null,
        number: number || null,
        state: state || "live",
        folded: fold(text),
      })),
    );
  const numbers = () =>
    load("numbers", ({ keys, names }) => ({ keys: new Map(Object.entries(keys)), names: new Map(Object.entries(names)) }));

  async function byIdentifier(typed) {
    if (!/[0-9/]/.test(typed)) return [];
    const [forms, { keys, names }] = await Promise.all([labels(), numbers()]);
    const ids = [names.get(typed), keys.get(typed), ...identifiers.possibleKeys(typed).map((key) => keys.get(key))];
    return [...new Set(ids.filter(Boolean))].map((id) => ({
      ...(forms.find((form) => form.id === id) ?? { id, label: "" }),
      variant: null,
    }));
  }

  async function byWords(typed, limit) {
    const start = fold(typed);
    if (!start.trim()) return [];
    const words = start.split(/(?= )/);
    const forms = await labels();
    const found = new Map();
    for (const isLive of [true, false]) {
      for (const fits of [(folded) => folded.startsWith(start), (folded) => words.every((word) => folded.includes(word))]) {
        for (const form of forms) {
          if (found.size === limit) break;
          if ((form.state === "live") === isLive && fits(form.folded) && !found.has(form.id)) found.set(form.id, form);
        }
      }
    }
    return [...found.values()];
  }

  async function find(typed, limit) {
    const identifier = identifiers.unbracketed(typed);
    const identified = await byIdentifier(identifier);
    const results = identified.length ? identified : await byWords(typed, limit);
    return { results, mistyped: !results.length && identifiers.isMistyped(identifier) };
  }

  return { find, labels };
})();
