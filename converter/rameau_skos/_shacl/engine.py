"""Our SHACL engine: one shape with its targets, ready to run on any data."""

from collections.abc import Iterable

from rameau_skos._rdf.terms import Term
from rameau_skos._shacl.core import Compiler, Shape
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.paths import Nodes, all_of
from rameau_skos._shacl.reads import AS_SUBJECTS, FROM_ANYWHERE, Arrival, Reads
from rameau_skos._shacl.shapes import SH, Result, Shapes, UncoveredError
from rameau_skos._support.language import tr


class Targets:
    def __init__(self, shapes: Shapes, shape: Term) -> None:
        if shapes.values(shape, SH + "target"):
            raise UncoveredError(tr("it has a custom target"))
        self._classes = shapes.values(shape, SH + "targetClass") + [shape] * shapes.is_class(shape)
        self._nodes = shapes.values(shape, SH + "targetNode")
        self._subjects_of = list(map(str, shapes.values(shape, SH + "targetSubjectsOf")))
        self._objects_of = list(map(str, shapes.values(shape, SH + "targetObjectsOf")))
        kinds: list[Iterable[Term]] = [
            self._classes,
            self._nodes,
            self._subjects_of,
            self._objects_of,
        ]
        self._key = tuple(frozenset(kind) for kind in kinds)

    def note(self, reads: Reads) -> Arrival:
        for kind in self._classes:
            reads.instances(kind, AS_SUBJECTS)
        reads.predicates.update(self._subjects_of, self._objects_of)
        reads.targets.update(self._subjects_of)
        if self._nodes:
            reads.through |= FROM_ANYWHERE
        return Arrival(self._objects_of)

    def focus_nodes(self, data: Data) -> Nodes:
        return data.once_for_batch(self._key, lambda: self._found_in(data))

    def _found_in(self, data: Data) -> Nodes:
        return frozenset(self._nodes).union(
            *map(data.instances, self._classes),
            *map(data.objects, self._subjects_of),
            *(all_of(data.objects(predicate)) for predicate in self._objects_of),
        )


class Check:
    """Raises `UncoveredError` when it is made, unless it can give every result."""

    def __init__(self, shapes: Shapes, shape: Term, only_targets: bool = False) -> None:
        """With `only_targets` it has no constraint, and just tells if there is a focus node."""
        self._source = shapes, shape, only_targets
        self.reads = Reads()
        self._targets = Targets(shapes, shape)
        focus = self._targets.note(self.reads)
        self._shape = Shape(shape)
        if not only_targets:
            if shapes.uses(SH + "parameter"):
                raise UncoveredError(tr("the shapes define constraint components"))
            self._shape = Compiler(shapes, self.reads).shape(shape, focus)

    def __reduce__(self) -> tuple[object, ...]:
        """Functions cannot be sent to a worker, so it compiles the shape again."""
        return Check, self._source

    def run(self, data: Data) -> list[Result] | None:
        """None if the shape has no focus node."""
        focus = self._targets.focus_nodes(data)
        return list(self._shape.results(data, focus)) if focus else None
