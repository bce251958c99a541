"""Gives each finding its record: the place in the input, the field, the tags and the remedy."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.values import may_be_a_note
from rameau_skos._marc.dialects.writing import tags_of
from rameau_skos._marc.shown_fields import ShownField, field_text
from rameau_skos._model.authority import CONFIDENTIAL
from rameau_skos._validation import advice
from rameau_skos._validation.faulty_fields import fault_of
from rameau_skos._validation.findings import Field, Finding, changed
from rameau_skos._validation.remedies import records, skos
from rameau_skos._validation.rules import Rule
from rameau_skos._vocabulary.graph import Graph


def located(findings: list[Finding], rules: Iterable[Rule], graph: Graph) -> Iterator[Finding]:
    by_id = {rule.id: rule for rule in rules}
    places = graph.origins(f.focus for f in findings if isinstance(f._details.result.focus, str))
    in_cycles = {finding.focus for finding in findings if finding.cycle}
    for focus, group in groupby(sorted(findings, key=lambda f: f.focus), lambda f: f.focus):
        origin, number = places.get(focus, (None, None))
        file, position, line, _ = origin or Origin("")
        catalogued = graph.catalogued(focus)
        for unplaced in group:
            rule = by_id[unplaced.rule]
            is_skos = rule.is_builtin and not graph.summary.converted
            safety = skos.safety_of(rule.id, unplaced._details.result) if is_skos else None
            finding = changed(
                unplaced, number=number, file=file or None, record=position, line=line, fix=safety
            )
            if catalogued:
                finding = _with_field(finding, rule, catalogued, graph)
            if catalogued and rule.is_builtin:
                finding = _with_remedy(finding, catalogued, graph, in_cycles)
            yield (
                _with_tags(finding, _tags(finding, rule, catalogued))
                if rule.is_builtin
                else finding
            )


def public_field(shown: ShownField) -> Field:
    tag, occurrence, subfield, text, line, mark = shown
    return Field(
        tag=tag, occurrence=occurrence, subfield=subfield, text=text, line=line, _mark=mark
    )


def _with_field(finding: Finding, rule: Rule, catalogued: Catalogued, graph: Graph) -> Finding:
    authority, record = catalogued
    shown, rank, target = fault_of(finding, rule, authority, record, graph)
    details = finding._details._replace(rank=rank, other=target or finding._details.other)
    return changed(finding, field=public_field(shown) if shown else None, _details=details)


def _with_remedy(
    finding: Finding, catalogued: Catalogued, graph: Graph, in_cycles: set[str]
) -> Finding:
    if not (remedy := records.remedy_for(finding, catalogued, graph, in_cycles)):
        return finding
    field = remedy.edits[0].field if len(remedy.edits) == 1 else None
    is_shown = field and field.tag not in confidential_tags(catalogued)
    return changed(
        finding,
        suggestion=field_text(field) if field and is_shown else None,
        fix=remedy.safety if catalogued.record else None,
        _details=finding._details._replace(remedy=remedy),
    )


def confidential_tags(catalogued: Catalogued) -> set[str]:
    authority, record = catalogued
    notes = (note for note in authority.notes if note.kind in CONFIDENTIAL)
    if not record:
        return set()
    unread = {tag for tag in authority.unmapped if may_be_a_note(tag)}
    return unread | {record.fields[note.rank].tag for note in notes}


def located_in_skos(finding: Finding, rule: Rule, file: str | None) -> Finding:
    """For a graph that is in memory, and so has no lines."""
    safety = skos.safety_of(finding.rule, finding._details.result)
    return _with_tags(changed(finding, file=file, fix=safety), _tags(finding, rule, None))


def _tags(finding: Finding, rule: Rule, catalogued: Catalogued | None) -> Mapping[str, str]:
    if catalogued:
        return tags_of(catalogued.authority.dialect, catalogued.record)
    dialect = finding._details.dialect
    return tags_of(dialect) if dialect else rule.default_tags


def _with_tags(finding: Finding, tags: Mapping[str, str]) -> Finding:
    value, result = finding.value, finding._details.result
    if value and " = " in value and (name := advice.coded_name(value) or "") in tags:
        value = f"{tags[name]} = {value.partition(' = ')[2]}"
    elif "{" not in finding.message:
        return finding
    messages = tuple((language, advice.with_tags(text, tags)) for language, text in result.messages)
    return changed(
        finding,
        value=value,
        message=advice.with_tags(finding.message, tags),
        _details=finding._details._replace(result=result._replace(messages=messages)),
    )
