"""The graph of records, which is mapped anew each time that it is traversed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

from rameau_skos._documents.origins import Origin
from rameau_skos._mapping.account import Account
from rameau_skos._mapping.audit_forms import Territories, describe_territories
from rameau_skos._mapping.mapper import Mapped, Mapper
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.neighbours import Cited, NeighbourFinder
from rameau_skos._mapping.options import Coverage, Options, Profile
from rameau_skos._mapping.record_index import Catalogued, RecordIndex
from rameau_skos._mapping.scheme import describe_scheme
from rameau_skos._mapping.term_labels import describe_terms, terms_in
from rameau_skos._model.identifiers import Key, control_number
from rameau_skos._rdf.terms import Block, Description
from rameau_skos._support.language import Language, tr
from rameau_skos._support.run import Run
from rameau_skos._support.workers import in_order
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Graph, Naming, Sink, View

_LINKS_LIKE_A_RECORD = 12


@dataclass
class Records:
    """The records of a graph, and the names that it gives them."""

    index: RecordIndex
    names: Names

    @cached_property
    def keys_by_iri(self) -> dict[str, Key]:
        names = self.names
        keys = self.index.keys()
        return {iri: key for key in keys for iri in (names.record(key), names.outside(key))}

    def catalogued(self, subject: str) -> Catalogued | None:
        key = self.keys_by_iri.get(subject)
        return self.index.catalogued(key) if key else None

    def spare_memory(self) -> None:
        """Let go of what only makes look-ups quick."""
        vars(self).pop("keys_by_iri", None)
        self.index.spare_memory()


class _Span(NamedTuple):
    """A batch of converted records, which a worker loads by their keys."""

    first: Key
    last: Key


class RecordGraph(Graph):
    records: Records

    def __init__(
        self, records: Records, options: Options, account: Account, language: Language
    ) -> None:
        self.records, self.options, self.account = records, options, account
        self.language = language
        names = records.names
        self.naming = Naming(
            names.scheme,
            names.namespace,
            names.sources,
            names.prefixes(options),
            names.local_source,
        )

    def traverse(self, sinks: Sequence[Sink], run: Run) -> Iterator[list[Any]]:
        """Give the scheme, the records, the stubs, and last what all of those have named."""
        options, index, names = self.options, self.records.index, self.records.names
        coverage = _coverage(options.profile, {sink.view for sink in sinks})
        finder = NeighbourFinder(index, coverage, options.top_concepts)
        feeder = _Feeder(finder, Mapper(names, coverage), sinks, options.profile)

        size = min(sink.batch_size for sink in sinks)
        spans = _spans(run.counted(index.link_counts(), tr("Converting records")), size)
        cited = finder.cited()
        batches: Iterator[_Span | list[Cited]] = chain(
            spans, iter(lambda: list(islice(cited, size)), [])
        )
        scheme = [[describe_scheme(options, names, list(finder.tops))]]
        first = feeder.feed(Mapped(scheme, scheme, {}))
        rest = in_order(
            feeder.map_and_feed,
            batches,
            run.jobs,
            # A few stubs are no reason to start workers.
            is_worth_sending=lambda batch: isinstance(batch, _Span) or len(batch) == size,
        )

        named = [_Named(set(), {}) for _ in sinks]
        for fed in chain([first], rest):
            for so_far, (_, more) in zip(named, fed, strict=True):
                so_far.terms.update(more.terms)
                so_far.territories.update(more.territories)
            yield [result for result, _ in fed]
        yield [sink.work(each.batch()) for sink, each in zip(sinks, named, strict=True)]

    def in_profile(self, profile: Profile) -> "RecordGraph":
        if profile == self.options.profile:
            return self
        options = replace(self.options, profile=profile)
        return RecordGraph(self.records, options, self.account, self.language)

    def origins(self, subjects: Iterable[str]) -> dict[str, tuple[Origin | None, str | None]]:
        index, keys = self.records.index, self.records.keys_by_iri
        found = ((iri, keys[iri]) for iri in set(subjects) if iri in keys)
        return {iri: (index.origin(key), self._number(key) or None) for iri, key in found}

    def _number(self, key: Key) -> str:
        authority = self.records.index.authority(key) if key.startswith("uri:") else None
        return authority.number if authority else control_number(key)


def _coverage(profile: Profile, views: set[View]) -> Coverage:
    """Work out how much has to be mapped to serve all these views."""
    audit = profile == "audit" or views != {View.DUMP}
    details = audit or profile == "full"
    return Coverage(details, details and views != {View.OUR_RULES}, audit)


class _Named(NamedTuple):
    """What batches name without describing it, since that is done once, at the end."""

    terms: set[str]  # of the ontology and the code lists
    territories: Territories

    def batch(self) -> Batch:
        territories = _blocks(describe_territories(self.territories))
        terms = self.terms | terms_in(territories) if territories else self.terms
        return Batch(territories + _blocks(describe_terms(terms)), {})


@dataclass(frozen=True)
class _Feeder:
    """Maps a batch once, and gives each sink its view of it. It is sent to the workers."""

    finder: NeighbourFinder
    mapper: Mapper
    sinks: Sequence[Sink]
    profile: Profile

    def map_and_feed(self, batch: _Span | list[Cited]) -> list[tuple[Any, _Named]]:
        if isinstance(batch, _Span):
            return self.feed(self.mapper.map_records(self.finder.records(*batch)))
        return self.feed(self.mapper.map_cited(batch))

    def feed(self, mapped: Mapped) -> list[tuple[Any, _Named]]:
        fed = []
        for sink in self.sinks:
            blocks, named = self._view_of(mapped, sink.view)
            fed.append((sink.work(Batch(blocks, {})), named))
        return fed

    def _view_of(self, mapped: Mapped, view: View) -> tuple[list[Block], _Named]:
        if view is not View.DUMP:
            blocks = mapped.audited + _blocks(describe_territories(mapped.territories))
            return blocks, _Named(terms_in(blocks) if view is View.ANY_SHAPES else set(), {})
        if self.profile == "audit":
            return mapped.audited, _Named(terms_in(mapped.audited), mapped.territories)
        terms = terms_in(mapped.public) if self.profile == "full" else set()
        return mapped.public, _Named(terms, {})


def _blocks(descriptions: Iterable[Description]) -> list[Block]:
    return [[description] for description in descriptions]


def _spans(link_counts: Iterable[tuple[Key, int]], size: int) -> Iterator[_Span]:
    """Cut the records into batches of about the same work. A hub counts for several records."""
    first, weight = None, 0
    for key, links in link_counts:
        first, weight = first or key, weight + 1 + links // _LINKS_LIKE_A_RECORD
        if weight >= size:
            yield _Span(first, key)
            first, weight = None, 0
    if first:
        yield _Span(first, key)
