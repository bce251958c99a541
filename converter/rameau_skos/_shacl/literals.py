"""What SHACL and SPARQL say of literals: their order, their datatypes and regular expressions.

Strings and integers, which are nearly all, are dealt with here. Oxigraph computes the rest.
"""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache
from operator import ge, gt, le, lt
from typing import cast

from pyoxigraph import QuerySolutions, Store

from rameau_skos._rdf.libraries import from_oxigraph, oxigraph_term, quietly
from rameau_skos._rdf.terms import FALSE, RDF, TRUE, XSD, Literal, Term, is_named_node
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._support.language import message

# None stands for an error, and for a variable with no value.
MaybeTerm = Term | None

_INTEGER = XSD + "integer"
_PLAIN_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_USUAL_FORMS = {
    _INTEGER: _PLAIN_INTEGER,
    XSD + "boolean": re.compile("true|false"),
    XSD + "gYearMonth": re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])"),
}
_ORDERS = {"<": lt, "<=": le, ">": gt, ">=": ge}
_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL}
_END_OF_TEXT = re.compile(r"(\\.|\[(?:\\.|[^\]\\])*\])|\$", re.DOTALL)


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
    import rdflib

    with quietly():
        return not rdflib.Literal(text, datatype=datatype).ill_typed


def compare(sign: str, left: MaybeTerm, right: MaybeTerm) -> MaybeTerm:
    if not (isinstance(left, Literal) and isinstance(right, Literal)):
        return None
    if not (left.datatype or right.datatype or left.language or right.language):
        return TRUE if _ORDERS[sign](left.text, right.text) else FALSE
    first, second = integer_of(left), integer_of(right)
    if first is not None and second is not None:
        return TRUE if _ORDERS[sign](first, second) else FALSE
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


@lru_cache(maxsize=512)
def matcher(pattern: str, flags: str) -> Callable[[str], object] | None:
    """Compile a search for a pattern, or return None if it is no regular expression."""
    # Python's "$" would also match before a last line break.
    strict = pattern if "m" in flags else _END_OF_TEXT.sub(lambda m: m[1] or r"\Z", pattern)
    with suppress(re.error, KeyError), warnings.catch_warnings(action="ignore"):
        return re.compile(strict, sum(_FLAGS[flag] for flag in set(flags))).search

    # Python lacks \p{Lu} and its like, and reads the other flags in its own way.
    def test(text: str) -> MaybeTerm:
        return computed("REGEX({}, {}, {})", Literal(text), Literal(pattern), Literal(flags))

    return None if test("") is None else lambda text: test(text) == TRUE
