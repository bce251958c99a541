"""Records what a shape reads, to tell if a batch is enough for it, and what must be kept."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from rameau_skos._rdf.terms import Term

if TYPE_CHECKING:
    from rameau_skos._shacl.sparql.syntax import Select

# How a shape reaches some nodes: the predicates of which they are objects.
ReachedBy = frozenset[str]
AS_SUBJECTS: ReachedBy = frozenset()
FROM_ANYWHERE: ReachedBy = frozenset({"anywhere"})  # a constant, or a value that was computed


@dataclass
class ReadSet:
    """What a shape reads. Each method records one step, and returns how its ends are reached."""

    predicates: set[str] = field(default_factory=set)
    classes: set[Term] = field(default_factory=set)  # those whose instances it asks for
    any_predicate: bool = False
    starts_anywhere: bool = False  # a pattern of its query has neither end bound
    # It reads what is said of the objects of these predicates.
    through: set[str] = field(default_factory=set)
    # It goes from the objects of these to their subjects.
    backwards: set[str] = field(default_factory=set)
    # It starts from all the subjects of these.
    targets: set[str] = field(default_factory=set)
    queries: list["Select"] = field(default_factory=list)  # of nested shapes too

    def objects(self, predicate: str, of: ReachedBy) -> ReachedBy:
        self.predicates.add(predicate)
        self.through |= of
        return frozenset({predicate})

    def subjects(self, predicate: str, of: ReachedBy) -> ReachedBy:
        self.predicates.add(predicate)
        self.backwards.add(predicate)
        self.through |= of | {predicate}
        return AS_SUBJECTS

    def instances(self, kind: Term, among: ReachedBy) -> None:
        self.classes.add(kind)
        self.through |= among

    def everything(self, of: ReachedBy) -> ReachedBy:
        self.any_predicate = True
        self.through |= of
        return FROM_ANYWHERE

    def stays_within(self, forwards: frozenset[str], backwards: frozenset[str]) -> bool:
        """Tell whether the shape leaves its focus node only along these predicates."""
        return self.through <= forwards and self.backwards <= backwards
