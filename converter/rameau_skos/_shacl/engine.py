"""The way into our SHACL engine: compiles a shape with its targets, to run on any data."""

from collections.abc import Sequence

from rameau_skos._rdf.terms import Term
from rameau_skos._shacl.core import Shape, ShapeCompiler
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.paths import Nodes, all_of
from rameau_skos._shacl.reads import AS_SUBJECTS, FROM_ANYWHERE, ReachedBy, ReadSet
from rameau_skos._shacl.shapes import SH, Result, Shapes, UncoveredError
from rameau_skos._support.language import message


class Check:
    """A compiled shape. Making one raises `UncoveredError`, unless it can give every result."""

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
        if shapes.values(shape, SH + "target"):
            raise UncoveredError(message("it has a custom target"))
        self._source = shapes, shape, only_targets, also_selected
        implicit = [shape] if shapes.is_class(shape) else []
        self._classes = frozenset(shapes.values(shape, SH + "targetClass") + implicit)
        self._nodes = frozenset(shapes.values(shape, SH + "targetNode"))
        self._subjects_of = frozenset(map(str, shapes.values(shape, SH + "targetSubjectsOf")))
        self._objects_of = frozenset(map(str, shapes.values(shape, SH + "targetObjectsOf")))
        self.reads = ReadSet(
            predicates={*self._subjects_of, *self._objects_of},
            classes=set(self._classes),
            through=set(FROM_ANYWHERE if self._nodes else AS_SUBJECTS),
            targets=set(self._subjects_of),
        )
        self.shape = Shape(shape)
        if not only_targets:
            if shapes.uses(SH + "parameter"):
                raise UncoveredError(message("the shapes define constraint components"))
            compiler = ShapeCompiler(shapes, self.reads, also_selected)
            self.shape = compiler.shape(shape, ReachedBy(self._objects_of))

    def __reduce__(self) -> tuple[object, ...]:
        """Have a worker compile the shape again, since functions cannot be sent to it."""
        return Check, self._source

    def run(self, data: Data) -> list[Result] | None:
        """Return the results, or None if the shape has no focus node."""
        targets = self._classes, self._nodes, self._subjects_of, self._objects_of
        focus = data.cached_in_batch(targets, lambda: self._focus_nodes(data))
        return list(self.shape.results(data, focus)) if focus else None

    def _focus_nodes(self, data: Data) -> Nodes:
        return self._nodes.union(
            *map(data.instances, self._classes),
            *map(data.objects, self._subjects_of),
            *(all_of(data.objects(predicate)) for predicate in self._objects_of),
        )
