"""Accounts for every record that is read, in messages that are not yet worded."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._mapping.summary import Problem, SkipReason, Summary, with_message
from rameau_skos._model.authority import Skipped
from rameau_skos._support.language import Language, Message


@dataclass
class Account:
    """What became of an input. The index stores it, and `summary` words it."""

    counts: dict[str, int] = field(default_factory=dict)  # by the names that `Summary` gives them
    skipped: dict[Message, int] = field(default_factory=dict)
    damaged: list[Damage] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    unmapped_fields: dict[str, int] = field(default_factory=dict)
    dialects: dict[str, str] = field(default_factory=dict)  # by source, that of its first record

    def count(self, name: str) -> None:
        self.counts[name] = self.counts.get(name, 0) + 1

    def skip(self, reason: Message, records: int = 1) -> None:
        self.skipped[reason] = self.skipped.get(reason, 0) + records

    def note(self, origin: Origin, text: Message, number: str | None = None) -> None:
        self.notices.append(Notice(origin, text, number))

    def take(self, outcome: Skipped | Damage | Notice) -> None:
        """Account for what a reader gave in place of a record to work on."""
        if isinstance(outcome, Notice):
            self.notices.append(outcome)
        elif isinstance(outcome, Skipped):
            self.count("read")
            self.skip(outcome.reason)
        else:
            # Damage with no position is a file's, and no record was read.
            if outcome.origin.position is not None:
                self.count("read")
            self.damaged.append(outcome)

    def with_notices_first(self, notices: Iterable[Notice]) -> "Account":
        return replace(self, notices=[*notices, *self.notices])

    def of_graph_alone(self) -> "Account":
        """Keep the counts of concepts and links, without what became of the records."""
        of_records = ("read", "converted", "unresolved_links")
        counts = {name: n for name, n in self.counts.items() if name not in of_records}
        return Account(counts, dialects=self.dialects)

    def summary(self, language: Language) -> Summary:
        """Word the account. The commonest reason for skipping comes first."""
        skipped = Counter[str]()
        for reason, records in self.skipped.items():
            skipped[SkipReason(reason)] += records
        return Summary(
            **{"read": 0, "converted": 0, **self.counts},
            skipped=dict((+skipped).most_common()),
            damaged=tuple(_worded(entry, language) for entry in self.damaged),
            notices=tuple(_worded(entry, language) for entry in self.notices),
            unmapped_fields=self.unmapped_fields,
        )


def graph_counts(counts: Counter[str], *, deprecated: int) -> dict[str, int]:
    """Give the numbers of subjects, by state, and of edges the names that `Summary` has."""
    return {
        "concepts": counts["live"],
        "deprecated": deprecated,
        "general_references": counts["reference"],
        "stubs": counts["stub"],
        **{relation: counts[relation] for relation in ("broader", "narrower", "related")},
    }


def _worded(entry: Damage | Notice, language: Language) -> Problem:
    (file, record, line, offset), cause, number = entry[:3]
    number = number.strip()[:40] if number and number.isprintable() else None
    problem = Problem(
        file=file,
        record=record,
        line=line,
        offset=offset,
        number=number,
        cause=cause.in_language(language),
    )
    return with_message(problem, cause)
