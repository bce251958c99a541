"""Turns the faults of concepts into findings, with their place, their field and their remedy."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc import shown_fields
from rameau_skos._marc.dialects.marks import plain_value
from rameau_skos._marc.dialects.values import may_be_a_note
from rameau_skos._marc.dialects.writing import WRITINGS, tags_of
from rameau_skos._marc.records import Record
from rameau_skos._marc.shown_fields import Mark, ShownField, field_text
from rameau_skos._model.authority import CONFIDENTIAL, Authority, FieldValue
from rameau_skos._model.spelling import clean
from rameau_skos._rdf.terms import SKOS
from rameau_skos._shacl.shapes import text_of
from rameau_skos._support.gathering import grouped
from rameau_skos._validation.faults import worded
from rameau_skos._validation.findings import Fault, Finding, Focus, Remedy, finding_of
from rameau_skos._validation.remedies import records, skos
from rameau_skos._validation.remedies.faulty_record import FaultyRecord
from rameau_skos._validation.rules import ShapeRule
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.graph import Graph

_RECORDS_AT_HAND = 64  # so that a hub is not read again for each record that links to it


class _FaultyField(NamedTuple):
    shown: ShownField | None = None
    rank: int | None = None  # None for the leader and the control fields
    target: str | None = None  # the URI that the field links to


class _ReadField(NamedTuple):
    """A field, as the dialect has read it."""

    rank: int
    kinds: tuple[str, ...]  # the names that `rs:concerns` can give it
    text: str
    target: str | None = None


class _Fields:
    """The fields of a record, indexed once for all its findings, of which a hub has thousands."""

    def __init__(self, catalogued: Catalogued, graph: Graph) -> None:
        self.catalogued, self.graph = catalogued, graph

    @cached_property
    def read(self) -> list[_ReadField]:
        authority, record = self.catalogued
        return list(_fields_read(authority, record, self.graph)) if record else []

    @cached_property
    def by_rank(self) -> dict[int, _ReadField]:
        return {field.rank: field for field in reversed(self.read)}

    @cached_property
    def by_words(self) -> dict[str | None, list[_ReadField]]:
        return grouped((words, each) for each in self.read for words in {each.text, each.target})

    @cached_property
    def occurrences(self) -> list[int]:
        record = self.catalogued.record
        return shown_fields.occurrences(record) if record else []


def located(
    faults: list[Fault], rules: Iterable[ShapeRule], graph: Graph, language: str
) -> Iterator[Finding]:
    """Yield the finding of each fault, a concept at a time so that its record is read once."""
    by_id = {rule.id: rule for rule in rules}
    by_focus = grouped((text_of(fault.result.focus), fault) for fault in faults)
    origins = graph.origins(f.result.focus for f in faults if isinstance(f.result.focus, str))
    in_cycles = {text_of(fault.result.focus) for fault in faults if fault.cycle}

    record_of = lru_cache(_RECORDS_AT_HAND)(graph.catalogued)

    def without_record(fault: Fault, rule: ShapeRule, focus: Focus) -> Finding:
        tags = tags_of(fault.dialect) if fault.dialect else None
        is_skos = rule.is_builtin and not graph.summary.converted
        fix = skos.safety_of(rule.id, fault.result) if is_skos else None
        return finding_of(worded(fault, rule, language, tags), focus, fix=fix)

    def in_record(fault: Fault, rule: ShapeRule, focus: Focus, fields: _Fields) -> Finding:
        authority, record = catalogued = fields.catalogued
        shown, rank, target = _faulty_field(fault, rule, fields)
        fault = replace(fault, rank=rank, other=target or fault.other)
        subfield = shown.subfield if shown else None
        faulty = FaultyRecord(fault, subfield, catalogued, graph, in_cycles, record_of)
        remedy = records.remedy_for(rule, faulty)
        # A link has the tag of its target's kind.
        named = faulty.other if Trait.ASKS_FOR_LINK_BACK in rule.traits else None
        tags = tags_of(authority.dialect, record, (named or catalogued).authority.heading)
        return finding_of(
            worded(fault, rule, language, tags),
            focus,
            shown,
            remedy=remedy,
            suggestion=_suggestion(remedy, catalogued) if remedy else None,
            fix=remedy.safety if remedy and record else None,
        )

    for uri in sorted(by_focus):
        origin, number = origins.get(uri, (None, None))
        file, position, line, _ = origin or Origin("")
        catalogued = record_of(uri)
        fields = _Fields(catalogued, graph) if catalogued else None
        for fault in by_focus[uri]:
            focus = Focus(uri, fault.label, number, file or None, position, line)
            if fields:
                yield in_record(fault, by_id[fault.rule], focus, fields)
            else:
                yield without_record(fault, by_id[fault.rule], focus)


def _suggestion(remedy: Remedy, catalogued: Catalogued) -> str | None:
    """Return the field that a remedy writes, if it is the only one and anyone may read it."""
    field = remedy.edits[0].field if len(remedy.edits) == 1 else None
    return field_text(field) if field and field.tag not in confidential_tags(catalogued) else None


def confidential_tags(catalogued: Catalogued) -> set[str]:
    """Return the tags of a record's confidential notes, and of unread fields that may be such."""
    authority, record = catalogued
    if not record:
        return set()
    notes = (note for note in authority.notes if note.kind in CONFIDENTIAL)
    unread = {tag for tag in authority.unmapped if may_be_a_note(tag)}
    return unread | {record.fields[note.rank].tag for note in notes}


def _faulty_field(fault: Fault, rule: ShapeRule, fields: _Fields) -> _FaultyField:
    """Find the field at fault, by the annotations of the rule's shape.

    `rs:concerns` names kinds of field (see `_fields_read`), or a coded value such as "headUse".
    With "tag", "recordNumber" or "position", the value itself names the field. `rs:marks` names
    the kind of subfield, and `rs:pointsAt` gives the words to look for if there is no value.
    """
    authority, record = fields.catalogued
    concerns, value = rule.annotation("concerns"), fault.value
    if not record:
        keys = [link.target for link in authority.links if link.heading.label == value]
        return _FaultyField(target=fields.graph.iri_of(keys[0]) if keys and keys[0] else None)
    if "tag" in concerns and value:
        return _with_tag(fields, record, value)
    if "recordNumber" in concerns:
        tags = (tag for tag, text in record.controls if "".join(text.split()) == value)
        return _FaultyField(shown_fields.control_field(record, next(tags, "")))
    writing = WRITINGS.get(authority.dialect)
    for name in [fault.coded.name] if fault.coded else concerns:
        if writing and (place := writing.coded_place(name, record)):
            return _FaultyField(shown_fields.coded_value(record, place))

    words = [*filter(None, (value, fault.value_label))] if value else rule.annotation("pointsAt")
    if fault.rank is None and (mapped := _mapped_value(fault, rule, fields)):
        # With no rank, since our fixes know nothing of such a field.
        if not mapped.place:
            return _FaultyField(shown_fields.control_field(record, mapped.tag))
        return _FaultyField(_shown(fields, record, mapped.place[0], Mark(mapped.place[1])))
    if fault.rank is not None:
        field = fields.by_rank.get(fault.rank)
    else:
        # A user's shape need not say what it concerns.
        kinds = set(concerns or ([] if rule.is_builtin or not value else ["any"]))
        field = _best_match(fields, kinds, words, record)
    if not field:
        return _FaultyField()
    codes = [writing.SUBFIELD_CODES.get(name) for name in rule.annotation("marks") if writing]
    shown = _shown(fields, record, field.rank, _mark(record, field, words, codes))
    return _FaultyField(shown, field.rank, field.target)


def _mapped_value(fault: Fault, rule: ShapeRule, fields: _Fields) -> FieldValue | None:
    """Return the value of a mapped field that a fault is about, by its path or else by its text."""
    authority = fields.catalogued.authority
    # Of what a field can be mapped to, our rules read only SKOS.
    values = [v for v in authority.values if not rule.is_builtin or v.predicate.startswith(SKOS)]
    on_path = [value for value in values if value.predicate == fault.result.path]
    if fault.value is None:
        return on_path[-1] if on_path and not rule.is_builtin else None
    if not values or (fault.value in fields.by_words and (rule.is_builtin or not on_path)):
        return None
    return next((value for value in on_path or values if value.text == fault.value), None)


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


def _best_match(
    of_record: _Fields, wanted: set[str], words: list[str], record: Record
) -> _ReadField | None:
    """Return the field of a wanted kind that is these words, or else the first that has them."""
    exact = dict.fromkeys(field for text in words for field in of_record.by_words.get(text, ()))
    if found := [field for field in exact if not wanted.isdisjoint(field.kinds)]:
        # Of several that are the same, the last is the repeat.
        kinds = Counter(field.kinds for field in found)
        return max(found, key=lambda field: (kinds[field.kinds] > 1, field.rank))
    fields = [field for field in of_record.read if not wanted.isdisjoint(field.kinds)]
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


def _with_tag(fields: _Fields, record: Record, value: str) -> _FaultyField:
    """Find the first field that has this tag, or the first empty subfield, such as "610 $a"."""
    for rank, field in enumerate(record.fields):
        if field.tag == value:
            shown = _shown(fields, record, rank, Mark())
            start = shown.text.find(value)
            return _FaultyField(shown._replace(span=(start, start + len(value))), rank)
        for position, (code, text) in enumerate(field.subfields):
            if f"{field.tag} ${code}" == value and not plain_value(text):
                return _FaultyField(_shown(fields, record, rank, Mark(position)), rank)
    return _FaultyField()


def _shown(fields: _Fields, record: Record, rank: int, mark: Mark) -> ShownField:
    """Show a data field, or only the tag of a confidential note."""
    authority = fields.catalogued.authority
    shown = shown_fields.placed_field(record, rank, fields.occurrences[rank]).shown(mark)
    is_unread_note = shown.tag in authority.unmapped and may_be_a_note(shown.tag)
    if is_unread_note or any(n.rank == rank and n.kind in CONFIDENTIAL for n in authority.notes):
        return shown._replace(text=f"{shown.tag} …", span=None)
    return shown
