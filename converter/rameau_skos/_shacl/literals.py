"""What SHACL and SPARQL say of literals: their order, their datatypes and their truth.

Strings and integers, which are nearly all, are dealt with here. Oxigraph computes the rest, and
elementpath knows the lexical forms of XML Schema 1.1.
"""

import re
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache
from operator import ge, gt, le, lt
from typing import Any, cast

from pyoxigraph import QuerySolutions, Store

from rameau_skos._rdf.libraries import from_oxigraph, oxigraph_term, quietly
from rameau_skos._rdf.terms import FALSE, RDF, TRUE, XSD, Literal, Term, is_named_node
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._support.language import message

# None stands for an error, and for a variable with no value.
MaybeTerm = Term | None

_INTEGER = XSD + "integer"
_BOOLEAN = XSD + "boolean"
# Python reads no longer one.
_PLAIN_INTEGER = re.compile(r"[+-]?[0-9]{1,4000}")
_USUAL_FORMS = {
    _INTEGER: _PLAIN_INTEGER,
    _BOOLEAN: re.compile("true|false|1|0"),
    XSD + "anyURI": re.compile(".*", re.DOTALL),
    XSD + "gYearMonth": re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])"),
}
_ORDERS = {"<": lt, "<=": le, ">": gt, ">=": ge}
_NUMBERS = {
    XSD + name
    for name in (
        *("integer", "decimal", "float", "double", "long", "int", "short", "byte"),
        *("nonPositiveInteger", "negativeInteger", "nonNegativeInteger", "positiveInteger"),
        *("unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte"),
    )
}


def language_of(literal: Literal) -> str:
    return (literal.language or "").partition("--")[0]


def language_matches(tag: str, wanted: str) -> bool:
    if wanted == "*":
        return bool(tag)
    return f"{tag.lower()}-".startswith(f"{wanted.lower()}-")


def datatype_of(literal: Literal) -> str:
    return literal.datatype or (RDF + "langString" if literal.language else XSD + "string")


def integer_of(term: MaybeTerm) -> int | None:
    if isinstance(term, Literal) and term.datatype == _INTEGER:
        return int(term.text) if _PLAIN_INTEGER.fullmatch(term.text) else None
    return None


def is_well_formed(literal: Literal) -> bool:
    text, datatype = literal.text, literal.datatype
    if datatype is None or (datatype in _USUAL_FORMS and _USUAL_FORMS[datatype].fullmatch(text)):
        return True
    if datatype == RDF + "langString":
        return False  # since it has no language
    if datatype == XSD + "date":
        with suppress(ValueError):
            if date.fromisoformat(text).isoformat() == text:
                return True
    if datatype.startswith(XSD):
        return _is_lexical_form(text, datatype.removeprefix(XSD))
    import rdflib

    with quietly():
        return not rdflib.Literal(text, datatype=datatype).ill_typed


@lru_cache(maxsize=4096)
def _is_lexical_form(text: str, name: str) -> bool:
    from elementpath.datatypes import builtin_atomic_types

    # A float is written as a double is, and elementpath's pattern for it is wrong.
    kind: Any = builtin_atomic_types.get("xs:double" if name == "float" else f"xs:{name}")
    if kind is None:
        return True
    if name.startswith("date"):
        # Its leap years end at 9999. The last four digits are enough to tell one.
        text = re.sub("^(-?)[1-9][0-9]*(?=[0-9]{4})", r"\1", text)
    try:
        value = kind.make(text, xsd_version="1.1")
    except (ValueError, TypeError, ArithmeticError):
        return False
    # It forgives outer spaces, which RDF does not.
    return value == text if isinstance(value, str) else bool(kind.pattern.fullmatch(text))


def truth(value: MaybeTerm) -> MaybeTerm:
    """Return the effective boolean value (SPARQL 17.2.2): the objects TRUE or FALSE, or None."""
    if value is TRUE or value is FALSE:
        return value
    if not isinstance(value, Literal):
        return None
    if value.datatype is None:
        return TRUE if value.text else FALSE
    if value.datatype == _BOOLEAN:
        return TRUE if value.text in ("true", "1") else FALSE
    if value.datatype in _NUMBERS:
        return TRUE if is_well_formed(value) and abs(float(value.text)) > 0 else FALSE
    return None


def is_number(term: Term) -> bool:
    return isinstance(term, Literal) and term.datatype in _NUMBERS and is_well_formed(term)


def compare(sign: str, left: MaybeTerm, right: MaybeTerm) -> MaybeTerm:
    if not (isinstance(left, Literal) and isinstance(right, Literal)):
        return None
    if not (left.datatype or right.datatype or left.language or right.language):
        return TRUE if _ORDERS[sign](left.text, right.text) else FALSE
    first, second = integer_of(left), integer_of(right)
    if first is not None and second is not None:
        return TRUE if _ORDERS[sign](first, second) else FALSE
    if not (is_well_formed(left) and is_well_formed(right)):
        return None
    if left.datatype == right.datatype == _BOOLEAN:  # which Oxigraph does not order
        return TRUE if _ORDERS[sign](truth(left) is TRUE, truth(right) is TRUE) else FALSE
    return computed(f"{{}} {sign} {{}}", left, right)


@lru_cache(maxsize=4096)
def computed(expression: str, *arguments: MaybeTerm) -> MaybeTerm:
    """Have Oxigraph compute an expression, in which each {} stands for an argument."""
    if not all(isinstance(argument, Literal) or is_named_node(argument) for argument in arguments):
        return None
    terms = (oxigraph_term(cast(Term, argument)) for argument in arguments)
    [[value]] = _select(expression.format(*terms))
    return None if value is None else from_oxigraph(value)


def check_computable(expression: str, count: int) -> None:
    try:
        list(_select(expression.format(*["?argument"] * count)))
    except (SyntaxError, RuntimeError):
        raise UncoveredError(
            message("it calls {name}", name=expression.partition("(")[0])
        ) from None


def _select(expression: str) -> QuerySolutions:
    return cast(QuerySolutions, _no_data().query(f"SELECT ({expression} AS ?value) {{}}"))


@cache
def _no_data() -> Store:
    return Store()
