// Reads a typed identifier for the static site, as _model/identifiers.py does for the server.
"use strict";

const identifiers = (() => {
  const BNF_PREFIX = /^(?:bnf ?:|\(FrPBN\)) ?/i;
  const IDREF_PREFIX = /^\(?(?:ppn|idref|sudoc)\)?[ :]*/i;
  const LC_PREFIX = /^(?:lcsh:|lcnaf:|\(DLC\)) ?/i;
  const BNF_PAGE = /^(?:https?:\/\/)?data\.bnf\.fr\/(?:[a-z]{2}\/)?(\d{8})(?:[/#?]\S*)?$/;
  const IDREF_PAGE = /^(?:https?:\/\/)?(?:www\.)?(?:idref|sudoc)\.fr\/(\d{8}[\dXx])(?:\/id)?\/?$/;
  const LC_PAGE = /^(?:https?:\/\/)?id\.loc\.gov\/(?:authorities|rwo)\/(?:subjects\/|names\/|agents\/)?(\w+)(?:\.html|#concept)?\/?$/;
  const GND_PAGE = /^(?:https?:\/\/)?d-nb\.info\/gnd\/(\d+-?[\dX])\/?$/;
  const BNF_SPELLING = /^(?:(?:FRBNF\s*)?(\d{8})|FRBNF\s*(\d{8})[\dX]|(?:\S*ark:\/?12148\/)?cb(\d{8})[\da-z](?:[/#?.]\S*)?)$/i;
  const LCCN = /^(sh|n[bor]?)(?:(\d{8}|\d{10})|((?:\d\d){1,2})-(\d{1,6}))(?:\/.*)?$/;
  const NUMBER_AND_CHECK = /^\d{8}[\da-z]$/i;

  const weighted = (digits, weight) => [...digits.slice(0, 8)].reduce((sum, digit, rank) => sum + digit * weight(rank), 0);
  // Each takes eight digits and a check character.
  const fitsFrbnf = (text) => text[8].toUpperCase() === "0123456789X"[weighted(text, (rank) => rank + 1) % 11];
  const fitsPpn = (text) => text[8].toUpperCase() === "0X987654321"[weighted(text, (rank) => 9 - rank) % 11];
  const fitsArk = (text) =>
    text[8].toLowerCase() === "0123456789bcdfghjkmnpqrstvwxz"[(31 + weighted(text, (rank) => rank + 3)) % 29];

  const unbracketed = (text) => text.trim().replace(/^<(.*)>$/s, "$1").trim();
  const idrefKey = (ppn) => NUMBER_AND_CHECK.test(ppn) && fitsPpn(ppn) && `idref:${ppn.toUpperCase()}`;

  function lcKey(text) {
    const [, prefix, digits, year, serial] = text.replaceAll(" ", "").toLowerCase().match(LCCN) ?? [];
    return prefix && `${prefix === "sh" ? "lcsh" : "lcnaf"}:${prefix}${digits ?? year + serial.padStart(6, "0")}`;
  }

  function hasWrongCheck(text) {
    const ark = text.match(/cb(\d{8}[\da-z])/i);
    if (ark) return !fitsArk(ark[1]);
    const frbnf = text.replace(/\s/g, "").match(/FRBNF(\d{8}[\dX])/i);
    return Boolean(frbnf) && !fitsFrbnf(frbnf[1]);
  }

  function typedKey(text) {
    const bnf = text.match(BNF_PAGE) ?? text.replace(BNF_PREFIX, "").match(BNF_SPELLING);
    if (bnf) return `bnf:${bnf.slice(1).join("")}`;
    const gnd = text.match(GND_PAGE);
    if (gnd) return `gnd:${gnd[1]}`;
    return (
      idrefKey(text.match(IDREF_PAGE)?.[1] ?? text.replace(IDREF_PREFIX, "")) ||
      lcKey(text.match(LC_PAGE)?.[1] ?? text.replace(LC_PREFIX, ""))
    );
  }

  function possibleKeys(text) {
    if (hasWrongCheck(text)) return [];
    const digits = text.replace(BNF_PREFIX, "");
    const ppn = text.replace(IDREF_PREFIX, "");
    return [
      typedKey(text),
      NUMBER_AND_CHECK.test(digits) && (fitsFrbnf(digits) || fitsArk(digits)) && `bnf:${digits.slice(0, 8)}`,
      /^\d{6,7}[\dX]$/i.test(ppn) && idrefKey(ppn.padStart(9, "0")),
    ].filter(Boolean);
  }

  function isMistyped(text) {
    const hasCheck = IDREF_PAGE.test(text) || NUMBER_AND_CHECK.test(text.replace(BNF_PREFIX, "").replace(IDREF_PREFIX, ""));
    return hasCheck ? !possibleKeys(text).length : hasWrongCheck(text);
  }

  return { unbracketed, possibleKeys, isMistyped };
})();
