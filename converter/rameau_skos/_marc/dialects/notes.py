"""Notes, sources and equivalents, as several dialects spell them."""

import re

from rameau_skos._marc.dialects.values import Subfields, first, values
from rameau_skos._model.authority import Citation, CitedForm, Equivalent, Note, NoteKind

_NO_EQUIVALENT = re.compile(r"pas d['’] ?[ée]quivalent", re.IGNORECASE)
_MAY_SUBDIVIDE = re.compile(r" ?\((?:May|Not) Subd Geog\)", re.IGNORECASE)
_DATE = re.compile(r"\b[0-9]{4}(?:-[0-9]{2,4}){1,2}\b")
_FILE = re.compile(r"[^(,]*?(?= ?[(,]| [0-9]{4}-|$)")


def read_note(
    kind: NoteKind, subfields: Subfields, rank: int, *, as_sentence: bool = False
) -> Note:
    """The subfields are items, which data.bnf.fr joins by ". - ", or else make one sentence."""
    text = ""
    for _, value in subfields:
        if value:
            separator = " " if as_sentence else " - " if text.endswith(".") else ". - "
            text += separator + value if text else value
    citations = _citations(subfields) if kind in ("source", "vainSource") else ()
    return Note(kind, text, citations, rank)


def read_equivalent(subfields: Subfields, rank: int, indicator: str | None) -> Equivalent:
    """$v gives the file, and often the date too. An indicator marks the form cited as free text."""
    heading = " ; ".join(values(subfields, "a"))
    heading = " -- ".join(
        [heading, *(text for code, text in subfields if code in ("x", "y", "z") and text)]
    )
    source = " ; ".join(values(subfields, "v") or values(subfields, "2"))
    date, file = _DATE.search(source), _FILE.match(source)
    is_none = _NO_EQUIVALENT.match(heading)
    return Equivalent(
        None if is_none else _MAY_SUBDIVIDE.sub("", heading).strip() or None,
        file[0] if file else source,
        date[0] if date else first(subfields, "d"),
        tuple(values(subfields, "u")),
        CitedForm(heading, source, indicator.replace(" ", "#")) if indicator else None,
        rank,
    )


def _citations(subfields: Subfields) -> tuple[Citation, ...]:
    """Each $a opens a source, to which the $u and $d after it belong."""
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
            urls += (value,)
        elif code == "d":
            dates += (value,)
        else:
            words = f"{words} {value}" if words else value
    if words or urls or dates:
        citations.append(Citation(words, urls, dates))
    return tuple(citations)
