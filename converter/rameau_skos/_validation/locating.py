"""Turns the faults of concepts into findings, with their place, their field and their remedy."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.values import may_be_a_note
from rameau_skos._marc.dialects.writing import tags_of
from rameau_skos._marc.shown_fields import field_text
from rameau_skos._model.authority import CONFIDENTIAL
from rameau_skos._validation.faults import worded
from rameau_skos._validation.faulty_fields import faulty_field
from rameau_skos._validation.findings import Fault, Finding, Focus, Remedy, finding_of
from rameau_skos._validation.remedies import records, skos
from rameau_skos._validation.remedies.faulty_record import FaultyRecord
from rameau_skos._validation.rules import Rule, text_of
from rameau_skos._vocabulary.graph import Graph


def located(
    faults: list[Fault], rules: Iterable[Rule], graph: Graph, language: str
) -> Iterator[Finding]:
    """Yield the finding of each fault, a concept at a time so that its record is read once."""
    by_id = {rule.id: rule for rule in rules}
    by_focus: dict[str, list[Fault]] = {}
    for fault in faults:
        by_focus.setdefault(text_of(fault.result.focus), []).append(fault)
    origins = graph.origins(f.result.focus for f in faults if isinstance(f.result.focus, str))
    in_cycles = {text_of(fault.result.focus) for fault in faults if fault.cycle}

    def without_record(fault: Fault, rule: Rule, focus: Focus) -> Finding:
        tags = tags_of(fault.dialect) if fault.dialect else None
        is_skos = rule.is_builtin and not graph.summary.converted
        fix = skos.safety_of(rule.id, fault.result) if is_skos else None
        return finding_of(worded(fault, rule, language, tags), focus, fix=fix)

    def in_record(fault: Fault, rule: Rule, focus: Focus, catalogued: Catalogued) -> Finding:
        authority, record = catalogued
        shown, rank, target = faulty_field(fault, rule, catalogued, graph)
        fault = replace(fault, rank=rank, other=target or fault.other)
        subfield = shown.subfield if shown else None
        faulty = FaultyRecord(fault, subfield, authority, record, graph, in_cycles)
        remedy = records.remedy_for(rule, faulty)
        return finding_of(
            worded(fault, rule, language, tags_of(authority.dialect, record)),
            focus,
            shown,
            remedy=remedy,
            suggestion=_suggestion(remedy, catalogued) if remedy else None,
            fix=remedy.safety if remedy and record else None,
        )

    for uri in sorted(by_focus):
        origin, number = origins.get(uri, (None, None))
        file, position, line, _ = origin or Origin("")
        catalogued = graph.catalogued(uri)
        for fault in by_focus[uri]:
            focus = Focus(uri, fault.label, number, file or None, position, line)
            if catalogued:
                yield in_record(fault, by_id[fault.rule], focus, catalogued)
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
