"""A record with one of its faults, and the steps that many remedies share."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from rameau_skos._mapping.record_index import Catalogued
from rameau_skos._marc.dialects.marks import plain_value
from rameau_skos._marc.dialects.writing import WRITINGS, Writing
from rameau_skos._marc.records import Edit, MarcField, Record
from rameau_skos._model.authority import Authority, RecordLink
from rameau_skos._model.heading import Heading
from rameau_skos._validation.findings import Fault, Remedy, Safety
from rameau_skos._vocabulary.graph import Graph


class FaultyRecord(NamedTuple):
    """What a remedy is given."""

    fault: Fault
    subfield: str | None  # the code of the one at fault
    catalogued: Catalogued
    graph: Graph
    in_cycles: set[str]  # the URIs of the concepts that are in one
    record_of: Callable[[str], Catalogued | None]  # by a concept's URI

    @property
    def authority(self) -> Authority:
        return self.catalogued.authority

    @property
    def record(self) -> Record | None:
        """The record, or None if only its concept is known."""
        return self.catalogued.record

    @property
    def writing(self) -> Writing:
        return WRITINGS[self.authority.dialect]

    @property
    def value(self) -> str:
        return self.fault.value or ""

    @property
    def rank(self) -> int | None:
        return self.fault.rank

    @property
    def fields(self) -> list[MarcField]:
        return self.record.fields if self.record else []

    @property
    def forms(self) -> tuple[Heading, ...]:
        return *self.authority.headings, *self.authority.variants

    @property
    def form(self) -> Heading:
        """The variant at fault, or else the heading."""
        return next((form for form in self.forms if form.rank == self.rank), self.authority.heading)

    @property
    def link(self) -> RecordLink | None:
        """The link at fault, if it is one."""
        return None if self.rank is None else self.catalogued.links_by_rank.get(self.rank)

    @property
    def other(self) -> Catalogued | None:
        """The other record that the fault names, or the target of the link at fault."""
        return self.record_of(self.fault.other or "")

    def remedy(self, safety: Safety | None, edits: Iterable[Edit]) -> Remedy | None:
        """Make a remedy of these edits, or return None if they change nothing."""
        changes = tuple(e for e in edits if e.rank is None or e.field != self.fields[e.rank])
        return Remedy(safety, changes) if changes else None

    def in_order(self, safety: Safety, ranks: Sequence[int]) -> Remedy | None:
        """Put these fields in this order, in the places that they have between them."""
        moves = zip(sorted(ranks), ranks, strict=True)
        return self.remedy(safety, (Edit(place, self.fields[rank]) for place, rank in moves))

    def without_repeats(self, ranks: Sequence[int]) -> Remedy | None:
        """Keep the fullest of these fields. That is safe if the others say nothing more."""
        if len(ranks) < 2:
            return None
        contents = {rank: _content(self.fields[rank]) for rank in ranks}
        kept = max(ranks, key=lambda rank: len(contents[rank]))
        is_safe = all(content <= contents[kept] for content in contents.values())
        removals = (Edit(rank, None) for rank in ranks if rank != kept)
        return self.remedy(safe_if(is_safe), removals)


def _content(field: MarcField) -> set[tuple[str, str]]:
    """Return all that a field says, its tag and its indicators included."""
    texts = [(code, plain_value(text)) for code, text in field.subfields]
    texts += [("tag", field.tag), ("indicators", field.indicators.strip(" #"))]
    return {(code, text) for code, text in texts if text}


def safe_if(is_certain: object) -> Safety:
    return "safe" if is_certain else "unsafe"


def with_text(field: MarcField, position: int, text: str) -> MarcField:
    """Return the field with another text in the subfield at that position."""
    subfields = list(field.subfields)
    subfields[position] = subfields[position][0], text
    return MarcField(field.tag, field.indicators, subfields)
