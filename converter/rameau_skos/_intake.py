"""Takes records into the index, and accounts for each one."""

import sqlite3
from collections import Counter
from collections.abc import Iterable

from rameau_skos._carriers.record import (
    Damage,
    DamagedError,
    Item,
    Notice,
    Origin,
    Record,
    Withdrawal,
)
from rameau_skos._dialects.detect import DIALECTS, interpret, interpret_withdrawal
from rameau_skos._errors import InputError, UsageError
from rameau_skos._lc_headings import LcHeadings, lc_headings
from rameau_skos._mapper.index import Index
from rameau_skos._model.authority import Authority, Deletion, Skipped
from rameau_skos._model.identifiers import Key, control_number, official_iri
from rameau_skos._model.sources import source
from rameau_skos._options import Options, check_choice
from rameau_skos._summary import Problem, Summary

_TOPIC = "a topic, which --topics converts"
_SUPERSEDED = "superseded by a record with the same number, modified later"
_REPEATED = "repeats a record with the same number and date"
_DELETION = "a deletion with no heading"
_PROBLEMS_IN_ERROR = 10


def take_in(
    items: Iterable[Item], options: Options, lc_items: Iterable[Item] | None = None
) -> tuple[Index, Summary]:
    if options.dialect is not None:
        check_choice("dialect", options.dialect, tuple(DIALECTS))
    intake = _Intake(options)
    try:
        with lc_headings(lc_items) as headings:
            intake.use(headings)
            for item in items:
                intake.take(item)
        summary = intake.finish()
    except BaseException as error:
        intake.index.close()
        if isinstance(error, sqlite3.OperationalError):
            raise InputError(
                f"The records cannot be sorted in the temporary folder: {error}. "
                "Set TMPDIR to a folder with more room."
            ) from error
        raise
    return intake.index, summary


class _Intake:
    def __init__(self, options: Options) -> None:
        self.index = Index()
        self._options = options
        self._lc_headings: LcHeadings | None = None
        self._families: dict[str, tuple[str, Origin]] = {}
        self._read = 0
        self._skipped: Counter[str] = Counter()
        self._unmapped: Counter[str] = Counter()
        self._damaged: list[Problem] = []
        self._notices: list[Problem] = []

    def use(self, headings: LcHeadings | None) -> None:
        self._lc_headings = headings
        for damage in headings.damaged if headings else ():
            self._damaged.append(problem_at(damage.origin, damage.cause, damage.number))

    def take(self, item: Item) -> None:
        if isinstance(item, Notice):
            self._notices.append(problem_at(item.origin, item.text))
        elif isinstance(item, Damage):
            self._read += item.origin.position is not None
            self._damaged.append(problem_at(item.origin, item.cause, item.number))
        elif isinstance(item, Withdrawal):
            self._read += 1
            self._set_aside(interpret_withdrawal(item))
        else:
            self._read += 1
            try:
                self._take_record(item)
            except DamagedError as error:
                self._damaged.append(problem_at(item.origin, str(error), item.control("001")))

    def _take_record(self, record: Record) -> None:
        authority = interpret(record, self._options.dialect)
        if not isinstance(authority, Authority):
            self._set_aside(authority)
            return
        if not self._options.uri_template and authority.own_uri:
            authority = _by_own_uri(authority, authority.own_uri)
        if not (self._options.uri_template or official_iri(authority.key)):
            raise DamagedError(
                "its number is a local one, so it has no URI. "
                "Give it one with --uri-template 'https://example.org/place/{id}'"
            )
        converted = self._is_converted(authority)
        if converted:
            self._check_shares_scheme(authority, record.origin)
            authority = self._lc_headings.resolve(authority) if self._lc_headings else authority
        loser = self.index.add(authority, record.origin, converted=converted)
        if converted:
            self._unmapped.update(authority.unmapped)
            number = control_number(authority.key)
            self._notices += [problem_at(record.origin, text, number) for text in authority.remarks]
        if loser:
            winner = self.index.authority(authority.key)
            self._skipped[
                _REPEATED if winner and winner.changed == loser.changed else _SUPERSEDED
            ] += 1
            if self._is_converted(loser):
                self._unmapped.subtract(loser.unmapped)

    def _check_shares_scheme(self, authority: Authority, origin: Origin) -> None:
        own = source(authority.source)
        self._families.setdefault(own.family, (own.title_en, origin))
        if len(self._families) > 1:
            first, second = (
                f"{title} ({at.file}, record {at.position})"
                for title, at in self._families.values()
            )
            raise UsageError(
                f"Records of two sources cannot share one scheme, with one title and one licence: "
                f"{first} and {second}. Give each source a run of its own."
            )

    def _is_converted(self, authority: Authority) -> bool:
        return authority.is_place or self._options.topics

    def _set_aside(self, outcome: Deletion | Skipped) -> None:
        if isinstance(outcome, Deletion):
            self.index.delete(outcome)
        self._skipped[outcome.reason if isinstance(outcome, Skipped) else _DELETION] += 1

    def _note(self, key: Key, text: str) -> None:
        self._notices.append(
            problem_at(self.index.origin(key) or Origin(""), text, control_number(key))
        )

    def finish(self) -> Summary:
        index = self.index
        index.link_up(stubs=self._options.stubs)
        for key, candidates in index.doubtful_matches():
            numbers = " or ".join(map(control_number, candidates))
            self._note(key, f"no exactMatch to {numbers}: the input does not confirm it")
        unresolved = 0
        for key, relation, label, is_deleted in index.lost_links():
            unresolved += not is_deleted
            fate = (
                "is deleted" if is_deleted else "has no valid number and is no single record here"
            )
            self._note(key, f'its {relation} link to "{label}" makes no edge: the target {fate}')
        counts = index.counts()
        self._skipped[_TOPIC] = counts["unconverted"]
        return Summary(
            read=self._read,
            converted=counts["live"] + counts["deleted"] + counts["reference"],
            skipped=dict(sorted((+self._skipped).items(), key=lambda pair: (-pair[1], pair[0]))),
            damaged=tuple(self._damaged),
            notices=tuple(self._notices),
            concepts=counts["live"],
            deprecated=counts["deleted"],
            general_references=counts["reference"],
            stubs=counts["stub"],
            unresolved_links=unresolved,
            broader=counts["broader"],
            narrower=counts["narrower"],
            related=counts["related"],
            unmapped_fields=dict(sorted((+self._unmapped).items())),
        )


def _by_own_uri(authority: Authority, key: Key) -> Authority:
    """With no template the local numbers in its links name nothing, so their headings have to."""
    links = (
        link._replace(target=None) if link.target and not official_iri(link.target) else link
        for link in authority.links
    )
    return authority._replace(
        key=key, links=tuple(links), replaced_by=tuple(filter(official_iri, authority.replaced_by))
    )


def problem_at(origin: Origin, cause: str, number: str | None = None) -> Problem:
    file, record, line, offset = origin
    number = number.strip()[:40] if number and number.isprintable() else None
    return Problem(file=file, record=record, line=line, offset=offset, number=number, cause=cause)


def nothing_to(verb: str, summary: Summary) -> InputError:
    """The error for an input with no record to convert, which says what it did hold."""
    lines = [f"{count:,} skipped: {reason}" for reason, count in summary.skipped.items()]
    problems = [*summary.damaged, *summary.notices]
    lines += map(str, problems[:_PROBLEMS_IN_ERROR])
    if len(problems) > _PROBLEMS_IN_ERROR:
        lines.append(f"and {len(problems) - _PROBLEMS_IN_ERROR:,} more")
    among = f" among the {summary.read:,} record(s) read" if summary.read else ""
    lines = lines or ["the input holds no file and no record"]
    return InputError("\n  ".join([f"Nothing to {verb}{among}:", *lines]))
