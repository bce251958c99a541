"""Runs a SHACL-SPARQL constraint, and makes a result of each solution."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from msgspec.structs import replace

from rameau_skos._rdf.terms import OWL, RDF, RDFS, Literal, Term, is_named_node
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.paths import read_path
from rameau_skos._shacl.reads import ReachedBy, ReadSet
from rameau_skos._shacl.shapes import SH, Result, Shapes, Texts, UncoveredError, text_of
from rameau_skos._shacl.sparql.compiler import QueryCompiler
from rameau_skos._shacl.sparql.joins import Context, Scope, Solution, Solutions
from rameau_skos._shacl.sparql.parser import Parser
from rameau_skos._shacl.sparql.syntax import THIS, Bind, Variable
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import message

SPARQL_COMPONENT = SH + "SPARQLConstraintComponent"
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
        prefixes = declared_by(shapes, prefix_holders(shapes, constraint))
        select = Parser(texts[0].text, prefixes, path).query()
        if Bind(THIS, THIS) not in select.projection:
            raise UncoveredError(message("it does not select $this"))
        if any(bind.variable.name == "failure" for bind in select.projection):
            raise UncoveredError(message("its query has {text}", text="?failure"))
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
        return result_of(bound, self._shape, SPARQL_COMPONENT, self._path, self._templates)


def result_of(
    bound: Mapping[str, Term], shape: Term, component: str, path: Term | None, templates: Texts
) -> Result:
    """Make the result that a solution stands for, as in SHACL 5.3.2. `path` is the shape's."""
    value = bound.get("value", bound["this"] if path is None else None)
    if "path" in bound and is_named_node(bound["path"]):
        path = bound["path"]
    if (said := bound.get("message")) is not None:
        templates = ((getattr(said, "language", None) or "", "{?message}"),)
    texts = tuple(sorted((name, text_of(term)) for name, term in bound.items()))
    return Result(bound["this"], value, shape, component, path, templates, texts)


def prefix_holders(shapes: Shapes, constraint: Term) -> list[Term]:
    """List the nodes whose prefixes a query is given, with those that owl:imports leads to."""
    named = shapes.values(constraint, SH + "prefixes")
    return list(reachable(named, lambda holder: shapes.values(holder, OWL + "imports")))


def declared_by(shapes: Shapes, holders: Iterable[Term]) -> dict[str, str]:
    declared = {"rdf": RDF, "rdfs": RDFS, "owl": OWL}
    for node in (node for holder in holders for node in shapes.values(holder, SH + "declare")):
        prefix, namespace = (shapes.value(node, SH + name) for name in ("prefix", "namespace"))
        if isinstance(prefix, Literal) and namespace is not None:
            declared[prefix.text] = namespace.text if isinstance(namespace, Literal) else namespace
    return declared
