"""Gives each finding its record: the place in the input, the field, the tags and the remedy."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.writing import WRITINGS, tags_of
from rameau_skos._marc.shown_fields import ShownField, field_text
from rameau_skos._validation import advice
from rameau_skos._validation.faulty_fields import fault_of
from rameau_skos._validation.findings import Field, Finding
from rameau_skos._validation.remedies import REMEDIES, Case
from rameau_skos._validation.rules import Rule
from rameau_skos._vocabulary.graph import Graph


def located(findings: list[Finding], rules: Iterable[Rule], graph: Graph) -> Iterator[Finding]:
    by_id = {rule.id: rule for rule in rules}
    places = graph.origins(f.focus for f in findings if isinstance(f._details.result.focus, str))
    for focus, group in groupby(sorted(findings, key=lambda f: f.focus), lambda f: f.focus):
        origin, number = places.get(focus, (None, None))
        file, position, line, _ = origin or Origin("")
        catalogued = graph.catalogued(focus)
        for unplaced in group:
            finding = replace(
                unplaced, number=number, file=file or None, record=position, line=line
            )
            rule = by_id[finding.rule]
            if catalogued:
                finding = _with_field(finding, rule, catalogued, graph)
            if catalogued and rule.is_builtin:
                finding = _with_remedy(finding, catalogued, graph)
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
    return replace(finding, field=public_field(shown) if shown else None, _details=details)


def _with_remedy(finding: Finding, catalogued: Catalogued, graph: Graph) -> Finding:
    remedy, writing = REMEDIES.get(finding.rule), WRITINGS.get(catalogued.authority.dialect)
    if not (remedy and writing):
        return finding
    edits = tuple(remedy(Case(finding, *catalogued, writing, graph)))
    suggestion = field_text(edits[0].field) if len(edits) == 1 and edits[0].field else None
    return replace(finding, suggestion=suggestion, _details=finding._details._replace(edits=edits))


def _tags(finding: Finding, rule: Rule, catalogued: Catalogued | None) -> Mapping[str, str]:
    if catalogued:
        return tags_of(catalogued.authority.dialect, catalogued.record)
    dialect = finding._details.dialect
    return tags_of(dialect) if dialect else advice.default_tags(rule.group)


def _with_tags(finding: Finding, tags: Mapping[str, str]) -> Finding:
    value, result = finding.value, finding._details.result
    if value and " = " in value and (name := advice.coded_name(value) or "") in tags:
        value = f"{tags[name]} = {value.partition(' = ')[2]}"
    elif "{" not in finding.message:
        return finding
    messages = tuple((language, advice.with_tags(text, tags)) for language, text in result.messages)
    return replace(
        finding,
        value=value,
        message=advice.with_tags(finding.message, tags),
        _details=finding._details._replace(result=result._replace(messages=messages)),
    )
