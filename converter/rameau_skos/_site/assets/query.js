// The query form: its examples and their fields, running it, and its state in the address.
"use strict";
{
  const { base, failed } = document.body.dataset;
  const [form, examples, downloads] = ["query", "examples", "downloads"].map((id) => document.getElementById(id));
  const { implied } = form.elements;
  let ownQuery = "";
  let hasRun = false;
  let filledIn = ""; // the example and the values that were last asked for
  let running = new AbortController();

  const fields = () => [...form.querySelectorAll(`[data-example="${examples.value}"] [data-parameter]`)];
  const values = () => [["example", examples.value], ...fields().map((field) => [field.dataset.parameter, field.value])];

  function choose(name) {
    examples.value = name;
    if (examples.selectedIndex < 0) examples.value = "";
    for (const group of form.querySelectorAll("fieldset")) group.hidden = group.dataset.example !== examples.value;
  }

  let saving;
  function remember(options) {
    clearTimeout(saving);
    const state = new URLSearchParams(examples.value ? values() : []);
    state.set("query", editor.area.value);
    if (implied && !implied.checked) state.set("implied", "false");
    if (hasRun) state.set("run", "true");
    keepInAddress(state, options);
  }

  function clearAnswer() {
    running.abort();
    running = new AbortController();
    [hasRun, filledIn] = [false, ""];
    downloads.hidden = true;
    queryResults.clear();
  }

  class Refusal extends Error {}

  async function ask(address, options) {
    const response = await fetch(address, { ...options, signal: running.signal });
    const text = await response.text();
    if (!response.ok) throw new Refusal(text);
    return { text, mediaType: response.headers.get("Content-Type") };
  }

  function report(error) {
    if (error.name === "AbortError") return;
    queryResults.say(error instanceof Refusal ? error.message : failed, "failed");
    const place = error.message.match(/^.* (?:line|ligne) (\d+), \w+ (\d+)/);
    if (place) editor.pointAt(Number(place[1]), Number(place[2]));
  }

  async function fillInExample() {
    if (!fields().length) return;
    filledIn = String(new URLSearchParams(values()));
    editor.setText((await ask(`${base}example?${filledIn}`)).text);
    remember();
  }

  async function run() {
    clearAnswer();
    queryResults.say("…");
    await fillInExample();
    hasRun = true;
    remember();
    const sent = { query: editor.area.value, implied: Boolean(implied?.checked) };
    const { text, mediaType } = await ask(form.action, {
      method: "POST",
      body: new URLSearchParams(sent),
      headers: { Accept: "application/sparql-results+json, application/n-triples" },
    });
    const isGraph = !mediaType.includes("json");
    (isGraph ? queryResults.showGraph : queryResults.showRows)(text);
    for (const [name, value] of Object.entries(sent)) downloads.elements[name].value = value;
    for (const button of downloads.querySelectorAll("[data-form]")) button.hidden = (button.dataset.form === "graph") !== isGraph;
    downloads.hidden = false;
  }

  function restore() {
    const state = stateInAddress();
    clearAnswer();
    if (!state.has("query")) return choose(examples.value);
    choose(state.get("example") ?? "");
    for (const field of fields()) field.value = state.get(field.dataset.parameter) ?? field.value;
    if (implied) implied.checked = state.get("implied") !== "false";
    editor.setText(state.get("query"));
    if (!examples.value) ownQuery = editor.area.value;
    if (state.has("run")) run().catch(report);
  }

  async function suggestHeadings(field) {
    const typed = field.value;
    const { results } = await (await fetch(`${base}../search?${new URLSearchParams({ q: typed, lang: document.documentElement.lang })}`)).json();
    const choices = results.map(({ id, label, number }) => element("option", number ? { value: id, label } : { value: label }));
    if (typed === field.value) field.list.replaceChildren(...choices);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run().catch(report);
  });
  examples.addEventListener("change", () => {
    clearAnswer();
    choose(examples.value);
    editor.setText(examples.selectedOptions[0].dataset.text ?? ownQuery);
    remember({ isNewStep: true }); // so that Back gives the query from before
    fillInExample().catch(report);
  });
  for (const field of form.querySelectorAll("[data-parameter]")) {
    field.addEventListener("change", () => {
      // A field tells of its change when it is left, which can be after its value has been run.
      if (filledIn === String(new URLSearchParams(values()))) return;
      clearAnswer();
      fillInExample().catch(report);
    });
    if (field.list) field.addEventListener("input", () => suggestHeadings(field).catch(() => null));
  }
  editor.area.addEventListener("input", () => {
    choose("");
    [ownQuery, hasRun] = [editor.area.value, false];
    // Browsers refuse to change the address at every key.
    clearTimeout(saving);
    saving = setTimeout(remember, 300);
  });
  editor.area.addEventListener("blur", () => examples.value || remember());
  addEventListener("popstate", restore);
  restore();
}
