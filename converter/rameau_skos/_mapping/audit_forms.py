"""The facts of the `audit` profile on headings and variants, and on the territories they name."""

import re
from collections.abc import Iterator
from urllib.parse import quote, unquote

from rameau_skos._mapping import gazetteer
from rameau_skos._mapping.resource import Resource, field_rank, once, texts
from rameau_skos._mapping.term_labels import DOMAIN
from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import Heading, in_reading_order, spell
from rameau_skos._model.languages import language_tag
from rameau_skos._model.periods import Period, plain_years
from rameau_skos._model.spelling import fold, unaccented
from rameau_skos._rdf.terms import PROJECT, RS, TRUE, TYPE, Description, Literal, Statement, integer

_UNPRINTABLE = re.compile(r"[^ -~]")
_HYPHEN_IN_NAME = re.compile(r"(?<=[^\W\d])-(?=[^\W\d])")

Territories = dict[str, tuple[gazetteer.Territory, ...]]  # by IRI


def describe_territories(territories: Territories) -> Iterator[Description]:
    for iri, meanings in sorted(territories.items()):
        statements: list[Statement] = [(TYPE, RS + meaning.kind) for meaning in meanings]
        statements += texts(text=unquote(iri.rpartition("/")[2]), shortForm=meanings[0].short_form)
        codes = sorted({code for meaning in meanings for code in meaning.domains})
        statements += [(RS + "usualDomain", DOMAIN + code) for code in codes]
        yield Description(iri, statements)


def filing_key(form: Heading) -> str:
    # The slash sorts before any word, which puts a bare name before longer ones.
    return " / ".join(fold(text) for _, text in form.parts)


def add_forms(resource: Resource, authority: Authority, territories: Territories) -> None:
    """Adds to `territories` those that they name."""
    for heading in authority.headings:
        statements = _form(resource, heading) + subdivisions(heading)
        statements += _named(resource, heading, territories)
        resource.add(RS + "heading", resource.node("field", statements))

    by_tag: dict[str, list[Heading]] = {}
    for variant in authority.variants:
        by_tag.setdefault(variant.tag, []).append(variant)
    for variants in by_tag.values():
        fields = []
        for variant in variants:
            statements = _form(resource, variant)
            if " et " in variant.label:
                statements += _named(resource, variant, territories)
            if len(variants) > 1:
                statements += texts(filingKey=filing_key(variant))
            fields.append(statements)
        resource.add_in_order("placeVariant" if variants[0].is_place else "otherVariant", fields)
    _add_keys(resource, authority)


def _add_keys(resource: Resource, authority: Authority) -> None:
    """What compares its forms with each other, and with those of other records."""
    heading = authority.heading
    own = _key(heading.label)
    resource.add(RS + "headingKey", Literal(own))
    seen = {form.label for form in authority.headings}
    others = [spell(in_reading_order(heading.parts))] if heading.texts("inversion") else []
    for variant in authority.variants:
        if variant.label in seen:
            resource.add(RS + "repeatedForm", Literal(variant.label))
        seen.add(variant.label)
        if variant.is_place:
            others.append(variant.label)
    for key in map(_key, others):
        if key != own:
            resource.add(RS + "variantKey", Literal(key))


def _key(label: str) -> str:
    key = unaccented(label).replace("’", "'")
    return _HYPHEN_IN_NAME.sub(" ", key) if "-" in key else key


def _form(resource: Resource, form: Heading) -> list[Statement]:
    is_inverted = any(part.kind == "inversion" for part in form.parts)
    coded_form = form.coded_form and _UNPRINTABLE.sub("?", form.coded_form)
    statements = periods(resource, form) + texts(
        text=form.label,
        entryText=form.entry,
        subfieldCodes=form.subfield_codes,
        codedForm=coded_form,
        languageCode=form.language_code and _UNPRINTABLE.sub("?", form.language_code),
        languageTag=language_tag(form.language_code, form.label) if form.language_code else None,
        readingName=in_reading_order(form.parts)[0].text if is_inverted else None,
    )
    statements.append(field_rank(form.rank))
    return statements + _location(form) if form.is_place else statements


def _location(form: Heading) -> list[Statement]:
    qualifiers = form.head_qualifiers()
    for rank, qualifier in enumerate(qualifiers):
        typed = qualifier.rpartition(", ")[2]
        listed = gazetteer.listed_spelling(typed)
        if listed or gazetteer.territories_named(typed):
            before = [text for text in qualifiers[:rank] if text[:1].islower()]
            statements = texts(locationText=listed or typed, unlistedLocation=listed and typed)
            return statements + [(RS + "beforeLocation", Literal(text)) for text in before]
    return []


def _named(resource: Resource, form: Heading, territories: Territories) -> list[Statement]:
    """The listed territories in its qualifiers."""
    statements: list[Statement] = []
    for piece in (piece for qualifier in form.head_qualifiers() for piece in qualifier.split(", ")):
        for name in [piece] if gazetteer.territories_named(piece) else piece.split(" et "):
            if meanings := gazetteer.territories_named(name):
                iri = f"{PROJECT}territory/{quote(name, safe='')}"
                territories[iri] = meanings
                statements.append((RS + "namesTerritory", iri))
                if meanings[0].short_form:
                    resource.add(RS + "namesLongForm", TRUE)
    if len(statements) > 1:
        resource.add(RS + "namesSeveralTerritories", TRUE)
    return once(statements)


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
