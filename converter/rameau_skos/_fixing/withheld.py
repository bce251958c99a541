"""The fixes that are not made, each with its reason, and the notes that tell of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import message, tr
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Finding

NOT_ASKED_FOR = message("another fix brings it to light, and its own is unsafe and not asked for")
_MOST_NAMED = 10  # in one note


@dataclass(frozen=True, kw_only=True)
class Withheld:
    """A finding that `fix` was to mend, and has not."""

    finding: Finding
    reason: str  # worded for people, to follow "since"
    would_cause: str | None = None  # the rule of the finding that its fix would cause


def for_causing(finding: Finding, caused: Finding) -> Withheld:
    """Withhold the fix of a finding because of another that it would cause."""
    about = caused.value_label or caused.value
    what = tr('{rule} ("{text}")', rule=caused.rule, text=about) if about else caused.rule
    if (caused.file, caused.record) != (finding.file, finding.record):
        what = tr("{rule} in {where}", rule=what, where=_name(caused))
    reason = tr("it would cause another finding, {finding}", finding=what)
    return Withheld(finding=finding, reason=reason, would_cause=caused.rule)


def notes_on(withheld: Iterable[Withheld]) -> Iterator[str]:
    """Yield a note for each rule and reason, which names the records or the concepts."""
    by_reason = grouped(((each.finding.rule, each.reason), each.finding) for each in withheld)
    for (rule, why), findings in by_reason.items():
        names = list(dict.fromkeys(map(_name, findings)))
        where = " | ".join(names[:_MOST_NAMED])
        if more := len(names[_MOST_NAMED:]):
            where = tr("{names} and {count:,} more", names=where, count=more)
        note = tr("{rule} is not fixed in {where}, since {why}.", rule=rule, where=where, why=why)
        yield printable(note)


def _name(finding: Finding) -> str:
    if finding.record and not finding.number:
        return tr("{label} (record {record})", label=finding.label, record=finding.record)
    if finding.number:
        return f"{finding.label} ({finding.number})"
    return f"{finding.label or ''} <{finding.focus}>".lstrip()
