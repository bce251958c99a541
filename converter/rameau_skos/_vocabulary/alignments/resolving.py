"""Finds the concepts that stated matches are about, and the sources to credit for them."""

import re
from collections.abc import Iterable, Iterator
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
from rameau_skos._vocabulary.alignments.stated import (
    AlignmentFile,
    LeftOut,
    Reason,
    StatedMatch,
    target_uri,
)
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
    turned = [[concepts.turned(match, file.name) for match in file.matches] for file in files]
    every = (match for matches in turned for found in matches for match in found)
    rejected = grouped(
        (subject, (relation, target))
        for match in every
        if match.objection is Reason.REJECTED
        for subject, relation, target in _both_ways(match)
    )
    resolved = Resolved({}, rejected, [], [])
    for file, matches in zip(files, turned, strict=True):
        kept, left_out = _sorted_out(chain.from_iterable(matches), rejected)
        left_out += (
            LeftOut(Reason.OUTSIDE, stated.line, stated.subject)
            for stated, found in zip(file.matches, matches, strict=True)
            if not found
        )
        left_out += (row for row in file.rows if isinstance(row, LeftOut))
        for match in kept:
            resolved.matches.setdefault(match.subject, []).append(match)
        credits = _credits(file, kept)
        resolved.credits.extend(credits)
        resolved.notices.extend(_notices(file, len(kept), left_out, credits))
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
        with at_line(file, match.line):
            for end in filter(_SEVERAL.search, (match.subject, match.object)):
                raise ValueError(
                    message('"{cell}" holds several identifiers. Give each its own row', cell=end)
                )
            for is_own, (ours, relation, theirs) in product((True, False), _both_ways(match)):
                found = (self._uris.get((name, is_own)) for name in (ours, *possible_keys(ours)))
                if uris := next(filter(None, found), None):
                    match = _with_target(match._replace(relation=relation), theirs)
                    others = sorted(set(uris) - {match.object})
                    return [match._replace(subject=uri) for uri in others]
        return []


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


def _sorted_out(
    matches: Iterable[StatedMatch], rejected: dict[str, list[tuple[str, str]]]
) -> tuple[list[StatedMatch], list[LeftOut]]:
    """Return the matches to merge, and the others."""
    matches = [
        match._replace(objection=Reason.REJECTED)
        if match[1:3] in rejected.get(match.subject, ())
        else match
        for match in matches
    ]
    # A doubt about one candidate is no choice of the other.
    targets = grouped(
        (match.subject, match.object)
        for match in matches
        if match.relation == "exact" and match.objection is not Reason.REJECTED
    )
    kept, left_out = [], []
    for match in matches:
        if match.objection:
            left_out.append(LeftOut(match.objection, match.line, match.subject))
        elif match.is_candidate and len(set(targets.get(match.subject, ()))) > 1:
            left_out.append(LeftOut(Reason.UNDECIDED, match.line, match.subject))
        else:
            kept.append(match)
    return kept, left_out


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
    file: AlignmentFile, merged: int, left_out: list[LeftOut], credits: list[Credit]
) -> Iterator[Notice]:
    text = plural_message(merged, "{count:,} match merged", "{count:,} matches merged")
    yield Notice(Origin(file.name), text)
    by_reason = grouped((row.reason, row) for row in left_out)
    for reason in filter(by_reason.get, Reason):
        first = (rows := by_reason[reason])[0]
        text = reason.counted(len(rows), first.shown)
        yield Notice(Origin(file.name, line=first.line or None), text)
    yield from (Notice(Origin(file.name), remark) for remark in file.remarks)
    for credit in credits:
        if not credit.license:
            text = message(
                "{title} is credited with no licence, since the file states none",
                title=credit.title,
            )
            yield Notice(Origin(file.name), text)
