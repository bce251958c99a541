"""A shapes graph, and the results of running its shapes."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from rameau_skos._rdf.terms import OWL, RDF, RDFS, TRUE, TYPE, Literal, Term, is_blank
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import Message, message

SH = "http://www.w3.org/ns/shacl#"
TARGETS = tuple(
    SH + name
    for name in ("targetClass", "targetNode", "targetSubjectsOf", "targetObjectsOf", "target")
)
QUERIES = (SH + "select", SH + "ask")
TO_A_SHAPE = tuple(SH + name for name in ("node", "property", "not", "qualifiedValueShape"))
TO_A_LIST_OF_SHAPES = tuple(SH + name for name in ("and", "or", "xone"))
SUBCLASS_OF = RDFS + "subClassOf"
PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")

# A dictionary of texts as its sorted items, which can be hashed.
Texts = tuple[tuple[str, str], ...]


class UncoveredError(Exception):
    """Our engine cannot be sure of giving the standard's result for this shape."""


class ShapeError(Exception):
    """A shape is ill-formed, would fetch something, or could not be run to its end."""

    def __init__(self, cause: Message, node: Term) -> None:
        super().__init__(cause, node)
        self.node = node


class Result(NamedTuple):
    """A validation result. Its message stays a template and bindings until it is shown."""

    focus: Term
    value: Term | None
    shape: Term  # the one with the constraint, which can be nested in the rule's
    component: str
    path: Term | None = None
    templates: Texts = ()  # each sh:message by its language, "" standing for none
    bindings: Texts = ()  # the text of each variable that a SPARQL solution binds, by its name

    def binding(self, variable: str) -> str | None:
        """Return the text or the IRI that the query bound to a variable, if it did."""
        return dict(self.bindings).get(variable)

    def fill(self, template: str) -> str:
        """Put the bindings in place of a template's `{?variables}`. An unbound one stays."""
        bindings = dict(self.bindings)
        return PLACEHOLDER.sub(lambda match: bindings.get(match[1], match[0]), template)


def text_of(term: Term) -> str:
    return term if isinstance(term, str) else term.text


def local_name(node: Term) -> str:
    return re.split("[#/:]", node)[-1] if isinstance(node, str) and not is_blank(node) else ""


class Shapes:
    """A shapes graph, indexed both by subject and by predicate."""

    def __init__(
        self, triples: Iterable[tuple[Term, str, Term]], places: Mapping[Term, str]
    ) -> None:
        self.places = places  # the file and line of each subject
        self._by_subject: dict[Term, dict[str, list[Term]]] = {}
        self._by_predicate: dict[str, dict[Term, list[Term]]] = {}
        for subject, predicate, value in dict.fromkeys(triples):
            self._by_subject.setdefault(subject, {}).setdefault(predicate, []).append(value)
            self._by_predicate.setdefault(predicate, {}).setdefault(value, []).append(subject)
        # An instance of any of these is a class.
        tops: list[Term] = [RDFS + "Class", OWL + "Class"]
        self.metaclasses = set(reachable(tops, lambda kind: self.subjects(SUBCLASS_OF, kind)))

    def uses(self, predicate: str) -> bool:
        return predicate in self._by_predicate

    def subjects(self, predicate: str, value: Term) -> list[Term]:
        return self._by_predicate.get(predicate, {}).get(value, [])

    def triples(self) -> Iterator[tuple[Term, str, Term]]:
        return self.about(self._by_subject)

    def about(self, subjects: Iterable[Term]) -> Iterator[tuple[Term, str, Term]]:
        for subject in subjects:
            for predicate, values in self.properties(subject).items():
                yield from ((subject, predicate, value) for value in values)

    def needed_by(self, *nodes: Term, through: Callable[[Term], bool] = bool) -> list[Term]:
        """List these nodes, with the blank nodes, shapes and prefixes that they lead to."""

        def is_part(node: Term) -> bool:
            return is_blank(node) or any(each.startswith(SH) for each in self.properties(node))

        def parts(node: Term) -> Iterator[Term]:
            return (each for _, _, each in self.about([node]) if is_part(each) and through(each))

        return list(reachable(nodes, parts))

    def properties(self, node: Term) -> dict[str, list[Term]]:
        return self._by_subject.get(node, {})

    def values(self, node: Term, predicate: str) -> list[Term]:
        return self.properties(node).get(predicate, [])

    def value(self, node: Term, predicate: str) -> Term | None:
        values = self.values(node, predicate)
        return values[0] if values else None

    def texts(self, node: Term, predicate: str) -> dict[str, str]:
        """Return the literal values by their language, "" standing for none."""
        literals = [value for value in self.values(node, predicate) if isinstance(value, Literal)]
        return {literal.language or "": literal.text for literal in literals}

    def templates(self, *nodes: Term) -> Texts:
        """Return the messages of a shape, and of a constraint whose own take their place."""
        texts = {k: text for node in nodes for k, text in self.texts(node, SH + "message").items()}
        return tuple(sorted(texts.items()))

    def members(self, cell: Term) -> list[Term]:
        """Return the members of the RDF list that starts at this cell."""
        members: list[Term] = []
        while cell != RDF + "nil":
            first, rest = self.value(cell, RDF + "first"), self.value(cell, RDF + "rest")
            if first is None or rest is None or len(members) > len(self._by_subject):
                raise UncoveredError(message("a list is ill-formed"))
            members.append(first)
            cell = rest
        return members

    def referred_to(self, shape: Term) -> Iterator[Term]:
        """Yield the shapes that the constraints of this one name."""
        for predicate, values in self.properties(shape).items():
            if predicate in TO_A_SHAPE:
                yield from values
            elif predicate in TO_A_LIST_OF_SHAPES:
                yield from (member for cell in values for member in self.members(cell))

    def within(self, *shapes: Term) -> list[Term]:
        """List these shapes and all that they lead to."""
        return list(reachable(shapes, self.referred_to))

    def is_on(self, node: Term, parameter: str) -> bool:
        return TRUE in self.values(node, SH + parameter)

    def is_class(self, node: Term) -> bool:
        """Tell whether a shape is a class too, and so targets its own instances."""
        types = self.values(node, TYPE)
        if not any(kind in self.metaclasses for kind in types):
            return False
        return any(predicate.startswith(SH) for predicate in self.properties(node))

    def with_targets(self) -> list[Term]:
        return [
            node
            for node, properties in self._by_subject.items()
            if any(target in properties for target in TARGETS) or self.is_class(node)
        ]
