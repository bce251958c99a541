// Shows the answer to a query as text, a thousand rows at a time.
"use strict";

const queryResults = (() => {
  const { base } = document.body.dataset;
  const [status, answer, more] = ["status", "answer", "more-rows"].map((id) => document.getElementById(id));
  const words = status.dataset;
  const ROWS_AT_ONCE = 1000;
  const URIS_AT_ONCE = 2000;
  const count = (number) => number.toLocaleString(document.documentElement.lang);

  function say(text, className = "") {
    Object.assign(status, { textContent: text, className });
  }

  function clear() {
    say("");
    answer.replaceChildren();
    more.hidden = true;
  }

  // From N-Triples to the shape that a term has in JSON results.
  function term(text) {
    if (/^<[^<]/.test(text)) return { type: "uri", value: text.slice(1, -1) };
    const literal = text.match(/^(".*")(?:@(\S+)|\^\^<\S+>)?$/s);
    return literal ? { value: JSON.parse(literal[1]), "xml:lang": literal[2] } : { value: text };
  }

  function cell(value) {
    if (!value) return element("td");
    const text = typeof value.value === "string" ? value.value : JSON.stringify(value.value);
    const made = element("td", {}, text);
    if (value.type === "uri") made.dataset.uri = text;
    if (value["xml:lang"]) made.append(" ", element("small", {}, value["xml:lang"]));
    return made;
  }

  // To our own page for a concept, and to any other web address as it is.
  async function addLinks(cells) {
    const uris = [...new Set(cells.map((each) => each.dataset.uri))];
    const shortNames = new Map();
    for (let start = 0; start < uris.length; start += URIS_AT_ONCE) {
      const body = uris.slice(start, start + URIS_AT_ONCE).join("\n");
      const found = await fetch(`${base}../short-names`, { method: "POST", body })
        .then((response) => response.json())
        .catch(() => ({}));
      for (const [uri, name] of Object.entries(found)) shortNames.set(uri, name);
    }
    for (const each of cells) {
      const { uri } = each.dataset;
      if (shortNames.has(uri)) each.replaceChildren(element("a", { href: `${base}concept/${shortNames.get(uri)}` }, uri));
      else if (/^https?:\/\//i.test(uri)) each.replaceChildren(element("a", { href: uri, rel: "noreferrer" }, uri));
    }
  }

  function showTable(noun, columns, rows, termsOf) {
    const body = element("tbody");
    const head = element("thead", {}, element("tr", {}, ...columns.map((name) => element("th", {}, name))));
    if (rows.length) answer.append(element("table", {}, head, body));
    more.onclick = () => {
      const next = rows.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE);
      const added = next.map((row) => element("tr", {}, ...termsOf(row).map(cell)));
      body.append(...added);
      more.hidden = body.rows.length === rows.length;
      say(`${noun}${words.colon} ${more.hidden ? "" : `${count(body.rows.length)} / `}${count(rows.length)}`);
      addLinks(added.flatMap((row) => [...row.querySelectorAll("[data-uri]")]));
    };
    more.onclick();
  }

  function showGraph(text) {
    const lines = text.split("\n").filter(Boolean);
    const termsOf = (line) => line.match(/^(\S+) (\S+) (.*) \.$/s).slice(1).map(term);
    showTable(words.triples, [words.subject, words.property, words.value], lines, termsOf);
  }

  function showRows(text) {
    const { head, results, boolean } = JSON.parse(text);
    if (results) showTable(words.rows, head.vars, results.bindings, (row) => head.vars.map((name) => row[name]));
    else say(`${words.answer}${words.colon} ${boolean ? words.yes : words.no}`);
  }

  return { say, clear, showGraph, showRows };
})();
