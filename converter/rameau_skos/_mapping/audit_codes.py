"""The facts of the `audit` profile on a record's numbers and coded values."""

from functools import lru_cache
from typing import NamedTuple

from rameau_skos._mapping.naming import catalogue_page
from rameau_skos._mapping.resource import Resource, texts
from rameau_skos._marc.dialects.writing import USUAL_TAGS
from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import control_number, split_key
from rameau_skos._rdf.terms import RS, Literal, Statement

# By the name of a position, the predicate that states its code alone.
CODE_PREDICATES = {
    "status": RS + "statusCode",
    "linkability": RS + "linkabilityCode",
    "level": RS + "levelCode",
    "created": RS + "createdAsTyped",
    "modified": RS + "modifiedAsTyped",
    "linkType": RS + "linkTypeCode",
    "headUse": RS + "headUseCode",
    "geographicUse": RS + "geographicUseCode",
    "edition": RS + "editionCode",
}

_Codes = tuple[tuple[str, str | None], ...]  # each after the name of its position


class CodedValue(NamedTuple):
    """A code with its position, so that SHACL Core can both judge it and show it."""

    name: str  # such as "headUse"
    position: str  # such as "008/62"
    code: str

    @classmethod
    def named(cls, name: str, code: str) -> "CodedValue":
        """Make one with INTERMARC's position, as the graph has it for any format."""
        return cls(name, USUAL_TAGS[name], code)

    @property
    def text(self) -> str:
        return f"{self.position} = {self.code}"


# Dumps and baselines hold its text, so it is translated only where it is shown.
NO_FIXED_FIELD = CodedValue.named("wholeFixed", "(none)")


def add_coded_values(resource: Resource, authority: Authority) -> None:
    coded = authority.coded
    statements = texts(controlNumber=coded.control_number, arkAsTyped=coded.ark)
    of_leader = (
        ("status", coded.status),
        ("linkability", coded.linkability),
        ("level", coded.level),
    )
    of_use = (
        ("linkType", coded.link_type),
        ("headUse", coded.head_use),
        ("geographicUse", coded.geographic_subdivision),
    )
    edition = ("edition", coded.edition)
    statements += _codes(of_leader)
    statements += texts(createdAsTyped=coded.created, modifiedAsTyped=coded.modified)
    statements += _codes((*of_use, edition))
    for predicate, values in (
        ("sudocNumber", coded.sudoc_numbers),
        ("emptySubfield", coded.empty_subfields),
        ("unknownTag", coded.unknown_tags),
    ):
        for value in values:
            statements.append((RS + predicate, Literal(value)))
    # The codes that apply to its kind of record, and the dates that could not be read.
    fixed: _Codes = (
        ("created", None if authority.created else coded.created),
        ("modified", None if authority.modified else coded.modified),
        edition,
        *(() if authority.is_reference else of_use),
    )
    if authority.dialect == "intermarc" and coded.created is None:
        fixed = ((NO_FIXED_FIELD.name, NO_FIXED_FIELD.code),)
    statements += _with_positions("leaderValue", of_leader) + _with_positions("fixedValue", fixed)
    if authority.dialect == "intermarc":
        statements += [(RS + "irregularNumber", Literal(n)) for n in _irregular_numbers(authority)]
    resource.statements += statements


# Most records have the same few codes.
@lru_cache(maxsize=1024)
def _codes(codes: _Codes) -> list[Statement]:
    return [(CODE_PREDICATES[name], Literal(code)) for name, code in codes if code is not None]


@lru_cache(maxsize=1024)
def _with_positions(predicate: str, codes: _Codes) -> list[Statement]:
    given = (CodedValue.named(name, code) for name, code in codes if code is not None)
    return [(RS + predicate, Literal(value.text)) for value in given]


def _irregular_numbers(authority: Authority) -> list[str]:
    """Return the numbers that are not spelt as the BnF's catalogue would spell them."""
    key, coded = authority.key, authority.coded
    regular = (control_number(key), catalogue_page(key)) if split_key(key)[0] == "bnf" else ()
    return [text for text in (coded.control_number, coded.ark) if text and text not in regular]
