// The browser knows the names of the languages, in both of ours.
const names = new Intl.DisplayNames([document.documentElement.lang], { type: "language" });
for (const label of document.querySelectorAll("[data-language]")) {
  try {
    const name = names.of(label.textContent);
    if (name !== label.textContent) label.textContent = name[0].toUpperCase() + name.slice(1);
  } catch {
    // A tag that it cannot read stays as it is.
  }
}
