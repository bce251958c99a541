"""`align`, and its result."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Unpack

from rameau_skos._alignment.geonames_choice import with_geonames
from rameau_skos._alignment.geonames_dump import is_geonames
from rameau_skos._alignment.places import Places
from rameau_skos._alignment.proposals import Pairing, in_words
from rameau_skos._alignment.sssom_writer import write_sssom
from rameau_skos._alignment.vocabulary_choice import with_vocabulary
from rameau_skos._api.destinations import Destination, check_destinations, path_of, writing
from rameau_skos._api.input_sources import (
    Conversion,
    Sources,
    listed,
    reading,
    require_concepts,
    run_for,
    warn_of_damage,
)
from rameau_skos._mapping.summary import Summary
from rameau_skos._support import amounts
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import current_language, tr, tr_plural
from rameau_skos._support.run import Progress


class Proposal(NamedTuple):
    """A match, or one of the candidates for a place that is left open."""

    uri: str
    label: str
    kind: str  # exact or close
    other_uri: str
    other_label: str
    confidence: float | None  # None for a candidate
    reason: str
    latitude: float | None
    longitude: float | None
    insee: str | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Alignment:
    """What `align` proposes. `str` sums it up."""

    matches: Sequence[Proposal]
    candidates: Sequence[Proposal]  # of the places that are left open
    places: int  # or concepts of any kind, with `topics`
    compared: int  # rows of GeoNames, or concepts
    summaries: tuple[Summary, ...]  # of reading the input, and then any other vocabulary
    _are_places: bool = True

    def as_dict(self) -> dict[str, int]:
        left_open = len({candidate.uri for candidate in self.candidates})
        return {
            "places": self.places,
            "compared": self.compared,
            "matched": len(self.matches),
            "left_open": left_open,
            "not_found": self.places - len(self.matches) - left_open,
        }

    def __str__(self) -> str:
        counts = self.as_dict()
        others = (amounts.concepts if self.summaries[1:] else amounts.rows)(self.compared)
        return tr(
            "Compared {places} with {others}: {matched}, {left_open}, {not_found}.",
            places=self._amount(),
            others=others,
            matched=tr_plural(counts["matched"], "{count:,} matched"),
            left_open=tr("{left_open:,} left open", left_open=counts["left_open"]),
            not_found=tr_plural(counts["not_found"], "{count:,} not found"),
        )

    def __repr__(self) -> str:
        return f"<Alignment: {amounts.share(len(self.matches), self._amount())}>"

    def _amount(self) -> str:
        return (amounts.places if self._are_places else amounts.concepts)(self.places)


def align(
    sources: Sources,
    *,
    with_: Sources,
    output: Destination | None = None,
    candidates: Destination | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
    **conversion: Unpack[Conversion],
) -> Alignment:
    """Propose matches with the files of a GeoNames dump, or with another vocabulary.

    `output` gets the matches as SSSOM, and `candidates` those of the places that are left open.
    With `topics`, subjects of every kind are aligned with a vocabulary. GeoNames has only places.
    """
    others = list(listed(with_))
    dumps = [other for other in others if isinstance(other, Path) and is_geonames(other)]
    if not others or 0 < len(dumps) < len(others):
        raise UsageError(tr("Align with GeoNames or with another vocabulary, and one at a time."))
    run = run_for(jobs, progress)
    with ExitStack() as cleanup:
        topics = bool(conversion.pop("topics", False))
        stored = cleanup.enter_context(reading(sources, conversion, "align", run, topics=topics))
        check_destinations([*stored.paths, *others], output, candidates, rdf_too=True)
        graph = stored.graph.in_profile("full")
        require_concepts(graph.summary, "align", graph.rdf_names)
        summaries = [graph.summary]
        if not (places := Places(graph, run, topics=topics and not dumps)):
            raise InputError(
                tr(
                    "Nothing to align: the input holds no place. With --topics, other subjects "
                    "can be aligned with a vocabulary."
                )
            )
        if dumps:
            aligned = with_geonames(places, dumps, run)
        else:
            vocabulary = reading(others, {}, "align with", run, topics=topics)  # type: ignore[arg-type]
            other = cleanup.enter_context(vocabulary).graph.in_profile("full")
            require_concepts(other.summary, "align with", other.rdf_names)
            summaries.append(other.summary)
            aligned = with_vocabulary(places, other, run, topics=topics)
    for summary in summaries:
        warn_of_damage(summary)

    matches = [pairing for pairing in aligned.pairings if pairing.is_match]
    left_open = [pairing for pairing in aligned.pairings if not pairing.is_match]
    for destination, pairings in ((output, matches), (candidates, left_open)):
        if destination is not None:
            with writing(destination) as file:
                write_sssom(pairings, aligned.title, aligned.license, file, path_of(destination))
    return Alignment(
        matches=list(_proposals(matches)),
        candidates=list(_proposals(left_open)),
        places=len(places),
        compared=aligned.compared,
        summaries=tuple(summaries),
        _are_places=bool(dumps) or all(place.kind == "Place" for place in places),
    )


def _proposals(pairings: list[Pairing]) -> Iterator[Proposal]:
    for pairing in pairings:
        for target in pairing.targets:
            latitude, longitude = target.position or (None, None)
            yield Proposal(
                uri=pairing.place.uri,
                label=pairing.place.label,
                kind=pairing.kind,
                other_uri=target.uri,
                other_label=target.label,
                confidence=pairing.confidence or None,
                reason=in_words(pairing.reasons, current_language()),
                latitude=latitude,
                longitude=longitude,
                insee=target.insee or None,
            )
