// Runs the query, and shows its answer as text.
"use strict";
{
  const form = document.getElementById("query");
  const status = document.getElementById("status");
  const answer = document.getElementById("answer");
  const ROWS_SHOWN = 1000;
  const element = (name, textContent, more) => Object.assign(document.createElement(name), { textContent }, more);

  function cell(term) {
    const box = document.createElement("td");
    if (term?.type === "uri" && /^https?:\/\//i.test(term.value)) {
      box.append(element("a", term.value, { href: term.value, rel: "noreferrer" }));
    } else if (term) {
      box.append(typeof term.value === "string" ? term.value : JSON.stringify(term.value));
      if (term["xml:lang"]) box.append(" ", element("small", term["xml:lang"]));
    }
    return box;
  }

  function table({ head, results }) {
    const grid = document.createElement("table");
    grid.createTHead().insertRow().append(...head.vars.map((name) => element("th", name)));
    const body = grid.createTBody();
    const shown = results.bindings.slice(0, ROWS_SHOWN);
    for (const row of shown) body.insertRow().append(...head.vars.map((name) => cell(row[name])));
    const total = results.bindings.length;
    status.textContent = `${status.dataset.rows}: ${total > shown.length ? `${shown.length} / ` : ""}${total}`;
    return grid;
  }

  let running;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    running?.abort();
    running = new AbortController();
    Object.assign(status, { className: "", textContent: "…" });
    answer.replaceChildren();
    try {
      const response = await fetch(form.action, {
        method: "POST",
        body: new URLSearchParams(new FormData(form)),
        headers: { Accept: "application/sparql-results+json, text/turtle" },
        signal: running.signal,
      });
      const text = await response.text();
      if (!response.ok) return Object.assign(status, { className: "failed", textContent: text });
      status.textContent = "";
      const content = response.headers.get("Content-Type").includes("json") ? JSON.parse(text) : null;
      answer.append(content?.results ? table(content) : element("pre", content ? content.boolean : text));
    } catch (error) {
      if (error.name !== "AbortError") Object.assign(status, { className: "failed", textContent: document.body.dataset.failed });
    }
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  document.getElementById("examples").addEventListener("change", ({ target }) => {
    form.elements.query.value = target.value;
  });
}
