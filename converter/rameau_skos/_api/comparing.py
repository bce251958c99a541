"""`diff`, and its result."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any, Unpack

from rameau_skos._api.destinations import Destination, check_destinations, path_of, writing
from rameau_skos._api.input_sources import (
    Cache,
    Conversion,
    Sources,
    reading,
    require_concepts,
    run_for,
    warn_of_damage,
)
from rameau_skos._mapping.summary import Summary
from rameau_skos._rdf.iris import is_iri
from rameau_skos._release import change_formats
from rameau_skos._release.change_formats import ChangeFormat
from rameau_skos._release.changes import OTHER_TYPES, Comparison
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import format_by_suffix
from rameau_skos._support.language import tr
from rameau_skos._support.run import Progress


class Changes:
    """What differs between two vocabularies. It is false if nothing does, and `str` sums it up."""

    def __init__(self, _comparison: Comparison, _summaries: tuple[Summary, Summary], /) -> None:
        self._comparison = _comparison
        self.summaries = _summaries  # of reading the old input, and the new

    @property
    def counts(self) -> Mapping[str, int]:
        """Return the numbers of concepts, by the kind of their change."""
        return {kind: len(entries) for kind, entries in self._comparison.entries.items()}

    def as_dict(self) -> dict[str, Any]:
        """Return the JSON report: the concepts by kind of change, and all the changed triples."""
        comparison = self._comparison
        return comparison.overview() | comparison.entries | {"subjects": [*comparison.subjects()]}

    def write(
        self,
        destination: Destination,
        format: ChangeFormat | None = None,
        *,
        graph: str | None = None,
    ) -> None:
        """Write to a binary stream, or replace a file whole, in the format of its extension."""
        chosen = _format_for(destination, format, graph)
        with writing(destination) as file:
            change_formats.write(chosen, self._comparison, file, graph)

    def __bool__(self) -> bool:
        return bool(self._comparison.triples_added or self._comparison.triples_removed)

    def __str__(self) -> str:
        return change_formats.one_line(self._comparison)

    def __repr__(self) -> str:
        return f"<Changes: {self}>"

    def _repr_html_(self) -> str:
        from rameau_skos._api import notebook

        comparison = self._comparison
        listed = comparison.entries | {name: [*comparison.subjects(name)] for name in OTHER_TYPES}
        rows = [(kind, entry["label"], entry["uri"]) for kind in listed for entry in listed[kind]]
        return notebook.table(str(self), (tr("Change"), tr("Heading"), "URI"), rows, len(rows))


def diff(
    old: Sources,
    new: Sources,
    *,
    output: Destination | None = None,
    format: ChangeFormat | None = None,
    graph: str | None = None,
    cache: Cache = True,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Changes:
    """Tell what changed from `old` to `new`. `graph` is the one that a SPARQL Update is for."""
    _format_for(output, format, graph)
    run = run_for(jobs, progress, cache)
    with ExitStack() as cleanup:
        before, after = (
            cleanup.enter_context(reading(sources, conversion, "compare", run))
            for sources in (old, new)
        )
        check_destinations([*before.paths, *after.paths], output, rdf_too=True)
        for stored in (before, after):
            require_concepts(stored.summary, "compare", (path.name for path in stored.paths))
            warn_of_damage(stored.summary)
        # A vocabulary in the audit profile holds the confidential notes.
        indexes = (
            (stored.in_profile("full") if stored.options.profile == "audit" else stored).index
            for stored in (before, after)
        )
        changes = Changes(Comparison(*indexes), (before.summary, after.summary))
    if output is not None:
        changes.write(output, format, graph=graph)
    return changes


def _format_for(destination: Destination | None, named: str | None, graph: str | None) -> str:
    suffixes = change_formats.SUFFIXES
    chosen = named or format_by_suffix(path_of(destination), suffixes, "--format") or "text"
    check_choice("format", chosen, tuple(dict.fromkeys(suffixes.values())))
    if graph and not (is_iri(graph) and chosen == "sparql"):
        raise UsageError(tr("--graph takes an absolute IRI, and goes with --format sparql."))
    return chosen
