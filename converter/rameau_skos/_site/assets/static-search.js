// Answers a search as the server's /search does, from lists that are loaded when first needed.
"use strict";

const staticSearch = (() => {
  const folder = document.currentScript.src;
  const language = document.documentElement.lang;
  const accents = new RegExp(tables.accents, "g");
  const inFull = (word) => (Object.hasOwn(tables.inFull, word) ? tables.inFull[word] : word);

  const wordsOf = (text) =>
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(accents, "")
      .replace(/[^\0-~]/g, (letter) => tables.letters[letter] ?? letter)
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  // Each word stands between spaces, so that its beginning or all of it can be looked for.
  const spaced = (words) => ` ${words.join(" ")} `;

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

  // The columns are those that _site/search_tables.py writes.
  const labels = () =>
    load("labels", (rows) => {
      const concepts = rows.concepts.map(([id, heading, location = 0, number, state, translated, kind]) => ({
        heading,
        location: rows.locations[location],
        result: { id, label: translated?.[language] ?? heading, number: number || null, state: state || "live", kind: rows.kinds[kind]?.[language] ?? null },
      }));
      const forms = rows.forms.map(([rank, text = concepts[rank].heading]) => ({
        ...concepts[rank],
        text,
        folded: spaced(wordsOf(text)),
      }));
      return { forms, concepts: new Map(concepts.map((concept) => [concept.result.id, { ...concept, text: concept.heading }])) };
    });
  const numbers = () =>
    load("numbers", ({ keys, names }) => ({ keys: new Map(Object.entries(keys)), names: new Map(Object.entries(names)) }));

  async function byIdentifier(typed, concepts) {
    if (!/[0-9/]/.test(typed)) return [];
    const { keys, names } = await numbers();
    const [bare, tidied] = [typed.trim().replace(/^<(.*)>$/, "$1"), identifiers.tidied(typed)];
    const ids = [names.get(bare), keys.get(bare), ...identifiers.possibleKeys(tidied).map((key) => keys.get(key))].filter(Boolean);
    const page = identifiers.shortName(tidied);
    if (page && !ids.length) return concepts.has(page) ? [concepts.get(page)] : byIdentifier(page, concepts);
    return ids.map((id) => concepts.get(id));
  }

  function* byWords(words, forms) {
    if (!words.length) return;
    const openings = [words, [...words.slice(0, -1).map(inFull), words.at(-1)]].map((each) => spaced(each).trimEnd());
    const opens = ({ folded }) => openings.some((opening) => folded.startsWith(opening));
    const choices = words.map((word) => [` ${word}`, ` ${inFull(word)} `]);
    const hasAll = ({ folded }) => choices.every(([start, whole]) => folded.includes(start) || folded.includes(whole));
    for (const isLive of [true, false]) {
      for (const fits of [opens, hasAll]) {
        for (const form of forms) if ((form.result.state === "live") === isLive && fits(form)) yield form;
      }
      if (isLive) yield* namedWithLocation(words, forms);
    }
  }

  const isPlainName = (form) => form.result.state === "live" && !form.text.includes("--");

  function* namedWithLocation(words, forms) {
    for (let end = words.length - 1; end > 0; end--) {
      const names = [words.slice(0, end), words.slice(0, end).map(inFull)].map(spaced);
      for (const form of forms) {
        if (!names.some((name) => form.folded.startsWith(name)) || !isPlainName(form)) continue;
        const isNamed = names.includes(spaced(wordsOf(form.text.split("(")[0])));
        if (isNamed && words.slice(end).every((word) => (form.folded + form.location).includes(` ${word}`))) yield form;
      }
    }
  }

  // Whether a letter or two, changed, added, dropped or swapped, turn one text into the other.
  function isWithin(one, other, slips) {
    if (Math.abs(one.length - other.length) > slips) return false;
    if (one === other || !slips) return one === other;
    let same = 0;
    while (one[same] === other[same]) same++;
    const isSwap = one[same] === other[same + 1] && one[same + 1] === other[same];
    const steps = [[1, 1], [1, 0], [0, 1], ...(isSwap ? [[2, 2]] : [])];
    return steps.some(([left, right]) => isWithin(one.slice(same + left), other.slice(same + right), slips - 1));
  }

  // The live labels that the words spell, whole or up to a bracket or a comma.
  function spelt(words, forms, slips) {
    const lettersOf = (some) => some.map(inFull).join("");
    const letters = lettersOf(words);
    return forms.filter((form) => {
      form.letters ??= [...new Set([form.text, form.text.split("(")[0], form.text.split(",")[0]])].map((text) => lettersOf(wordsOf(text)));
      return isPlainName(form) && letters && form.letters.some((other) => isWithin(letters, other, slips));
    });
  }

  // The first forms, one for each concept that is not listed yet.
  function firsts(limit, listed, ...lists) {
    const taken = [];
    for (const list of lists) {
      for (const form of list) {
        if (taken.length === limit) return taken;
        if (!listed.has(form.result)) taken.push(form);
        listed.add(form.result);
      }
    }
    return taken;
  }

  async function find(typed, limit) {
    const { forms, concepts } = await labels();
    const [named, words, listed] = [await byIdentifier(typed, concepts), wordsOf(typed), new Set()];
    let [hits, near] = [firsts(limit, listed, named, byWords(words, forms)), []];
    const answers = ({ folded }) => words.length > 1 || folded.startsWith(` ${words[0]}`) || folded.includes(` ${inFull(words[0])} `);
    if (!named.length && !hits.some(answers)) {
      const exact = spelt(words, forms, 0);
      hits = [...firsts(limit, listed, exact), ...hits];
      const { length } = words.join("");
      const room = Math.max(limit - hits.length, Math.min(tables.nearAmongHits, limit >> 1));
      for (const slips of [1, 2]) {
        if (!exact.length && !near.length && length >= tables.lettersForSlips[slips - 1]) near = firsts(room, listed, spelt(words, forms, slips));
      }
      if (!exact.length && length >= tables.unfinishedWord && /^\p{L}+$/u.test(words.join(" "))) {
        const opens = (form) => form.result.state === "live" && form.folded.startsWith(` ${words[0].slice(0, -1)}`);
        near.push(...firsts(room - near.length, listed, forms.filter(opens).slice(0, tables.nearAmongHits)));
      }
    }
    const result = (form) => ({ ...form.result, variant: form.text === form.result.label ? null : form.text, near: near.includes(form) });
    const results = [...hits.slice(0, limit - near.length), ...near].map(result);
    return { results, mistyped: !results.length && identifiers.isMistyped(identifiers.tidied(typed)) };
  }

  return { find, labels };
})();
