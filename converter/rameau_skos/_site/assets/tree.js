// Loads each branch of the hierarchy when it is opened, and keeps the open ones in the address.
"use strict";
{
  const { base, failed } = document.body.dataset;
  const tree = document.getElementById("tree");

  const parentOf = (node) => node.parentElement.closest("[data-id]");
  // A concept can be in several places, so a row is known by the way down to it.
  const pathOf = (row) => (row ? `${pathOf(parentOf(row))}.${row.dataset.id}` : "");

  async function branch(parent, start) {
    const response = await fetch(`${base}branch?${new URLSearchParams({ id: parent?.dataset.id ?? "", start })}`);
    if (!response.ok) throw new Error(failed);
    const template = element("template", { innerHTML: await response.text() });
    for (const row of template.content.querySelectorAll("[data-id]")) {
      if (parent?.closest(`[data-id="${row.dataset.id}"]`) && row.querySelector(".toggle")) {
        row.querySelector(".toggle").remove();
        row.querySelector(".count").textContent = `↺ ${tree.dataset.cycle}`;
      }
    }
    return template.content;
  }

  async function toggle(button) {
    const row = button.parentElement;
    const opening = button.ariaExpanded !== "true";
    button.ariaExpanded = opening;
    let list = row.querySelector("ul");
    if (list && !list.dataset.failed) {
      list.hidden = !opening;
      return;
    }
    list?.remove();
    if (!opening) return;
    list = row.appendChild(element("ul"));
    list.append(await branch(row, 0).catch(() => element("li", {}, (list.dataset.failed = failed))));
  }

  // Returns the first of the new links.
  async function more(button) {
    const list = button.closest("ul");
    button.disabled = true;
    try {
      const rows = await branch(parentOf(button), button.dataset.start);
      const first = rows.querySelector("a");
      button.parentElement.replaceWith(rows);
      list.dataset.lastStart = button.dataset.start;
      return first;
    } catch {
      Object.assign(button, { disabled: false, title: failed });
    }
  }

  function remember() {
    const state = new URLSearchParams();
    for (const list of [tree, ...tree.querySelectorAll("ul")]) {
      if (list.closest("[hidden]")) continue;
      const path = pathOf(parentOf(list));
      if (path || list.dataset.lastStart) state.set(path || ".", list.dataset.lastStart ?? 0);
    }
    keepInAddress(state);
  }

  async function restore(list, state) {
    const lastStart = Number(state.get(pathOf(parentOf(list)) || "."));
    let button;
    while ((button = list.querySelector(":scope > li > .more")) && button.dataset.start <= lastStart) {
      if (!(await more(button))) break;
    }
    const wanted = [...list.querySelectorAll(":scope > li > .toggle")].filter((each) => state.has(pathOf(each.parentElement)));
    await Promise.all(
      wanted.map(async (each) => {
        if (each.ariaExpanded !== "true") await toggle(each);
        await restore(each.parentElement.querySelector("ul"), state);
      }),
    );
  }

  tree.addEventListener("click", async ({ target }) => {
    if (target.matches(".toggle")) {
      toggle(target);
      remember();
    } else if (target.matches(".more")) {
      (await more(target))?.focus();
      remember();
    } else {
      // On the way back, the browser would scroll before the branches are there.
      history.replaceState({ scrollY }, "");
    }
  });
  restore(tree, stateInAddress()).then(() => history.state?.scrollY && scrollTo(0, history.state.scrollY));
}
