"""Runs a SHACL-SPARQL constraint, and makes a result of each solution."""

from collections.abc import Iterator, Sequence, Set

from msgspec.structs import replace

from rameau_skos._rdf.terms import OWL, RDF, RDFS, Literal, Term
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.paths import read_path
from rameau_skos._shacl.reads import ReachedBy, ReadSet
from rameau_skos._shacl.shapes import SH, Result, Shapes, UncoveredError
from rameau_skos._shacl.sparql.compiler import QueryCompiler
from rameau_skos._shacl.sparql.joins import Context, Scope, Solution, Solutions
from rameau_skos._shacl.sparql.parser import Parser
from rameau_skos._shacl.sparql.syntax import THIS, Bind, Variable
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import message

_COMPONENT = SH + "SPARQLConstraintComponent"
# It bounds the memory that a query takes on a large graph.
_FOCUS_NODES_AT_ONCE = 5000


class SparqlConstraint:
    def __init__(
        self,
        shapes: Shapes,
        shape: Term,
        constraint: Term,
        reads: ReadSet,
        focus: ReachedBy,
        also_selected: Sequence[str],
    ) -> None:
        texts = shapes.values(constraint, SH + "select")
        if len(texts) != 1 or not isinstance(texts[0], Literal):
            raise UncoveredError(message("it does not have one sh:select"))
        self._shape = shape
        self._path = shapes.value(shape, SH + "path")
        path = None if self._path is None else read_path(shapes, self._path)
        select = Parser(texts[0].text, _prefixes(shapes, constraint), path).query()
        if Bind(THIS, THIS) not in select.projection:
            raise UncoveredError(message("it does not select $this"))
        self.select = select
        reads.queries.append(select)
        selected = {bind.variable for bind in select.projection}
        more = [Bind(name, name) for name in map(Variable, also_selected) if name not in selected]
        select = replace(select, projection=(*select.projection, *more))
        self._names = [bind.variable.name for bind in select.projection]
        scope = Scope({THIS: focus}, prebound=frozenset([THIS]))
        self._solve = QueryCompiler(reads).select(select, scope)
        self._templates = shapes.templates(shape, constraint)

    def results(self, data: Data, focus: Set[Term]) -> Iterator[Result]:
        # In the order of memory, where the facts of one batch of records lie together.
        rows: Solutions = [(node,) for node in sorted(focus, key=id)]
        for start in range(0, len(rows), _FOCUS_NODES_AT_ONCE):
            solutions = self._solve(Context(data), rows[start : start + _FOCUS_NODES_AT_ONCE])
            yield from map(self._result, set(solutions))

    def _result(self, row: Solution) -> Result:
        bound = {name: term for name, term in zip(self._names, row, strict=True) if term}
        value = bound.get("value", bound["this"] if self._path is None else None)
        path = bound.get("path", self._path)
        texts = tuple(sorted((name, getattr(term, "text", term)) for name, term in bound.items()))
        return Result(bound["this"], value, self._shape, _COMPONENT, path, self._templates, texts)


def declarations(shapes: Shapes, constraint: Term) -> list[Term]:
    """Return a constraint's prefix declarations, with those that owl:imports leads to."""
    named = shapes.values(constraint, SH + "prefixes")
    holders = reachable(named, lambda holder: shapes.values(holder, OWL + "imports"))
    return [node for holder in holders for node in shapes.values(holder, SH + "declare")]


def _prefixes(shapes: Shapes, constraint: Term) -> dict[str, str]:
    declared = {"rdf": RDF, "rdfs": RDFS, "owl": OWL}
    for declaration in declarations(shapes, constraint):
        prefix, namespace = (shapes.value(declaration, SH + n) for n in ("prefix", "namespace"))
        if isinstance(prefix, Literal) and namespace is not None:
            declared[prefix.text] = namespace.text if isinstance(namespace, Literal) else namespace
    return declared
