"""Notes, sources and equivalents (2XX, 300, 6XX, 909)."""

import re

from rameau_skos._dialects.values import Subfields, first, values
from rameau_skos._model.authority import Citation, CitedForm, Equivalent, Note, NoteKind
from rameau_skos._model.identifiers import Key, make_key

NOTE_KINDS: dict[str, NoteKind] = {
    "200": "reference",
    "202": "use",
    "300": "seeAlso",
    "600": "information",
    "601": "merger",
    "610": "source",
    "611": "divergence",
    "612": "vainSource",
    "621": "categories",
    "623": "citedIn",
    "909": "validation",
}

_NO_EQUIVALENT = re.compile(r"pas d['’] ?[ée]quivalent", re.IGNORECASE)
_MAY_SUBDIVIDE = re.compile(r" ?\((?:May|Not) Subd Geog\)", re.IGNORECASE)
_DATE = re.compile(r"\b[0-9]{4}-[0-9]{2}(?:-[0-9]{2})?\b")
_FILE = re.compile(r"[^(,]*?(?= ?[(,]| [0-9]{4}-|$)")
# Eight digits alone could be a date, so they need a word before or a check digit after.
_MERGED_NUMBER = re.compile(
    r"(?:NNA|FRBNF|cb|n[°o]|notice) ?:? ?([0-9]{8})|\b([0-9]{8})-[0-9X]\b", re.IGNORECASE
)


def read_note(tag: str, subfields: Subfields) -> Note:
    kind = NOTE_KINDS[tag]
    text = ""
    for _, value in subfields:
        if value:
            # data.bnf.fr joins a note's subfields in this way.
            text += (" - " if text.endswith(".") else ". - " if text else "") + value
    return Note(kind, text, _citations(subfields) if kind in ("source", "vainSource") else ())


def merged_records(note: Note) -> list[Key]:
    return [make_key("bnf", named or keyed) for named, keyed in _MERGED_NUMBER.findall(note.text)]


def read_cited_equivalent(indicator: str, subfields: Subfields) -> Equivalent:
    """620, whose $v gives the file and the date as free text."""
    heading, source = " ; ".join(values(subfields, "a")), " ; ".join(values(subfields, "v"))
    date = _DATE.search(source)
    return Equivalent(
        _equivalent_heading(heading),
        _file(source),
        date[0] if date else first(subfields, "d"),
        tuple(values(subfields, "u")),
        CitedForm(heading, source, indicator.replace(" ", "#")),
    )


def read_equivalent(subfields: Subfields) -> Equivalent:
    """622, which older records fill in like a 620."""
    return read_cited_equivalent(" ", subfields)._replace(cited=None)


def _equivalent_heading(text: str) -> str | None:
    return None if _NO_EQUIVALENT.match(text) else _MAY_SUBDIVIDE.sub("", text).strip() or None


def _file(source: str) -> str:
    match = _FILE.match(source)
    return match[0] if match else source


def _citations(subfields: Subfields) -> tuple[Citation, ...]:
    """Each $a opens a source, to which the $u and $d after it belong."""
    groups: list[Subfields] = []
    for code, value in subfields:
        if value:
            if code == "a" or not groups:
                groups.append([])
            groups[-1].append((code, value))
    return tuple(
        Citation(
            " ".join([value for code, value in group if code not in ("u", "d")]),
            tuple(values(group, "u")),
            tuple(values(group, "d")),
        )
        for group in groups
    )
