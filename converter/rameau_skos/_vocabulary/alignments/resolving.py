"""Finds the concepts that stated matches are about, and the sources to credit for them."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple
from urllib.parse import urlsplit

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._model.identifiers import official_iri, possible_keys, typed_key, uri_key
from rameau_skos._model.registers import register_of, registered_uri
from rameau_skos._rdf.iris import is_iri, is_web_address
from rameau_skos._support.errors import InputError
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import message, plural_message, tr
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.alignments.stated import AlignmentFile, StatedMatch
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.credits import Credit
from rameau_skos._vocabulary.graph import Graph
from rameau_skos._vocabulary.index_rows import concepts_in

_INVERSES = {"broad": "narrow", "narrow": "broad"}


class Resolved(NamedTuple):
    matches: dict[str, list[StatedMatch]]  # by the URI of their concept, which is their subject
    credits: list[Credit]
    notices: list[Notice]


def resolve(files: list[AlignmentFile], graph: Graph, run: Run) -> Resolved:
    concepts = _Concepts(graph, run)
    turned = [[concepts.turned(match, file.name) for match in file.matches] for file in files]
    every = [match for matches in turned for found in matches for match in found]
    rejected = {match[:3] for match in every if match.is_rejected}
    resolved = Resolved({}, [], [])
    for file, matches in zip(files, turned, strict=True):
        kept = [match for found in matches for match in found if match[:3] not in rejected]
        outside = [stated for stated, found in zip(file.matches, matches, strict=True) if not found]
        kept, undecided = _without_undecided(kept)
        for match in kept:
            resolved.matches.setdefault(match.subject, []).append(match)
        credits = _credits(file, kept)
        resolved.credits.extend(credits)
        resolved.notices.extend(_notices(file, kept, outside, undecided, credits))
    return resolved


class _Concepts:
    """The live concepts, by all that names them."""

    def __init__(self, graph: Graph, run: Run) -> None:
        names = chain.from_iterable(graph.results(_names_in, run))
        self._uris = grouped(((name, is_own), uri) for name, uri, is_own in names)

    def turned(self, match: StatedMatch, file: str) -> list[StatedMatch]:
        """Restate the match with our concept as its subject, if either end names one."""
        inverse = _INVERSES.get(match.relation, match.relation)
        ends = (match.subject, match.relation, match.object), (match.object, inverse, match.subject)
        for is_own in (True, False):
            for ours, relation, theirs in ends:
                found = (self._uris.get((name, is_own)) for name in (ours, *possible_keys(ours)))
                if not (uris := next(filter(None, found), None)):
                    continue
                if not (target := _target(theirs)):
                    raise InputError(
                        tr(
                            '{file}:{line}: "{theirs}" is no URI. '
                            "Write it in full, or as Q90, geonames:2988507 or viaf:158822968.",
                            file=file,
                            line=match.line,
                            theirs=theirs,
                        )
                    )
                return [
                    match._replace(subject=uri, relation=relation, object=target)
                    for uri in sorted(set(uris) - {target})
                ]
        return []


def _names_in(batch: Batch) -> list[tuple[str, str, bool]]:
    names = []
    for concept, _, _ in concepts_in(batch):
        if concept.state != "live" or concept.kind == "Reference":
            continue
        uri = concept.uri
        own = (uri, uri_key(uri, known_only=True), concept.identifier)
        names += [(name, uri, True) for name in own if name]
        for other in (*concept.matches, *concept.replaces):
            # Not VIAF and the like, whose clusters can hold several places.
            if key := uri_key(other, known_only=True):
                names.append((key, uri, False))
        names += [(former, uri, False) for former in concept.replaces]
    return names


def _target(text: str) -> str | None:
    if uri := registered_uri(text, "wikidata"):
        return uri
    if is_web_address(text) or (text.startswith("urn:") and is_iri(text)):
        return text
    # Bare digits could be any file's.
    key = None if text.isdecimal() else typed_key(text)
    return official_iri(key) if key else None


def _without_undecided(matches: list[StatedMatch]) -> tuple[list[StatedMatch], list[StatedMatch]]:
    """Set apart the candidates of the concepts that still have several."""
    targets = grouped((m.subject, m.object) for m in matches if m.relation == "exact")
    decided: list[StatedMatch] = []
    undecided: list[StatedMatch] = []
    for match in matches:
        is_open = match.is_candidate and len(set(targets.get(match.subject, ()))) > 1
        (undecided if is_open else decided).append(match)
    return decided, undecided


def _credits(file: AlignmentFile, matches: list[StatedMatch]) -> list[Credit]:
    credits = set()
    for match in matches:
        if register := register_of(match.object):
            credits.add(Credit(register.home, register.title, register.license))
        elif is_web_address(match.object):
            scheme, host, *_ = urlsplit(match.object)
            credits.add(Credit(f"{scheme}://{host}/", file.title or host, file.license))
    # The matches themselves can be someone's work, under another licence.
    if matches and file.uri and file.license not in ("", *(credit.license for credit in credits)):
        credits.add(Credit(file.uri, file.title or file.uri, file.license))
    return sorted(credits)


def _notices(
    file: AlignmentFile,
    kept: list[StatedMatch],
    outside: list[StatedMatch],
    undecided: list[StatedMatch],
    credits: list[Credit],
) -> Iterator[Notice]:
    yield Notice(
        Origin(file.name),
        plural_message(len(kept), "{count:,} match merged", "{count:,} matches merged"),
    )
    if outside:
        text = plural_message(
            len(outside),
            "{count:,} match left out, which names no concept of the input: {subject}",
            "{count:,} matches left out, which name no concept of the input. The first: {subject}",
            subject=outside[0].subject,
        )
        yield Notice(Origin(file.name, line=outside[0].line or None), text)
    if undecided:
        text = plural_message(
            len(undecided),
            "{count:,} match left out, which is a candidate that has not been chosen: {subject}",
            "{count:,} matches left out, which are candidates among which none has been "
            "chosen. The first: {subject}",
            subject=undecided[0].subject,
        )
        yield Notice(Origin(file.name, line=undecided[0].line or None), text)
    for credit in credits:
        if not credit.license:
            text = message(
                "{title} is credited with no licence, since the file states none",
                title=credit.title,
            )
            yield Notice(Origin(file.name), text)
