// Sends records to be checked, shows the findings, and has the accepted fixes made.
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
    const text = editor.area.value;
    const file = chooser.files[0] ?? new File([text.trim() ? text : ""], "records.txt");
    if (!file.size) throw new Refusal(words.empty);
    if (file.size > words.mostBytes) throw new Refusal(words.tooLarge);
    say("…");
    // A copy, so that the downloads are of what was checked even if the file changes.
    const content = await file.arrayBuffer().catch(() => Promise.reject(new Refusal(words.unreadable)));
    records = new File([content], file.name);
    show(await (await ask([])).text());
  }

  function show(page) {
    const earlierChanges = checked.querySelectorAll(".changes");
    checked.innerHTML = page;
    checked.querySelector(".changes")?.before(...earlierChanges);
    say("");
    status.append(checked.querySelector(".outcome"));
  }

  async function fix(fixes) {
    const accepted = [...new FormData(fixes)];
    const unsafe = Boolean(fixes.querySelector("[data-unsafe]:checked"));
    say("…");
    checked.inert = true; // A second round must start from the result of this one.
    try {
      const answer = await (await ask([["answer", "fixed"], ["unsafe", unsafe], ...accepted])).json();
      records = new File([Uint8Array.from(atob(answer.records), (byte) => byte.charCodeAt(0))], records.name);
      show(answer.page);
    } finally {
      checked.inert = false;
    }
    document.getElementById("mended").focus();
  }

  // The server gives records back unpacked.
  const nameInParts = () => records.name.replace(/\.(gz|bz2|xz|zip)$/i, "").match(/^(.*?)(\.[^.]*)?$/s).slice(1);

  function saveMended() {
    const [stem, extension = ""] = nameInParts();
    save(records, `${stem}-${words.mended}${extension}`);
  }

  function save(content, name) {
    const href = URL.createObjectURL(content);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  async function download({ answer, extension }) {
    const response = await ask([["answer", answer]]);
    save(await response.blob(), `${nameInParts()[0]}.${extension}`);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    check().catch(report);
  });
  chooser.addEventListener("change", () => chooser.files.length && form.requestSubmit());
  editor.area.addEventListener("input", () => (chooser.value = ""));
  checked.addEventListener("click", ({ target }) => {
    if (target.id === "mended") saveMended();
    if (target.dataset.answer) download(target.dataset).catch(report);
  });
  checked.addEventListener("submit", (event) => {
    event.preventDefault();
    fix(event.target).catch(report);
  });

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
