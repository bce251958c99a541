// Loads each branch of the hierarchy when it is opened.
"use strict";
{
  const { base, failed } = document.body.dataset;
  const tree = document.getElementById("tree");

  async function branch(parent, start) {
    const response = await fetch(`${base}branch?${new URLSearchParams({ id: parent?.dataset.id ?? "", start })}`);
    if (!response.ok) throw new Error(failed);
    const template = Object.assign(document.createElement("template"), { innerHTML: await response.text() });
    for (const row of template.content.querySelectorAll("[data-id]")) {
      if (parent?.closest(`[data-id="${row.dataset.id}"]`) && row.querySelector(".toggle")) {
        row.querySelector(".toggle").remove();
        row.querySelector("small").textContent = `↺ ${tree.dataset.cycle}`;
      }
    }
    return template.content;
  }

  async function toggle(button, row) {
    const opening = button.ariaExpanded !== "true";
    button.ariaExpanded = opening;
    let list = row.querySelector("ul");
    if (list && !list.dataset.failed) {
      list.hidden = !opening;
      return;
    }
    list?.remove();
    if (!opening) return;
    list = row.appendChild(document.createElement("ul"));
    list.append(await branch(row, 0).catch(() => (list.dataset.failed = failed)));
  }

  async function more(button, row) {
    button.disabled = true;
    try {
      const rows = await branch(row.closest("[data-id]"), button.dataset.start);
      const first = rows.querySelector("a");
      row.replaceWith(rows);
      first.focus();
    } catch {
      Object.assign(button, { disabled: false, title: failed });
    }
  }

  tree.addEventListener("click", ({ target }) => {
    if (target.matches(".toggle")) toggle(target, target.parentElement);
    if (target.matches(".more")) more(target, target.parentElement);
  });
}
