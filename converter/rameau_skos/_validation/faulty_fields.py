"""Finds the field that a fault is about, and the subfield, from what its rule concerns."""

from collections.abc import Iterator
from typing import NamedTuple

from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc import shown_fields
from rameau_skos._marc.dialects.marks import plain_value
from rameau_skos._marc.dialects.values import may_be_a_note
from rameau_skos._marc.dialects.writing import WRITINGS
from rameau_skos._marc.records import Record
from rameau_skos._marc.shown_fields import Mark, ShownField
from rameau_skos._model.authority import CONFIDENTIAL, Authority
from rameau_skos._model.spelling import clean
from rameau_skos._validation.findings import Fault
from rameau_skos._validation.rules import Rule
from rameau_skos._vocabulary.graph import Graph


class FaultyField(NamedTuple):
    shown: ShownField | None = None
    rank: int | None = None  # None for the leader and the control fields
    target: str | None = None  # the URI that the field links to


class _ReadField(NamedTuple):
    """A field, as the dialect has read it."""

    rank: int
    kinds: tuple[str, ...]  # the names that `rs:concerns` can give it
    text: str
    target: str | None = None


def faulty_field(fault: Fault, rule: Rule, catalogued: Catalogued, graph: Graph) -> FaultyField:
    """Find the field at fault, by the annotations of the rule's shape.

    `rs:concerns` names kinds of field (see `_fields_read`), or a coded value such as "headUse".
    With "tag", "recordNumber" or "position", the value itself names the field. `rs:marks` names
    the kind of subfield, and `rs:pointsAt` gives the words to look for if there is no value.
    """
    authority, record = catalogued
    concerns, value = rule.annotation("concerns"), fault.value
    if not record:
        keys = [link.target for link in authority.links if link.heading.label == value]
        return FaultyField(target=graph.iri_of(keys[0]) if keys and keys[0] else None)
    if "tag" in concerns and value:
        return _with_tag(authority, record, value)
    if "recordNumber" in concerns:
        tags = (tag for tag, text in record.controls if "".join(text.split()) == value)
        return FaultyField(shown_fields.control_field(record, next(tags, "")))
    writing = WRITINGS.get(authority.dialect)
    for name in [fault.coded.name] if fault.coded else concerns:
        if writing and (place := writing.coded_place(name, record)):
            return FaultyField(shown_fields.coded_value(record, place))

    words = [*filter(None, (value, fault.value_label))] if value else rule.annotation("pointsAt")
    fields = list(_fields_read(authority, record, graph))
    if fault.rank is not None:
        field = next((field for field in fields if field.rank == fault.rank), None)
    else:
        # A user's shape need not say what it concerns.
        kinds = set(concerns or ([] if rule.is_builtin or not value else ["any"]))
        field = _best_match([each for each in fields if kinds & set(each.kinds)], words, record)
    if not field:
        return FaultyField()
    codes = [writing.SUBFIELD_CODES.get(name) for name in rule.annotation("marks") if writing]
    shown = _shown(authority, record, field.rank, _mark(record, field, words, codes))
    return FaultyField(shown, field.rank, field.target)


def _fields_read(authority: Authority, record: Record, graph: Graph) -> Iterator[_ReadField]:
    for kind, forms in (("heading", authority.headings), ("variant", authority.variants)):
        yield from (_ReadField(form.rank, (kind,), form.label) for form in forms)
    for parallel in authority.parallels:
        yield _ReadField(parallel.form.rank, ("parallel",), parallel.form.label)
    for link in authority.links:
        target = graph.iri_of(link.target) if link.target else None
        yield _ReadField(link.heading.rank, ("link", link.relation), link.heading.label, target)
    yield from (_ReadField(note.rank, ("note", note.kind), note.text) for note in authority.notes)
    for equivalent in authority.equivalents:
        text = equivalent.cited.heading if equivalent.cited else ""
        yield _ReadField(equivalent.rank, ("equivalent",), text)
    for rank, codes in zip(authority.domain_ranks, authority.domains, strict=True):
        yield _ReadField(rank, ("domain",), ", ".join(sorted(codes)))
    yield from (_ReadField(rank, ("any",), "") for rank in range(len(record.fields)))


def _best_match(fields: list[_ReadField], words: list[str], record: Record) -> _ReadField | None:
    """Return the field that is these words, or else the first one that has them."""
    if found := [field for field in fields if field.text in words or field.target in words]:
        # Of several that are the same, the last is the repeat.
        kinds = [field.kinds for field in found]
        return max(found, key=lambda field: (kinds.count(field.kinds) > 1, field.rank))
    found = [field for field in fields if _subfields_among(record, field.rank, words)]
    found = found or [field for field in fields if any(word in field.text for word in words)]
    if found:
        return found[0]
    # A finding on the heading can name something else, such as another record.
    found = [field for field in fields if not words or "heading" in field.kinds]
    return found[-1] if found else None


def _subfields_among(record: Record, rank: int, words: list[str]) -> list[int]:
    """Return the positions of the subfields that are one of these words."""
    texts = [clean(text) for _, text in record.fields[rank].subfields]
    return [at for at, text in enumerate(texts) if text in words]


def _mark(record: Record, field: _ReadField, words: list[str], codes: list[str | None]) -> Mark:
    """Mark the subfield that has the words, or else the first one with one of these codes."""
    subfields = record.fields[field.rank].subfields
    is_whole = field.text in words and not {"domain", "note"} & set(field.kinds)
    if not is_whole:
        inside = [at for at, (_, text) in enumerate(subfields) if any(w in text for w in words)]
        if positions := _subfields_among(record, field.rank, words) or inside:
            text = subfields[positions[-1]][1]
            return Mark(positions[-1], next((word for word in words if word in text), ""))
    positions = [at for at, (code, _) in enumerate(subfields) if code in codes]
    return Mark(positions[0] if positions else None)


def _with_tag(authority: Authority, record: Record, value: str) -> FaultyField:
    """Find the first field that has this tag, or the first empty subfield, such as "610 $a"."""
    for rank, field in enumerate(record.fields):
        if field.tag == value:
            shown = _shown(authority, record, rank, Mark())
            start = shown.text.find(value)
            return FaultyField(shown._replace(span=(start, start + len(value))), rank)
        for position, (code, text) in enumerate(field.subfields):
            if f"{field.tag} ${code}" == value and not plain_value(text):
                return FaultyField(_shown(authority, record, rank, Mark(position)), rank)
    return FaultyField()


def _shown(authority: Authority, record: Record, rank: int, mark: Mark) -> ShownField:
    """Show a data field, or only the tag of a confidential note."""
    shown = shown_fields.data_field(record, rank, mark)
    is_unread_note = shown.tag in authority.unmapped and may_be_a_note(shown.tag)
    if is_unread_note or any(n.rank == rank and n.kind in CONFIDENTIAL for n in authority.notes):
        return shown._replace(text=f"{shown.tag} …", span=None)
    return shown
