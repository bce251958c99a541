"""Our SHACL engine: one shape with its targets, ready to run on any data."""

from collections.abc import Iterable, Sequence

from rameau_skos._rdf.terms import Term
from rameau_skos._shacl.core import Shape, ShapeCompiler
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.paths import Nodes, all_of
from rameau_skos._shacl.reads import AS_SUBJECTS, FROM_ANYWHERE, ReachedBy, ReadSet
from rameau_skos._shacl.shapes import SH, Result, Shapes, UncoveredError
from rameau_skos._support.language import message


class Targets:
    def __init__(self, shapes: Shapes, shape: Term) -> None:
        if shapes.values(shape, SH + "target"):
            raise UncoveredError(message("it has a custom target"))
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

    def record_reads(self, reads: ReadSet) -> ReachedBy:
        for kind in self._classes:
            reads.instances(kind, AS_SUBJECTS)
        reads.predicates.update(self._subjects_of, self._objects_of)
        reads.targets.update(self._subjects_of)
        if self._nodes:
            reads.through |= FROM_ANYWHERE
        return ReachedBy(self._objects_of)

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

    def __init__(
        self,
        shapes: Shapes,
        shape: Term,
        only_targets: bool = False,
        also_selected: Sequence[str] = (),
    ) -> None:
        """Compile the shape, or with `only_targets` just enough to tell if it has a focus node.

        The results have bindings for `also_selected`, even where a query does not select them.
        """
        self._source = shapes, shape, only_targets, also_selected
        self.reads = ReadSet()
        self._targets = Targets(shapes, shape)
        focus = self._targets.record_reads(self.reads)
        self.shape = Shape(shape)
        if not only_targets:
            if shapes.uses(SH + "parameter"):
                raise UncoveredError(message("the shapes define constraint components"))
            self.shape = ShapeCompiler(shapes, self.reads, also_selected).shape(shape, focus)

    def __reduce__(self) -> tuple[object, ...]:
        """Functions cannot be sent to a worker, so it compiles the shape again."""
        return Check, self._source

    def run(self, data: Data) -> list[Result] | None:
        """None if the shape has no focus node."""
        focus = self._targets.focus_nodes(data)
        return list(self.shape.results(data, focus)) if focus else None
