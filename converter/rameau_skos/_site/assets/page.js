// What every page needs. These are plain scripts, since a browser loads no module from a disk.
"use strict";

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

// A page keeps its state after the #, which no server sees or limits.
function stateInAddress() {
  return new URLSearchParams(location.hash.slice(1) || location.search);
}

function keepInAddress(state, { isNewStep = false } = {}) {
  const address = location.pathname + (String(state) ? `#${state}` : "");
  if (isNewStep) history.pushState(null, "", address);
  else history.replaceState(history.state, "", address);
  updateLanguageLink();
}

function updateLanguageLink() {
  Object.assign(document.querySelector(".other-language"), { search: location.search, hash: location.hash });
}

{
  updateLanguageLink();
  addEventListener("hashchange", updateLanguageLink);
  // Following this link would replace the state in the address.
  document.querySelector(".skip").addEventListener("click", (event) => {
    event.preventDefault();
    document.getElementById("content").focus();
  });

  // The browser knows the names of languages, which the records give as codes.
  const names = new Intl.DisplayNames(document.documentElement.lang, { type: "language" });
  for (const tag of document.querySelectorAll(".language")) {
    tag.title = tag.textContent;
    try {
      tag.textContent = tag.title === "und" ? "" : names.of(tag.title);
    } catch {
      // A tag that it does not know stays as it is.
    }
  }
}
