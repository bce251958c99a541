// Reads a typed identifier for the static site, with the patterns of _model/identifiers.py.
"use strict";

const identifiers = (() => {
  const compiled = ([name, [source, flags]]) => [name, new RegExp(source, flags)];
  const patterns = Object.fromEntries(Object.entries(tables.patterns).map(compiled));
  const { bnfPrefix, idrefPrefix, idrefPage, numberAndCheck } = patterns;

  const weighted = (digits, weight) => [...digits.slice(0, 8)].reduce((sum, digit, rank) => sum + digit * weight(rank), 0);
  // Each takes eight digits and a check character.
  const fitsFrbnf = (text) => text[8].toUpperCase() === "0123456789X"[weighted(text, (rank) => rank + 1) % 11];
  const fitsPpn = (text) => text[8].toUpperCase() === "0X987654321"[weighted(text, (rank) => 9 - rank) % 11];
  const fitsArk = (text) =>
    text[8].toLowerCase() === "0123456789bcdfghjkmnpqrstvwxz"[(31 + weighted(text, (rank) => rank + 3)) % 29];

  const tidied = (typed) => tables.tidying.reduce((text, [source, to]) => text.replace(new RegExp(source, "gi"), to), typed);
  const idrefKey = (ppn) => numberAndCheck.test(ppn) && fitsPpn(ppn) && `idref:${ppn.toUpperCase()}`;

  function lcKey(text) {
    const [, prefix, number] = text.replaceAll(" ", "").toLowerCase().match(patterns.lccn) ?? [];
    const digits = number?.replace(/-(.*)/, (_, serial) => serial.padStart(6, "0"));
    return prefix && `${prefix === "sh" ? "lcsh" : "lcnaf"}:${prefix}${digits}`;
  }

  function hasWrongCheck(text) {
    const ark = text.match(/cb(\d{8}[\da-z])/i);
    if (ark) return !fitsArk(ark[1]);
    const frbnf = text.replace(/\s/g, "").match(/FRBNF(\d{8}[\dX])/i);
    return Boolean(frbnf) && !fitsFrbnf(frbnf[1]);
  }

  function typedKey(text) {
    const bnf = text.match(patterns.bnfPage) ?? text.replace(bnfPrefix, "").match(patterns.bnfSpelling);
    if (bnf) return `bnf:${bnf.slice(1).join("")}`;
    const { idref, lc, gnd } = (text.includes("://") ? text : `https://${text}`).match(patterns.knownUri)?.groups ?? {};
    if (gnd) return `gnd:${gnd}`;
    return idrefKey(idref ?? text.replace(idrefPrefix, "")) || lcKey(lc ?? text.replace(patterns.lcPrefix, ""));
  }

  // This and the next take a text that is tidied.
  function possibleKeys(text) {
    if (hasWrongCheck(text)) return [];
    const digits = text.replace(bnfPrefix, "");
    const ppn = text.replace(idrefPrefix, "");
    return [
      typedKey(text),
      numberAndCheck.test(digits) && (fitsFrbnf(digits) || fitsArk(digits)) && `bnf:${digits.slice(0, 8)}`,
      patterns.shortenedPpn.test(ppn) && idrefKey(ppn.padStart(9, "0")),
    ].filter(Boolean);
  }

  function isMistyped(text) {
    const hasCheck = idrefPage.test(text) || numberAndCheck.test(text.replace(bnfPrefix, "").replace(idrefPrefix, ""));
    return hasCheck ? !possibleKeys(text).length : hasWrongCheck(text);
  }

  const shortName = (text) => text.match(patterns.ownPage)?.[1];

  return { tidied, possibleKeys, isMistyped, shortName };
})();
