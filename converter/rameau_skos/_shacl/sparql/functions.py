"""SPARQL's operators and functions. Those that rules call for each record are written here."""

from collections.abc import Callable, Sequence
from functools import cmp_to_key, partial, reduce
from inspect import signature
from operator import add, mul, sub
from typing import TypeGuard, cast

from rameau_skos._rdf.terms import FALSE, TRUE, XSD, Literal, Term, integer, is_blank, is_named_node
from rameau_skos._shacl import literals, patterns
from rameau_skos._shacl.literals import MaybeTerm, compare, computed, truth
from rameau_skos._shacl.shapes import UncoveredError
from rameau_skos._support.language import message, plural_message

Function = Callable[..., MaybeTerm]

_ON_INTEGERS = {"+": add, "-": sub, "*": mul}
NEW_AT_EACH_CALL = ("RAND", "UUID", "STRUUID", "BNODE")
# Oxigraph has the casts and GeoSPARQL. Its older versions pass over any other IRI in silence.
_NAMED_BY_IRI = (f"<{XSD}", "<http://www.opengis.net/def/function/geosparql/")
_NO_FLAGS = Literal("")


def function(name: str, count: int) -> Function:
    """Return our function of this name, or else Oxigraph's, for this number of arguments."""
    if name in _FUNCTIONS:
        try:
            signature(_FUNCTIONS[name]).bind(*range(count))
        except TypeError:
            raise UncoveredError(
                plural_message(count, "it calls {name} with {count} arguments", name=name)
            ) from None
        return _FUNCTIONS[name]
    if name in NEW_AT_EACH_CALL or (name.startswith("<") and not name.startswith(_NAMED_BY_IRI)):
        raise UncoveredError(message("it calls {name}", name=name))
    expression = f"{name}({', '.join(['{}'] * count)})"
    literals.check_computable(expression, count)
    return partial(computed, expression)


def _boolean(is_true: object) -> Literal:
    return TRUE if is_true else FALSE


def _is_string(value: MaybeTerm) -> TypeGuard[Literal]:
    return isinstance(value, Literal) and value.datatype is None


def _not(value: MaybeTerm) -> MaybeTerm:
    value = truth(value)
    return value and (FALSE if value is TRUE else TRUE)


def _decided_by(deciding: Literal, otherwise: Literal, *values: MaybeTerm) -> MaybeTerm:
    """Compute || or &&, which one true or false side decides even if another is an error."""
    result: MaybeTerm = otherwise
    for value in map(truth, values):
        if value is deciding:
            return deciding
        if value is None:
            result = None
    return result


def _if(condition: MaybeTerm, then: MaybeTerm, otherwise: MaybeTerm) -> MaybeTerm:
    condition = truth(condition)
    return condition and (then if condition is TRUE else otherwise)


def _equal(left: MaybeTerm, right: MaybeTerm) -> MaybeTerm:
    if left is None or right is None:
        return None
    if isinstance(left, str) or isinstance(right, str) or not (left.datatype or right.datatype):
        return TRUE if left == right else FALSE
    first, second = literals.integer_of(left), literals.integer_of(right)
    if first is not None and second is not None:
        return TRUE if first == second else FALSE
    return truth(computed("{} = {}", left, right))


def _unequal(left: MaybeTerm, right: MaybeTerm) -> MaybeTerm:
    is_equal = _equal(left, right)
    return is_equal and (FALSE if is_equal is TRUE else TRUE)


def _arithmetic(sign: str, left: MaybeTerm, right: MaybeTerm) -> MaybeTerm:
    first, second = literals.integer_of(left), literals.integer_of(right)
    if first is None or second is None or sign == "/":
        return computed(f"{{}} {sign} {{}}", left, right)
    return integer(_ON_INTEGERS[sign](first, second))


def _str(value: MaybeTerm) -> MaybeTerm:
    if isinstance(value, Literal):
        return Literal(value.text)
    return Literal(value) if value and is_named_node(value) else None


def _of_term(test: Callable[[Term], bool]) -> Function:
    return lambda value: None if value is None else _boolean(test(value))


def _of_literal(apply: Callable[[Literal], MaybeTerm]) -> Function:
    return lambda value: apply(value) if isinstance(value, Literal) else None


def _of_string(apply: Callable[[Literal], MaybeTerm]) -> Function:
    return lambda value: apply(value) if _is_string(value) else None


def _of_strings(apply: Callable[[Literal, str], MaybeTerm]) -> Function:
    def call(whole: MaybeTerm, part: MaybeTerm) -> MaybeTerm:
        if _is_string(whole) and _is_string(part) and part.language in (None, whole.language):
            return apply(whole, part.text)
        return None

    return call


def _before(whole: Literal, part: str) -> MaybeTerm:
    start = whole.text.find(part)
    return Literal("") if start < 0 else Literal(whole.text[:start], whole.language)


def _after(whole: Literal, part: str) -> MaybeTerm:
    start = whole.text.find(part)
    return Literal("") if start < 0 else Literal(whole.text[start + len(part) :], whole.language)


def _concat(*values: MaybeTerm) -> MaybeTerm:
    strings = [value for value in values if _is_string(value)]
    if len(strings) < len(values):
        return None
    languages = {string.language for string in strings}
    language = languages.pop() if len(languages) == 1 else None
    return Literal("".join([string.text for string in strings]), language)


def _substring(whole: MaybeTerm, start: MaybeTerm, *length: MaybeTerm) -> MaybeTerm:
    first, size = literals.integer_of(start), literals.integer_of(length[0]) if length else None
    if _is_string(whole) and first and size and first > 0 and size > 0:
        return Literal(whole.text[first - 1 : first - 1 + size], whole.language)
    return computed("SUBSTR({}, {}, {})" if length else "SUBSTR({}, {})", whole, start, *length)


def _regex(value: MaybeTerm, pattern: MaybeTerm, flags: MaybeTerm = _NO_FLAGS) -> MaybeTerm:
    if not (_is_string(value) and _is_string(pattern) and _is_string(flags)):
        return None
    return _boolean(patterns.compiled(pattern.text, flags.text).search(value.text))


def _replace(
    value: MaybeTerm, pattern: MaybeTerm, new: MaybeTerm, flags: MaybeTerm = _NO_FLAGS
) -> MaybeTerm:
    if not (_is_string(value) and _is_string(pattern) and _is_string(new) and _is_string(flags)):
        return None
    text = patterns.replaced(value.text, pattern.text, new.text, flags.text)
    return Literal(text, value.language)


_FUNCTIONS: dict[str, Function] = {
    "!": _not,
    "||": partial(_decided_by, TRUE, FALSE),
    "&&": partial(_decided_by, FALSE, TRUE),
    "=": _equal,
    "!=": _unequal,
    **{sign: partial(_arithmetic, sign) for sign in "+-*/"},
    **{sign: partial(compare, sign) for sign in ("<", "<=", ">", ">=")},
    "IN": lambda value, *listed: _decided_by(TRUE, FALSE, *(_equal(value, v) for v in listed)),
    "IF": _if,
    "BOUND": lambda value: _boolean(value is not None),
    "COALESCE": lambda *values: next((value for value in values if value is not None), None),
    "SAMETERM": lambda left, right: left and right and _boolean(left == right),
    "ISIRI": _of_term(is_named_node),
    "ISURI": _of_term(is_named_node),
    "ISBLANK": _of_term(is_blank),
    "ISLITERAL": _of_term(lambda term: isinstance(term, Literal)),
    "ISNUMERIC": _of_term(literals.is_number),
    "STR": _str,
    "LANG": _of_literal(lambda literal: Literal(literals.language_of(literal))),
    "DATATYPE": _of_literal(literals.datatype_of),
    "STRLEN": _of_string(lambda string: integer(len(string.text))),
    "LCASE": _of_string(lambda string: Literal(string.text.lower(), string.language)),
    "UCASE": _of_string(lambda string: Literal(string.text.upper(), string.language)),
    "CONTAINS": _of_strings(lambda whole, part: _boolean(part in whole.text)),
    "STRSTARTS": _of_strings(lambda whole, part: _boolean(whole.text.startswith(part))),
    "STRENDS": _of_strings(lambda whole, part: _boolean(whole.text.endswith(part))),
    "STRBEFORE": _of_strings(_before),
    "STRAFTER": _of_strings(_after),
    "LANGMATCHES": _of_strings(
        lambda tag, part: _boolean(literals.language_matches(tag.text, part))
    ),
    "CONCAT": _concat,
    "SUBSTR": _substring,
    "REGEX": _regex,
    "REPLACE": _replace,
}


def _order(left: Term, right: Term) -> int:
    """Compare as ORDER BY: nodes, then literals by value, or by text if values have no order."""
    if compare("<", left, right) == TRUE:
        return -1
    if compare(">", left, right) == TRUE:
        return 1
    first, second = (
        (1, term.text, repr(term)) if isinstance(term, Literal) else (0, term, "")
        for term in (left, right)
    )
    return -1 if first < second else 1


def in_order(terms: list[Term]) -> list[Term]:
    """Sort terms as ORDER BY does, which for nodes alone is by their names."""
    are_nodes = all(isinstance(term, str) for term in terms)
    return sorted(terms, key=str) if are_nodes else sorted(terms, key=cmp_to_key(_order))


# Each is given the values that are bound.
AGGREGATES: dict[str, Callable[[Sequence[Term]], MaybeTerm]] = {
    "COUNT": lambda values: integer(len(values)),
    "MIN": lambda values: min(values, key=cmp_to_key(_order), default=None),
    "MAX": lambda values: max(values, key=cmp_to_key(_order), default=None),
    "SAMPLE": lambda values: min(values, key=cmp_to_key(_order), default=None),
    "SUM": lambda values: reduce(_FUNCTIONS["+"], values, cast(MaybeTerm, integer(0))),
}
