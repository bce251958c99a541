"""A heading's parts in their order, from its MADS/RDF lists."""

from collections.abc import Iterator

from rameau_skos._model.heading import HeadingPart, PartKind
from rameau_skos._rdf.terms import MADS, RDF, RS, TYPE, Block, Literal, Statement, Term
from rameau_skos._vocabulary.blocks import Properties

_SUBDIVISIONS: dict[object, PartKind] = {
    MADS + "Geographic": "place",
    MADS + "Temporal": "period",
    MADS + "GenreForm": "form",
}
_ELEMENTS: dict[object, PartKind] = {
    RS + "InversionElement": "inversion",
    RS + "QualifierElement": "qualifier",
}
_Nodes = dict[Term, list[Statement]]


def stated_parts(block: Block, about: Properties) -> tuple[HeadingPart, ...]:
    """Read a heading's parts from its MADS lists. Return nothing if a list is missing or broken."""
    helpers: _Nodes = dict(block)
    try:
        if MADS + "elementList" in about:
            return tuple(_elements(about[MADS + "elementList"][0], "entry", helpers))
        if MADS + "componentList" in about:
            return tuple(_components(about[MADS + "componentList"][0], helpers))
    except KeyError:
        pass
    return ()


def _components(cell: Term, helpers: _Nodes) -> Iterator[HeadingPart]:
    for rank, member in enumerate(_members(cell, helpers)):
        kind = _SUBDIVISIONS.get(member.get(TYPE), "topic") if rank else "entry"
        if MADS + "elementList" in member:
            yield from _elements(member[MADS + "elementList"], kind, helpers)
        else:
            yield HeadingPart(kind, _text(member, MADS + "authoritativeLabel"))


def _elements(cell: Term, first: PartKind, helpers: _Nodes) -> Iterator[HeadingPart]:
    for rank, member in enumerate(_members(cell, helpers)):
        kind = _ELEMENTS.get(member.get(TYPE), "complement") if rank else first
        yield HeadingPart(kind, _text(member, MADS + "elementValue"))


def _members(cell: Term, helpers: _Nodes) -> Iterator[dict[str, Term]]:
    while cell != RDF + "nil":
        # Each cell is read once, so a list that loops ends as a broken one.
        statements = dict(helpers.pop(cell))
        yield dict(helpers[statements[RDF + "first"]])
        cell = statements[RDF + "rest"]


def _text(member: dict[str, Term], predicate: str) -> str:
    value = member[predicate]
    if not isinstance(value, Literal):
        raise KeyError(predicate)
    return value.text
