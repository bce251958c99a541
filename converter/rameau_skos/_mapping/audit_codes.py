"""The facts of the `audit` profile on a record's numbers and coded values."""

from functools import lru_cache

from rameau_skos._mapping.naming import catalogue_page
from rameau_skos._mapping.resource import Resource, texts
from rameau_skos._marc.dialects.writing import USUAL_TAGS
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import control_number, split_key
from rameau_skos._rdf.terms import RS, Literal, Statement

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


def add_coded_values(resource: Resource, authority: Authority) -> None:
    coded = authority.coded
    statements = texts(**{predicate: getattr(coded, name) for name, predicate in _CODED.items()})
    statements += [(RS + "sudocNumber", Literal(ppn)) for ppn in coded.sudoc_numbers]
    statements += [(RS + "emptySubfield", Literal(at)) for at in coded.empty_subfields]
    statements += [(RS + "unknownTag", Literal(tag)) for tag in coded.unknown_tags]
    leader = {"status": coded.status, "linkability": coded.linkability, "level": coded.level}
    for predicate, values in (("leaderValue", leader), ("fixedValue", _fixed_values(authority))):
        statements += [_value(predicate, *pair) for pair in values.items() if pair[1] is not None]
    if authority.dialect == "intermarc":
        statements += [(RS + "irregularNumber", Literal(n)) for n in _irregular_numbers(authority)]
    resource.statements += statements


@lru_cache(maxsize=1024)
def _value(predicate: str, name: str, code: str) -> Statement:
    """With its position, so that SHACL Core can both judge it and show it."""
    return RS + predicate, Literal(f"{USUAL_TAGS[name]} = {code}")


def _fixed_values(authority: Authority) -> dict[str, str | None]:
    """The codes that apply to its kind of record, and the dates that could not be read."""
    coded = authority.coded
    if authority.dialect == "intermarc" and coded.created is None:
        return {"wholeFixed": "(none)"}
    values = {
        "created": None if authority.created else coded.created,
        "modified": None if authority.modified else coded.modified,
        "edition": coded.edition,
    }
    if not authority.is_reference:
        values["linkType"] = coded.link_type
        values["headUse"] = coded.head_use
        values["geographicUse"] = coded.geographic_subdivision
    return values


def _irregular_numbers(authority: Authority) -> list[str]:
    """Those that are not spelt as the BnF's catalogue would spell them."""
    key, coded = authority.key, authority.coded
    regular = (control_number(key), catalogue_page(key)) if split_key(key)[0] == "bnf" else ()
    return [text for text in (coded.control_number, coded.ark) if text and text not in regular]
