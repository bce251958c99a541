// Sends records to be checked, shows the findings, and saves what the server makes of the records.
"use strict";
{
  const [form, chooser, status, checked] = ["check", "file", "status", "checked"].map((id) => document.getElementById(id));
  const words = form.dataset;
  const HANDED_OVER = "records for the other language";
  let records; // the file whose findings are shown
  let running = new AbortController();

  class Refusal extends Error {}

  function say(text, className = "") {
    Object.assign(status, { textContent: text, className });
  }

  function report(error) {
    if (error.name === "AbortError") return;
    say(error instanceof Refusal ? error.message : document.body.dataset.failed, "failed");
    status.scrollIntoView({ block: "nearest" });
  }

  function clearFindings() {
    running.abort();
    running = new AbortController();
    checked.replaceChildren();
    say("");
  }

  async function ask(parameters) {
    const query = new URLSearchParams([["lang", document.documentElement.lang], ...parameters]);
    const response = await fetch(`${form.action}?${query}`, { method: "POST", body: records, signal: running.signal });
    if (!response.ok) throw new Refusal(await response.text());
    return response;
  }

  async function check() {
    clearFindings();
    const file = chooser.files[0] ?? new File([editor.area.value.trimEnd()], "records.txt");
    if (!file.size) throw new Refusal(words.empty);
    if (file.size > words.mostBytes) throw new Refusal(words.tooLarge);
    say("…");
    // A copy, so that the downloads are of what was checked even if the file changes.
    const content = await file.arrayBuffer().catch(() => Promise.reject(new Refusal(words.unreadable)));
    records = new File([content], file.name);
    checked.innerHTML = await (await ask([])).text();
    status.replaceChildren(checked.querySelector(".outcome"));
  }

  function save(content, name) {
    const href = URL.createObjectURL(content);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  async function download({ answer, extension }) {
    const response = await ask([["answer", answer]]);
    save(await response.blob(), `${records.name.replace(/\.[^.]*$/, "")}.${extension}`);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    check().catch(report);
  });
  chooser.addEventListener("change", () => chooser.files.length && form.requestSubmit());
  editor.area.addEventListener("input", () => (chooser.value = ""));
  checked.addEventListener("click", ({ target }) => target.dataset.answer && download(target.dataset).catch(report));

  // Anywhere on the page, since the browser would otherwise leave it to show the file.
  const hasFile = (event) => event.dataTransfer.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (!hasFile(event)) return;
    event.preventDefault();
    form.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => form.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    if (!hasFile(event)) return;
    event.preventDefault();
    form.classList.remove("dragging");
    if (event.dataTransfer.files.length > 1) return say(words.several, "failed");
    chooser.files = event.dataTransfer.files;
    form.requestSubmit();
  });

  // The text stays in this tab, and only until the other page has opened.
  document.querySelector(".other-language").addEventListener("click", () => {
    sessionStorage.setItem(HANDED_OVER, editor.area.value);
  });
  const handedOver = sessionStorage.getItem(HANDED_OVER);
  sessionStorage.removeItem(HANDED_OVER);
  if (handedOver) {
    editor.setText(handedOver);
    form.requestSubmit();
  }
}
