"""Finds the field that a finding is about, and the subfield, from what its rule concerns."""

from collections.abc import Iterator
from typing import NamedTuple

from rameau_skos._marc import shown_fields
from rameau_skos._marc.dialects.marks import plain_value
from rameau_skos._marc.dialects.values import may_be_a_note
from rameau_skos._marc.dialects.writing import WRITINGS
from rameau_skos._marc.records import Record
from rameau_skos._marc.shown_fields import ShownField
from rameau_skos._model.authority import CONFIDENTIAL, Authority
from rameau_skos._model.spelling import clean
from rameau_skos._validation.advice import coded_name
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.rules import Rule
from rameau_skos._vocabulary.graph import Graph


class Fault(NamedTuple):
    shown: ShownField | None = None
    rank: int | None = None  # None for the leader and the control fields
    target: str | None = None  # the URI that the field links to


class _Read(NamedTuple):
    """A field, as the dialect has read it."""

    rank: int
    kinds: tuple[str, ...]  # the names that `rs:concerns` can give it
    text: str
    target: str | None = None


def fault_of(
    finding: Finding, rule: Rule, authority: Authority, record: Record | None, graph: Graph
) -> Fault:
    concerns, value = rule.annotation("concerns"), finding._details.usual_value
    if not record:
        keys = [link.target for link in authority.links if link.heading.label == value]
        return Fault(target=graph.iri_of(keys[0]) if keys and keys[0] else None)
    if "tag" in concerns and value:
        return _with_tag(authority, record, value)
    if "recordNumber" in concerns:
        tags = (tag for tag, text in record.controls if "".join(text.split()) == value)
        return Fault(shown_fields.control_field(record, next(tags, "")))
    writing = WRITINGS.get(authority.dialect)
    for name in [coded_name(value or "") or ""] if "position" in concerns else concerns:
        if writing and (place := writing.coded_place(name, record)):
            return Fault(shown_fields.coded_value(record, place))

    words = [*filter(None, (value, finding.value_label))] if value else rule.annotation("pointsAt")
    fields = list(_fields_read(authority, record, graph))
    if (rank := finding._details.rank) is not None:
        field = next((field for field in fields if field.rank == rank), None)
    else:
        # A user's shape need not say what it concerns.
        kinds = set(concerns or ([] if rule.is_builtin or not value else ["any"]))
        field = _best([each for each in fields if kinds & set(each.kinds)], words, record)
    if not field:
        return Fault()
    codes = [writing.SUBFIELD_CODES.get(name) for name in rule.annotation("marks") if writing]
    position, marked = _subfield(record, field, words, codes)
    return Fault(_shown(authority, record, field.rank, position, marked), field.rank, field.target)


def _fields_read(authority: Authority, record: Record, graph: Graph) -> Iterator[_Read]:
    for kind, forms in (("heading", authority.headings), ("variant", authority.variants)):
        yield from (_Read(form.rank, (kind,), form.label) for form in forms)
    for parallel in authority.parallels:
        yield _Read(parallel.form.rank, ("parallel",), parallel.form.label)
    for link in authority.links:
        target = graph.iri_of(link.target) if link.target else None
        yield _Read(link.heading.rank, ("link", link.relation), link.heading.label, target)
    yield from (_Read(note.rank, ("note", note.kind), note.text) for note in authority.notes)
    for equivalent in authority.equivalents:
        text = equivalent.cited.heading if equivalent.cited else ""
        yield _Read(equivalent.rank, ("equivalent",), text)
    for rank, codes in zip(authority.domain_ranks, authority.domains, strict=True):
        yield _Read(rank, ("domain",), ", ".join(sorted(codes)))
    yield from (_Read(rank, ("any",), "") for rank in range(len(record.fields)))


def _best(fields: list[_Read], words: list[str], record: Record) -> _Read | None:
    if found := [field for field in fields if field.text in words or field.target in words]:
        # Of several that are the same, the last is the repeat.
        kinds = [field.kinds for field in found]
        return max(found, key=lambda field: (kinds.count(field.kinds) > 1, field.rank))
    found = [field for field in fields if _holding(record, field.rank, words)]
    found = found or [field for field in fields if any(word in field.text for word in words)]
    if found:
        return found[0]
    # A finding on the heading can name something else, such as another record.
    found = [field for field in fields if not words or "heading" in field.kinds]
    return found[-1] if found else None


def _holding(record: Record, rank: int, words: list[str]) -> list[int]:
    """The positions of the subfields that are one of these words."""
    texts = [clean(text) for _, text in record.fields[rank].subfields]
    return [at for at, text in enumerate(texts) if text in words]


def _subfield(
    record: Record, field: _Read, words: list[str], codes: list[str | None]
) -> tuple[int | None, str]:
    """The position of the subfield to mark, and the words of it."""
    subfields = record.fields[field.rank].subfields
    is_whole = field.text in words and not {"domain", "note"} & set(field.kinds)
    if not is_whole:
        inside = [at for at, (_, text) in enumerate(subfields) if any(w in text for w in words)]
        if positions := _holding(record, field.rank, words) or inside:
            text = subfields[positions[-1]][1]
            return positions[-1], next((word for word in words if word in text), "")
    positions = [at for at, (code, _) in enumerate(subfields) if code in codes]
    return (positions[0] if positions else None), ""


def _with_tag(authority: Authority, record: Record, value: str) -> Fault:
    """The value is a tag, or a tag and the code of an empty subfield."""
    tag, _, code = value.partition(" $")
    for rank, field in enumerate(record.fields):
        if field.tag != tag:
            continue
        if not code:
            shown = _shown(authority, record, rank, None, "")
            start = shown.text.find(tag)
            return Fault(shown._replace(mark=(start, start + len(tag))), rank)
        for position, (each, text) in enumerate(field.subfields):
            if each == code and not plain_value(text):
                return Fault(_shown(authority, record, rank, position, ""), rank)
    return Fault()


def _shown(
    authority: Authority, record: Record, rank: int, position: int | None, words: str
) -> ShownField:
    shown = shown_fields.data_field(record, rank, position, words)
    is_unread_note = shown.tag in authority.unmapped and may_be_a_note(shown.tag)
    if is_unread_note or any(n.rank == rank and n.kind in CONFIDENTIAL for n in authority.notes):
        return shown._replace(text=f"{shown.tag} …", mark=None)
    return shown
