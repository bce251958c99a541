// The check page. The text area holds the one copy of the records, and a file only their form.
"use strict";
{
  const [form, chooser, status, checked, formOfFile] = ["check", "file", "status", "checked", "form"].map((id) => document.getElementById(id));
  const words = form.dataset;
  const HANDED_OVER = "records for the other language";
  const PAUSE_IN_TYPING = 700; // milliseconds

  // A step has the text, the dropped file if there is one, and the refused fixes.
  let steps = [{ text: "", file: null, refused: [] }];
  let at = 0;
  let shown = null; // the step whose findings are shown
  let jobs = Promise.resolve();
  let typing;

  class Refusal extends Error {}

  const onScreen = () => ({ ...steps[at], text: editor.area.value });
  const isEdited = () => editor.area.value !== steps[at].text;
  const isStale = () => !shown || shown.text !== editor.area.value || shown.file !== steps[at].file;
  const button = (action) => form.querySelector(`[data-do="${action}"]`);
  const safeFixes = () => [...checked.querySelectorAll('[data-fix="safe"]:not([data-refused], :has(.withheld))')];

  function addStep(change = {}) {
    // An edit by hand is a step of its own, so that Undo takes back one thing.
    for (const step of [onScreen(), { ...onScreen(), ...change }]) {
      if (Object.keys(step).some((name) => step[name] !== steps[at][name])) steps.splice(++at, Infinity, step);
    }
    showStep();
  }

  function showStep() {
    if (isEdited()) {
      const { scrollTop } = editor.area;
      editor.setText(steps[at].text);
      editor.area.scrollTop = scrollTop;
    }
    refresh();
  }

  // Findings can be acted on only while they are those of the text.
  function refresh() {
    const { file } = steps[at];
    checked.disabled = isStale() || form.ariaBusy === "true";
    checked.classList.toggle("stale", isStale());
    status.classList.toggle("stale", isStale());
    button("undo").disabled = at === 0 && !isEdited();
    button("redo").disabled = at === steps.length - 1 || isEdited();
    formOfFile.hidden = !file;
    formOfFile.querySelector("b").textContent = file?.name;
    const all = document.getElementById("all-safe");
    if (all) all.querySelector("span").textContent = safeFixes().length;
    if (all) all.hidden = !safeFixes().length;
  }

  function say(content, className = "") {
    status.replaceChildren(content);
    status.className = className;
  }

  // One job runs at a time, so each starts from what the last has left on the screen.
  function run(job) {
    jobs = jobs.then(async () => {
      const started = Date.now();
      const timer = setInterval(() => (status.dataset.seconds = Math.round((Date.now() - started) / 1000)), 1000);
      form.ariaBusy = "true";
      say(words.working, "working");
      refresh();
      try {
        await job();
        say(shown?.outcome ?? "");
      } catch (error) {
        say(error instanceof Refusal ? error.message : document.body.dataset.failed, "refused");
      }
      clearInterval(timer);
      delete status.dataset.seconds;
      form.ariaBusy = "false";
      refresh();
    });
    return jobs;
  }

  async function ask({ text, file, refused }, more) {
    if (text?.trim() === "") throw new Refusal(words.empty);
    if (new Blob([text]).size > words.mostBytes) throw new Refusal(words.tooLarge);
    const body = JSON.stringify({ text, file: file?.content, refused: refused.map((each) => JSON.parse(each)), ...more });
    const response = await fetch(form.action, { method: "POST", body });
    if (!response.ok) throw new Refusal(await response.text());
    return response;
  }

  function showFindings(page) {
    checked.innerHTML = page;
    shown = { ...steps[at], outcome: checked.querySelector(".outcome") };
    shown.outcome.remove();
    // Leaving the page would lose the work.
    for (const link of checked.querySelectorAll("a")) link.target = "_blank";
    const lines = form.querySelector(".lines").children;
    for (const line of lines) line.removeAttribute("data-finding");
    for (const { dataset } of checked.querySelectorAll("[data-line]")) lines[dataset.line - 1]?.setAttribute("data-finding", "");
  }

  async function check() {
    addStep();
    const step = steps[at];
    if (!step.text.trim()) {
      checked.replaceChildren();
      shown = null;
      return;
    }
    const { page } = await (await ask(step)).json();
    if (step === steps[at] && !isEdited()) showFindings(page);
  }

  async function open(file) {
    if (file.size > words.mostBytes) throw new Refusal(words.tooLarge);
    const bytes = new Uint8Array(await file.arrayBuffer().catch(() => Promise.reject(new Refusal(words.unreadable))));
    if (!bytes.length) throw new Refusal(words.empty);
    const content = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    const step = { file: { name: file.name, content }, refused: [] };
    const { text, page, member } = await (await ask(step)).json();
    // The server gives records back unpacked.
    step.file.name = member ?? file.name.replace(/\.(gz|bz2|xz)$/i, "");
    addStep({ ...step, text });
    showFindings(page);
  }

  // If the text is edited meanwhile, the edit stays and the answer is dropped.
  async function askAbout(findings, more) {
    const step = steps[at];
    if (isStale() || !findings.every((each) => each.isConnected)) return null;
    const accepted = findings.map(({ dataset }) => Number(dataset.rank));
    const answer = await (await ask(step, { accepted, ...more })).json();
    return step === steps[at] && !isEdited() ? answer : null;
  }

  async function accept(findings, unsafe) {
    const place = [...checked.querySelectorAll(".finding")].indexOf(findings[0]);
    await run(async () => {
      const answer = await askAbout(findings, { answer: "fixed", unsafe });
      if (!answer) return;
      addStep({ text: answer.text });
      showFindings(answer.page);
    });
    const next = [...checked.querySelectorAll(".finding")].slice(0, place + 1).at(-1);
    if (document.activeElement !== editor.area) (next ?? button("download")).focus({ preventScroll: true });
  }

  function decide(finding, isRefused) {
    const others = steps[at].refused.filter((each) => each !== finding.dataset.refusal);
    finding.toggleAttribute("data-refused", isRefused);
    addStep({ refused: isRefused ? [...others, finding.dataset.refusal] : others });
    finding.focus({ preventScroll: true });
  }

  function move(by) {
    addStep();
    if (steps[at + by]) at += by;
    showStep();
    return check();
  }

  async function save(answer, suffix) {
    const step = onScreen();
    const href = URL.createObjectURL(await (await ask(step, { answer })).blob());
    const name = step.file?.name ?? "records.txt";
    const [, stem, extension = ""] = name.match(/^(.*?)(\.[^.]*)?$/s);
    element("a", { href, download: stem + (suffix ?? `-${words.mended}${extension}`) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const actions = {
    undo: () => run(() => move(-1)),
    redo: () => run(() => move(1)),
    download: () => run(() => save("records")),
    convert: (_, { answer, extension }) => run(() => save(answer, `.${extension}`)),
    choose: () => chooser.click(),
    asText: () => run(() => (addStep({ file: null }), check())),
    accept: (finding) => accept([finding], true),
    acceptSafe: () => accept(safeFixes(), false),
    refuse: (finding) => decide(finding, true),
    reconsider: (finding) => decide(finding, false),
    point(_, { line }) {
      editor.pointAt(Number(line));
      editor.area.scrollIntoView({ block: "nearest" });
    },
    async show(finding) {
      await run(async () => {
        const answer = await askAbout([finding], { answer: "offer" });
        if (answer) finding.querySelector('[data-do="show"]').outerHTML = answer.page;
      });
      finding.focus({ preventScroll: true });
    },
  };

  form.addEventListener("click", ({ target }) => {
    const data = target.closest("[data-do]")?.dataset;
    if (data) actions[data.do](target.closest(".finding"), data);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run(editor.area.value.trim() ? check : () => Promise.reject(new Refusal(words.empty)));
  });
  // Nothing is sent before the first check is asked for. After it, the findings follow the text.
  editor.area.addEventListener("input", () => {
    refresh();
    clearTimeout(typing);
    if (form.ariaBusy) typing = setTimeout(() => isStale() && run(check), PAUSE_IN_TYPING);
  });
  chooser.addEventListener("change", () => {
    const [file] = chooser.files;
    if (file) run(() => open(file).finally(() => (chooser.value = "")));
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
    const [file, another] = event.dataTransfer.files;
    run(() => (another ? Promise.reject(new Refusal(words.several)) : open(file)));
  });

  // The records stay in this tab, and only until the other page has opened.
  document.querySelector(".other-language").addEventListener("click", () => {
    sessionStorage.setItem(HANDED_OVER, JSON.stringify(onScreen()));
  });
  const handedOver = JSON.parse(sessionStorage.getItem(HANDED_OVER));
  sessionStorage.removeItem(HANDED_OVER);
  if (handedOver?.text) {
    steps = [handedOver];
    showStep();
    run(check);
  }
}
