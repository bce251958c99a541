"""Reads notes, sources and equivalents, which several dialects spell alike."""

import re

from rameau_skos._marc.dialects.values import Subfields, first, values
from rameau_skos._model.authority import Citation, CitedForm, Equivalent, Note, NoteKind

_NO_EQUIVALENT = re.compile(r"pas d['’] ?[ée]quivalent", re.IGNORECASE)
_MAY_SUBDIVIDE = re.compile(r" ?\((?:May|Not) Subd Geog\)", re.IGNORECASE)
_DATE = re.compile(r"\b[0-9]{4}(?:-[0-9]{2,4}){1,2}\b")
_DAY = re.compile(r"[0-9]{4}(-?)(0[1-9]|1[0-2])\1[0-3][0-9]")
_MATCHES = {"1": None, "5": "broadMatch", "6": "narrowMatch"}
_FILE = re.compile(r"[^(,]*?(?= ?[(,]| [0-9]{4}-|$)")


def read_note(
    kind: NoteKind, subfields: Subfields, rank: int, *, as_sentence: bool = False
) -> Note:
    """Join the subfields into one sentence, or as items with ". - ", as data.bnf.fr does."""
    text = ""
    for _, value in subfields:
        if text and value:
            text += " " if as_sentence else " - " if text[-1] == "." else ". - "
        text += value
    citations = _citations(subfields) if kind in ("source", "vainSource") else ()
    return Note(kind, text, citations, rank)


def read_equivalent(
    subfields: Subfields, rank: int, indicator: str, *, is_free_text: bool
) -> Equivalent:
    """Read a heading of another file, which $v names, often with a date.

    Free text is kept as it was cited too. Otherwise the indicator tells how near the heading is.
    """
    # A day in $z is no period of the heading, but that on which the URI stopped being valid.
    heading, has_ended = " ; ".join(values(subfields, "a")), False
    for code, text in subfields:
        if code == "z" and _DAY.fullmatch(text):
            has_ended = True
        elif code in ("x", "y", "z") and text:
            heading += " -- " + text
    source = " ; ".join(values(subfields, "v") or values(subfields, "2"))
    date, file = _DATE.search(source), _FILE.match(source)
    is_none = _NO_EQUIVALENT.match(heading)
    return Equivalent(
        None if is_none else _MAY_SUBDIVIDE.sub("", heading).strip() or None,
        file[0] if file else source,
        date[0] if date else first(subfields, "d"),
        () if has_ended else tuple(dict.fromkeys(values(subfields, "u"))),
        CitedForm(heading, source, indicator.replace(" ", "#")) if is_free_text else None,
        rank,
        "closeMatch" if is_free_text else _MATCHES.get(indicator, "closeMatch"),
    )


def _citations(subfields: Subfields) -> tuple[Citation, ...]:
    """Split a note into its sources: each $a opens one, and the next $u and $d belong to it."""
    citations = []
    words = ""
    urls: tuple[str, ...] = ()
    dates: tuple[str, ...] = ()
    for code, value in subfields:
        if not value:
            continue
        if code == "a" and (words or urls or dates):
            citations.append(Citation(words, urls, dates))
            words, urls, dates = "", (), ()
        if code == "u":
            urls += () if value in urls else (value,)
        elif code == "d":
            dates += () if value in dates else (value,)
        else:
            words = f"{words} {value}" if words else value
    if words or urls or dates:
        citations.append(Citation(words, urls, dates))
    return tuple(citations)
