"""Finds the concepts that stated matches are about, and the sources to credit for them."""

import re
from collections.abc import Iterator
from itertools import chain, product
from typing import NamedTuple
from urllib.parse import urlsplit

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._model.identifiers import possible_keys, uri_key
from rameau_skos._model.registers import lacks_its_number, register_of
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import message, plural_message
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.alignments.rows import at_line
from rameau_skos._vocabulary.alignments.stated import AlignmentFile, Reason, StatedMatch, target_uri
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.credits import Credit
from rameau_skos._vocabulary.graph import Graph
from rameau_skos._vocabulary.index_rows import concepts_in

_INVERSES = {"broad": "narrow", "narrow": "broad"}
_SEVERAL = re.compile(r"\||[\s;,]https?://")


class Resolved(NamedTuple):
    matches: dict[str, list[StatedMatch]]  # by the URI of their concept, which is their subject
    # The relations and objects that are rejected, by their subject, from either end.
    rejected: dict[str, list[tuple[str, str]]]
    credits: list[Credit]
    notices: list[Notice]


def resolve(files: list[AlignmentFile], graph: Graph, run: Run) -> Resolved:
    concepts = _Concepts(graph, run)
    turned = [[m for row in file.rows for m in concepts.turned(row, file.name)] for file in files]
    rejected = grouped(
        (subject, (relation, target))
        for match in chain.from_iterable(turned)
        if match.objection is Reason.REJECTED
        for subject, relation, target in _both_ways(match)
    )
    resolved = Resolved({}, rejected, [], [])
    for file, matches in zip(files, turned, strict=True):
        by_objection = grouped(_objections(matches, rejected))
        kept = by_objection.get(None, [])
        for match in kept:
            resolved.matches.setdefault(match.subject, []).append(match)
        credits = _credits(file, kept)
        resolved.credits.extend(credits)
        resolved.notices.extend(_notices(file, by_objection, credits))
    return resolved


def _both_ways(match: StatedMatch) -> list[tuple[str, str, str]]:
    inverse = _INVERSES.get(match.relation, match.relation)
    return [(match.subject, match.relation, match.object), (match.object, inverse, match.subject)]


class _Concepts:
    """The live concepts, by all that names them."""

    def __init__(self, graph: Graph, run: Run) -> None:
        names = chain.from_iterable(graph.results(_names_in, run))
        self._uris = grouped(((name, is_own), uri) for name, uri, is_own in names)

    def turned(self, match: StatedMatch, file: str) -> list[StatedMatch]:
        """Restate the match with our concept as its subject, if either end names one."""
        if not match.relation:
            return [match]
        with at_line(file, match.line):
            for end in filter(_SEVERAL.search, (match.subject, match.object)):
                raise ValueError(
                    message('"{cell}" holds several identifiers. Give each its own row', cell=end)
                )
            for is_own, (ours, relation, theirs) in product((True, False), _both_ways(match)):
                found = (self._uris.get((name, is_own)) for name in (ours, *possible_keys(ours)))
                if uris := next(filter(None, found), None):
                    restated = _with_target(match._replace(relation=relation), theirs)
                    if others := sorted(set(uris) - {restated.object}):
                        return [restated._replace(subject=uri) for uri in others]
                    break
        return [StatedMatch(match.line, match.subject, objection=Reason.OUTSIDE)]


def _with_target(match: StatedMatch, text: str) -> StatedMatch:
    if not (target := target_uri(text)):
        raise ValueError(
            message(
                '"{theirs}" is no URI. Write it in full, or as Q90, geonames:2988507 or '
                "viaf:158822968",
                theirs=text,
            )
        )
    # As when a spreadsheet's formula has put a prefix before an empty cell.
    objection = Reason.NO_MATCH if lacks_its_number(target) else match.objection
    return match._replace(object=target, objection=objection)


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


def _objections(
    matches: list[StatedMatch], rejected: dict[str, list[tuple[str, str]]]
) -> Iterator[tuple[Reason | None, StatedMatch]]:
    """Yield each match after the reason to leave it out, which is None if it is to be merged."""

    def is_rejected(match: StatedMatch) -> bool:
        return (match.relation, match.object) in rejected.get(match.subject, ())

    # A doubt about one candidate is no choice of the other.
    targets = grouped(
        (match.subject, match.object)
        for match in matches
        if match.relation == "exact" and not is_rejected(match)
    )
    for match in matches:
        is_open = match.is_candidate and len(set(targets.get(match.subject, ()))) > 1
        objection = Reason.REJECTED if is_rejected(match) else match.objection
        yield objection or (Reason.UNDECIDED if is_open else None), match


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
    file: AlignmentFile, by_objection: dict[Reason | None, list[StatedMatch]], credits: list[Credit]
) -> Iterator[Notice]:
    merged = len(by_objection.get(None, ()))
    text = plural_message(merged, "{count:,} match merged", "{count:,} matches merged")
    yield Notice(Origin(file.name), text)
    for reason in filter(by_objection.get, Reason):
        first = (rows := by_objection[reason])[0]
        text = reason.counted(len(rows), first.subject)
        yield Notice(Origin(file.name, line=first.line or None), text)
    yield from (Notice(Origin(file.name), remark) for remark in file.remarks)
    for credit in credits:
        if not credit.license:
            text = message(
                "{title} is credited with no licence, since the file states none",
                title=credit.title,
            )
            yield Notice(Origin(file.name), text)
