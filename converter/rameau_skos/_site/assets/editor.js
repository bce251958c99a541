// A text area with line numbers.
"use strict";

const editor = (() => {
  const area = document.querySelector(".editor textarea");
  const numbers = element("div", { className: "lines", ariaHidden: true });
  area.before(numbers);

  function renumber() {
    const count = area.value.split("\n").length;
    numbers.querySelector(".faulty")?.removeAttribute("class");
    while (numbers.children.length > count) numbers.lastChild.remove();
    for (let line = numbers.children.length + 1; line <= count; line++) numbers.append(element("div", {}, line));
    numbers.scrollTop = area.scrollTop;
  }

  function setText(text) {
    area.value = text;
    renumber();
  }

  // Both count from 1.
  function pointAt(line, column = 1) {
    const lines = area.value.split("\n");
    if (line > lines.length) return;
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    const offset = start + [...lines[line - 1]].slice(0, column - 1).join("").length;
    renumber();
    numbers.children[line - 1].className = "faulty";
    area.focus();
    area.setSelectionRange(offset, offset);
    area.scrollTop = numbers.children[line - 1].offsetTop - area.clientHeight / 2;
  }

  area.addEventListener("input", renumber);
  area.addEventListener("scroll", () => (numbers.scrollTop = area.scrollTop));
  area.form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    area.form.requestSubmit();
  });
  addEventListener("pageshow", renumber);
  renumber();
  return { area, setText, pointAt };
})();
