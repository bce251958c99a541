"""The `audit` profile: how each record was typed. It states facts, and the shapes judge them."""

import re
from collections.abc import Iterator
from urllib.parse import quote, unquote

from rameau_skos._mapping import gazetteer, kinds, places
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.record_index import RecordIndex
from rameau_skos._mapping.resource import Resource, once
from rameau_skos._model.authority import CONFIDENTIAL, Authority, Link
from rameau_skos._model.heading import Heading, in_reading_order, spell
from rameau_skos._model.identifiers import Key
from rameau_skos._model.languages import language_tag
from rameau_skos._model.periods import Period, plain_years
from rameau_skos._model.spelling import fold
from rameau_skos._rdf.terms import (
    PROJECT,
    RS,
    SKOS,
    TRUE,
    TYPE,
    Description,
    Literal,
    Statement,
    integer,
)

_CODED = {
    "control_number": "controlNumber",
    "ark": "arkAsTyped",
    "status": "statusCode",
    "linkability": "linkabilityCode",
    "level": "levelCode",
    "created": "createdAsTyped",
    "modified": "modifiedAsTyped",
    "link_type": "linkTypeCode",
    "head_use": "headUseCode",
    "geographic_subdivision": "geographicUseCode",
    "edition": "editionCode",
}
_UNPRINTABLE = re.compile(r"[^ -~]")

Territories = dict[str, tuple[gazetteer.Territory, ...]]  # by IRI


def describe_territories(territories: Territories) -> Iterator[Description]:
    for iri, meanings in sorted(territories.items()):
        statements: list[Statement] = [(TYPE, RS + meaning.kind) for meaning in meanings]
        statements += texts(text=unquote(iri.rpartition("/")[2]), shortForm=meanings[0].short_form)
        yield Description(iri, statements)


def stated_link(relation: str, target: str) -> Statement:
    return f"{RS}states{relation.capitalize()}", target


class Audit:
    def __init__(self, names: Names, index: RecordIndex) -> None:
        self._names = names
        self._index = index
        self._territories: Territories = {}

    def add(self, resource: Resource, authority: Authority) -> None:
        resource.add(RS + "inInput", TRUE)
        if authority.is_deleted:
            return
        for link in authority.links:
            if link.target and not link.relation.endswith("Match"):
                resource.add(*stated_link(link.relation, self._names.target(link.target)))
        _add_notes(resource, authority)
        if authority.is_place and authority.dialect == "unimarc":
            resource.add(TYPE, RS + "UnimarcPlace")
            self._add_parallels(resource, authority)
        if not (authority.is_place and authority.is_rameau):
            return
        resource.add(TYPE, RS + "PlaceAuthority")
        if authority.dialect == "intermarc":
            resource.add(TYPE, RS + "IntermarcPlaceAuthority")
        _add_coded_values(resource, authority)
        self._add_forms(resource, authority)
        _add_equivalents(resource, authority)
        _add_in_order(
            resource,
            "domainField",
            [
                [(RS + "code", Literal(code)) for code in dict.fromkeys(codes) or ("",)]
                for codes in authority.domains
            ],
        )
        for qualifier in authority.heading.head_qualifiers():
            resource.add(RS + "headQualifier", Literal(qualifier))
        if kinds.is_spot_in_town(authority):
            resource.add(RS + "subdivisionNamesPlace", TRUE)
        if authority.variants:
            for base in self._bases(authority):
                resource.add(RS + "derivedFrom", self._names.record(base))
        for link in authority.links:
            resource.add(RS + "link", resource.node("field", self._link(resource, link)))

    def _add_parallels(self, resource: Resource, authority: Authority) -> None:
        resource.statements += texts(ownHeading=authority.heading.label)
        for form, _, target, indicators, _ in authority.parallels:
            statements = texts(
                text=form.label, subfieldCodes=form.subfield_codes, indicator=indicators
            )
            if target:
                statements.append((RS + "parallelTarget", self._names.target(target)))
            resource.add(RS + "parallelForm", resource.node("field", statements))

    def take_territories(self) -> Territories:
        """Those that the headings have named since the last call."""
        named, self._territories = self._territories, {}
        return named

    def _add_forms(self, resource: Resource, authority: Authority) -> None:
        for heading in authority.headings:
            statements = _form(resource, heading) + _subdivisions(heading)
            statements += self._named(heading.head_qualifiers())
            resource.add(RS + "heading", resource.node("field", statements))

        by_tag: dict[str, list[Heading]] = {}
        for variant in authority.variants:
            by_tag.setdefault(variant.tag, []).append(variant)
        for variants in by_tag.values():
            fields = [self._variant(resource, form, len(variants) > 1) for form in variants]
            name = "placeVariant" if variants[0].is_place else "otherVariant"
            _add_in_order(resource, name, fields)

    def _variant(self, resource: Resource, variant: Heading, has_peers: bool) -> list[Statement]:
        statements = _form(resource, variant)
        if " et " in variant.label:
            statements += self._named(variant.head_qualifiers())
        if has_peers:
            # The slash sorts before any word, which puts a bare name before longer ones.
            statements += texts(filingKey=" / ".join(fold(text) for _, text in variant.parts))
        return statements

    def _named(self, qualifiers: list[str]) -> list[Statement]:
        """The listed territories in these qualifiers."""
        statements: list[Statement] = []
        for piece in (piece for qualifier in qualifiers for piece in qualifier.split(", ")):
            for name in [piece] if gazetteer.territories_named(piece) else piece.split(" et "):
                if meanings := gazetteer.territories_named(name):
                    iri = f"{PROJECT}territory/{quote(name, safe='')}"
                    self._territories[iri] = meanings
                    statements.append((RS + "namesTerritory", iri))
        return once(statements)

    def _bases(self, authority: Authority) -> list[Key]:
        """The headings that this one adds a subdivision, a generic term or an area to."""
        heading = authority.heading
        if heading.is_subdivided:
            return list(filter(None, [places.base_of(authority, self._index)]))
        if kinds.is_area(heading.parts[-1].text) and len(heading.parts) > 1:
            base = self._index.concept_labelled(spell(heading.parts[:-1]), authority.key)
            return [base] if base else []
        namesakes = self._index.namesakes(heading.entry) if heading.texts("inversion") else []
        return [key for key, _ in namesakes]

    def _link(self, resource: Resource, link: Link) -> list[Statement]:
        statements: list[Statement] = [(RS + "relation", SKOS + link.relation)]
        if link.target:
            statements.append((RS + "target", self._names.target(link.target)))
        statements += texts(text=link.heading.label, targetTag=link.target_tag)
        if link.relation in ("broader", "narrower"):
            statements += _subdivisions(link.heading)
        if link.relation == "broader":
            statements += _periods(resource, link.heading)
        return statements


def _add_coded_values(resource: Resource, authority: Authority) -> None:
    coded = authority.coded
    resource.statements += texts(
        **{predicate: getattr(coded, name) for name, predicate in _CODED.items()}
    )
    resource.statements += [(RS + "sudocNumber", Literal(ppn)) for ppn in coded.sudoc_numbers]
    resource.statements += [(RS + "emptySubfield", Literal(at)) for at in coded.empty_subfields]


def _form(resource: Resource, form: Heading) -> list[Statement]:
    is_inverted = any(part.kind == "inversion" for part in form.parts)
    coded_form = form.coded_form and _UNPRINTABLE.sub("?", form.coded_form)
    return _periods(resource, form) + texts(
        text=form.label,
        entryText=form.entry,
        subfieldCodes=form.subfield_codes,
        codedForm=coded_form,
        languageCode=form.language_code and _UNPRINTABLE.sub("?", form.language_code),
        languageTag=language_tag(form.language_code, form.label) if form.language_code else None,
        readingName=in_reading_order(form.parts)[0].text if is_inverted else None,
    )


def _subdivisions(heading: Heading) -> list[Statement]:
    if not heading.is_subdivided:
        return []
    return texts(
        headText=spell(heading.components()[0]),
        topicText=" -- ".join(heading.texts("topic")) or None,
        placeText=" -- ".join(heading.texts("place")) or None,
    )


def _periods(resource: Resource, heading: Heading) -> list[Statement]:
    return [(RS + "period", resource.node("field", _period(period))) for period in heading.periods]


def _period(period: Period) -> list[Statement]:
    statements = texts(text=period.text, periodKey=period.key)
    if period.span:
        start, end = period.span
        # As YYYYMMDD, so that one comparison orders years and days alike.
        first = start.year * 10000 + (start.month or 1) * 100 + (start.day or 1)
        last = end.year * 10000 + (end.month or 12) * 100 + (end.day or 31)
        statements += [(RS + "keyStart", integer(first)), (RS + "keyEnd", integer(last))]
    if years := plain_years(period.text):
        statements.append((RS + "startInText", integer(years[0].year)))
        statements.append((RS + "endInText", integer(years[1].year)))
    return statements


def _add_notes(resource: Resource, authority: Authority) -> None:
    by_kind: dict[str, list[list[Statement]]] = {}
    is_checked = authority.is_place and authority.is_rameau
    for note in authority.notes:
        # Information notes are in skos:note already, and the rules are about RAMEAU places.
        if note.kind in CONFIDENTIAL or (is_checked and note.kind != "information"):
            by_kind.setdefault(note.kind, []).append(texts(text=note.text))
    for kind, fields in by_kind.items():
        _add_in_order(resource, f"{kind}Note", fields)


def _add_equivalents(resource: Resource, authority: Authority) -> None:
    cited = [equivalent.cited for equivalent in authority.equivalents if equivalent.cited]
    fields = [
        texts(text=heading, fileAsTyped=file, indicator=mark) for heading, file, mark in cited
    ]
    if len(cited) > 1:
        for statements, form in zip(fields, cited, strict=True):
            statements += texts(filingKey=fold(form.heading))
    _add_in_order(resource, "lcNote", fields)


def _add_in_order(resource: Resource, name: str, fields: list[list[Statement]]) -> None:
    previous = None
    for statements in fields:
        if previous:
            statements.append((RS + "previous", previous))
        previous = resource.node("field", statements)
        resource.add(RS + name, previous)


def texts(**values: str | None) -> list[Statement]:
    return [(RS + name, Literal(text)) for name, text in values.items() if text is not None]
