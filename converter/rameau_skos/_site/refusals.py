"""Finds again the findings whose fix a user has refused, although the records have changed."""

from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rameau_skos._model.name_keys import bare_name_key
from rameau_skos._support.gathering import grouped
from rameau_skos._validation.findings import Finding

_ALIKE = 0.7  # two texts of which one is the other, with a slip mended


class Refusal(NamedTuple):
    """What the browser keeps of a finding."""

    rule: str
    number: str
    name: str
    rank: int  # of the record
    field: str
    value: str
    occurrence: int


def refusal_of(finding: Finding) -> Refusal:
    field = finding.field
    return Refusal(
        finding.rule,
        finding.number or "",
        bare_name_key(finding.label or ""),
        finding.record or 0,
        field.text if field else "",
        # The URI of a draft changes with each edit.
        finding.value_label or finding.value or "",
        field.occurrence if field else 0,
    )


def refused_among(
    findings: Sequence[Finding], refusals: Iterable[Refusal], headings: Iterable[str]
) -> dict[int, Refusal]:
    """Give each refusal to the finding that is most like it. Return them by that one's rank.

    `headings` are those of all the records. One that is still there has not been renamed.
    """
    names = set(map(bare_name_key, headings))
    present = grouped((each.rule, (rank, refusal_of(each))) for rank, each in enumerate(findings))
    pairs = [
        (likeness, rank, refusal)
        for refusal in refusals
        for rank, other in present.get(refusal.rule, ())
        if (likeness := _likeness(refusal, other, is_renamed=refusal.name not in names))
    ]
    refused: dict[int, Refusal] = {}
    for _, rank, refusal in sorted(pairs, reverse=True):
        if rank not in refused and refusal not in refused.values():
            refused[rank] = refusal
    return refused


def _likeness(one: Refusal, other: Refusal, *, is_renamed: bool) -> tuple[float, ...] | None:
    """Rate two findings of one rule, or return None if they are of other records or faults."""
    has_number = bool(one.number) and one.number == other.number
    name = _ratio(one.name, other.name) if is_renamed else one.name == other.name
    if not has_number and name < _ALIKE:
        return None
    has_field = bool(one.field) and one.field == other.field
    value = _ratio(one.value, other.value)
    if not has_field and value < _ALIKE:
        return None
    return one == other, has_number, has_field, name, one.rank == other.rank, value


def _ratio(one: str, other: str) -> float:
    return 1 if one == other else SequenceMatcher(None, one, other).ratio()
