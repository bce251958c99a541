"""The facts of the `audit` profile on headings and variants, and on the territories they name."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from urllib.parse import quote, unquote

from rameau_skos._mapping import gazetteer, namesakes
from rameau_skos._mapping.resource import Resource, field_rank, texts
from rameau_skos._mapping.term_labels import DOMAIN
from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import Heading, in_reading_order, spell
from rameau_skos._model.languages import language_tag
from rameau_skos._model.name_keys import clash_key, filing_key
from rameau_skos._model.periods import HeadingPeriod, plain_years
from rameau_skos._rdf.terms import PROJECT, RS, TRUE, TYPE, Description, Literal, Statement, integer
from rameau_skos._support.gathering import grouped

_UNPRINTABLE = re.compile(r"[^ -~]")
# Nearly every form has these predicates, so their IRIs are joined only once.
_TEXT, _ENTRY_TEXT, _FILING_KEY = RS + "text", RS + "entryText", RS + "filingKey"
_NAMES_TERRITORY, _VARIANT_KEY = RS + "namesTerritory", RS + "variantKey"

Territories = dict[str, tuple[gazetteer.Territory, ...]]  # by IRI


def describe_territories(territories: Territories) -> Iterator[Description]:
    for iri, meanings in sorted(territories.items()):
        statements: list[Statement] = [(TYPE, RS + meaning.kind) for meaning in meanings]
        statements += texts(text=unquote(iri.rpartition("/")[2]), shortForm=meanings[0].short_form)
        codes = sorted({code for meaning in meanings for code in meaning.domains})
        statements += [(RS + "usualDomain", DOMAIN + code) for code in codes]
        yield Description(iri, statements)


def add_forms(resource: Resource, authority: Authority, territories: Territories) -> None:
    """Describe the headings and variants, and add to `territories` those that they name."""
    is_place = authority.is_place
    for heading in authority.headings:
        statements = _form(resource, heading) + subdivisions(heading)
        if is_place:
            _add_territories(resource, heading, statements, territories)
        resource.add(RS + "heading", resource.node("field", statements))

    for variants in grouped((form.tag, form) for form in authority.variants).values():
        fields = []
        for variant in variants:
            statements = _form(resource, variant)
            if is_place and " et " in variant.label:
                _add_territories(resource, variant, statements, territories)
            if len(variants) > 1:
                statements.append((_FILING_KEY, Literal(filing_key(variant.parts))))
            fields.append(statements)
        kind = variants[0].kind
        nodes = resource.add_in_order("placeVariant" if kind == "Place" else "otherVariant", fields)
        if kind == authority.heading.kind != "Place":
            resource.statements += [(RS + "topicVariant", node) for node in nodes]
    _add_keys(resource, authority)


def _add_keys(resource: Resource, authority: Authority) -> None:
    """State the keys by which the rules compare a record's labels with those of others."""
    heading = authority.heading
    own = clash_key(heading.label)
    resource.add(RS + "headingKey", Literal(own))
    if authority.is_place and (name := namesakes.name_key(heading)):
        resource.add(RS + "nameKey", Literal(name))
        for key in namesakes.qualifier_keys(*heading.head_qualifiers()):
            resource.add(RS + "qualifierKey", Literal(key))
    seen = {form.label for form in authority.headings}
    others = [spell(in_reading_order(heading.parts))] if heading.is_inverted else []
    for variant in authority.variants:
        if variant.label in seen:
            resource.add(RS + "repeatedForm", Literal(variant.label))
        seen.add(variant.label)
        if variant.kind == heading.kind:
            others.append(variant.label)
    for key in map(clash_key, others):
        if key != own:
            resource.add(_VARIANT_KEY, Literal(key))


def _form(resource: Resource, form: Heading) -> list[Statement]:
    statements = periods(resource, form) if form.periods else []
    statements += [(_TEXT, Literal(form.label)), (_ENTRY_TEXT, Literal(form.entry))]
    tag = language_tag(form.language_code, form.label) if form.language_code else None
    statements += _coding(form.subfield_codes, form.coded_form, form.language_code, tag)
    if form.is_inverted:
        statements += texts(readingName=in_reading_order(form.parts)[0].text)
    statements.append(field_rank(form.rank))
    if form.is_place:
        statements += _location(*form.head_qualifiers())
    return statements


@lru_cache(maxsize=4096)
def _coding(
    subfield_codes: str, coded_form: str | None, language_code: str | None, tag: str | None
) -> Sequence[Statement]:
    return texts(
        subfieldCodes=subfield_codes,
        codedForm=coded_form and _UNPRINTABLE.sub("?", coded_form),
        languageCode=language_code and _UNPRINTABLE.sub("?", language_code),
        languageTag=tag,
    )


@lru_cache(maxsize=4096)
def _location(*qualifiers: str) -> Sequence[Statement]:
    """State the first qualifier that is a listed territory, or a misspelling of one."""
    for rank, qualifier in enumerate(qualifiers):
        typed = qualifier.rpartition(", ")[2]
        listed = gazetteer.listed_spelling(typed)
        if listed or gazetteer.territories_named(typed):
            before = [text for text in qualifiers[:rank] if text[:1].islower()]
            statements = texts(locationText=listed or typed, unlistedLocation=listed and typed)
            return statements + [(RS + "beforeLocation", Literal(text)) for text in before]
    return []


def _add_territories(
    resource: Resource, form: Heading, statements: list[Statement], territories: Territories
) -> None:
    named = _territories_in(*form.head_qualifiers())
    territories.update(named)
    statements += [(_NAMES_TERRITORY, iri) for iri in dict(named)]
    for _, meanings in named:
        if meanings[0].short_form:
            resource.add(RS + "namesLongForm", TRUE)
    if len(named) > 1:
        resource.add(RS + "namesSeveralTerritories", TRUE)


@lru_cache(maxsize=4096)
def _territories_in(*qualifiers: str) -> Sequence[tuple[str, tuple[gazetteer.Territory, ...]]]:
    """Return the IRI and the meanings of each listed territory in these qualifiers."""
    named = []
    for piece in (piece for qualifier in qualifiers for piece in qualifier.split(", ")):
        for name in [piece] if gazetteer.territories_named(piece) else piece.split(" et "):
            if meanings := gazetteer.territories_named(name):
                named.append((f"{PROJECT}territory/{quote(name, safe='')}", meanings))
    return named


def subdivisions(heading: Heading) -> list[Statement]:
    if not heading.is_subdivided:
        return []
    return texts(
        headText=spell(heading.components()[0]),
        topicText=" -- ".join(heading.texts("topic")) or None,
        placeText=" -- ".join(heading.texts("place")) or None,
    )


def periods(resource: Resource, heading: Heading) -> list[Statement]:
    return [(RS + "period", resource.node("field", _period(period))) for period in heading.periods]


def _period(period: HeadingPeriod) -> list[Statement]:
    statements = texts(text=period.text, periodKey=period.key)
    years = plain_years(period.text)
    if span := period.span if period.key else years:
        start, end = span
        # As YYYYMMDD, so that one comparison orders years and days alike.
        first = start.year * 10000 + (start.month or 1) * 100 + (start.day or 1)
        last = end.year * 10000 + (end.month or 12) * 100 + (end.day or 31)
        statements += [(RS + "keyStart", integer(first)), (RS + "keyEnd", integer(last))]
    if years:
        statements.append((RS + "startInText", integer(years[0].year)))
        statements.append((RS + "endInText", integer(years[1].year)))
    return statements
