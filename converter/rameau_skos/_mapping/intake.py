"""Takes records into the index, and accounts for each one."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._mapping.account import Account, graph_counts
from rameau_skos._mapping.lc_headings import LcHeadings
from rameau_skos._mapping.options import Options
from rameau_skos._mapping.periods import undated_note
from rameau_skos._mapping.record_index import RecordIndex
from rameau_skos._mapping.record_keys import interpret_with_key
from rameau_skos._mapping.rows import RecordRows, rows_of, unpack, unpack_record
from rameau_skos._mapping.summary import Summary, skipped_lines
from rameau_skos._marc.carriers.batches import interpreted
from rameau_skos._marc.dialects.authorities import DIALECTS, interpret_withdrawal
from rameau_skos._marc.dialects.plain_fields import with_plain_fields
from rameau_skos._marc.records import DamagedError, Frame, Item, Needs, Record, Withdrawal
from rameau_skos._model.authority import Authority, Deletion, Skipped
from rameau_skos._model.identifiers import (
    DRAFT,
    Key,
    control_number,
    split_key,
    unnumbered_key,
)
from rameau_skos._model.record_periods import periods_in
from rameau_skos._model.sources import LOCAL
from rameau_skos._model.value import Value
from rameau_skos._support.choices import check_choice, either
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import (
    Message,
    cause_of,
    current_language,
    message,
    plural_message,
    tr,
    tr_plural,
)
from rameau_skos._support.run import Run

_TOPIC = message("a topic, which --topics converts", without_flags=message("a topic"))
_SUPERSEDED = message("superseded by a record with the same number, modified later")
_REPEATED = message("repeats a record with the same number and date")
_DELETION = message("a deletion with no heading")
_NOTHING_TO = {
    "align": message("Nothing to align"),
    "align with": message("Nothing to align with"),
    "check": message("Nothing to check"),
    "check against": message("Nothing to check against"),
    "compare": message("Nothing to compare"),
    "convert": message("Nothing to convert"),
    "link": message("Nothing to link"),
    "link to": message("Nothing to link to"),
    "load": message("Nothing to load"),
    "publish": message("Nothing to publish"),
    "query": message("Nothing to query"),
    "read": message("Nothing to read"),
    "serve": message("Nothing to serve"),
}
_LINKS = {
    "broader": message("its broader link"),
    "narrower": message("its narrower link"),
    "related": message("its related link"),
    "earlier": message("its earlier link"),
    "later": message("its later link"),
}
_PROBLEMS_IN_ERROR = 10
_ROWS_AT_ONCE = 200


class _Prepared(Value, frozen=True):
    """All that can be made of one record without the others."""

    rows: RecordRows
    source: str | None  # None if it can share a scheme with any
    converted: bool
    unmapped: tuple[str, ...]
    remarks: tuple[Message, ...]
    has_undated_period: bool


_Outcome = _Prepared | Deletion | Skipped | Damage | Notice
# From the records that were read, those of another file that they are to be checked with, and any
# of their own of which that file tells more.
AddedRecords = Callable[[list[Authority]], Iterable[RecordRows]]


def take_in(
    items: Iterable[Item | Frame],
    options: Options,
    lc_items: Iterable[Item] | None,
    folder: Path,
    run: Run,
    neighbours: AddedRecords | None = None,
) -> tuple[RecordIndex, Account]:
    """Read the records into an index, which is made in `folder`, and link them up."""
    if options.dialect is not None:
        check_choice("dialect", options.dialect, tuple(DIALECTS))
    intake = _Intake(options, folder)
    try:
        # On disk, since LC's name file has millions of records.
        with closing(sqlite3.connect("")) as database:
            headings = None if lc_items is None else LcHeadings(database, lc_items, intake.account)
            # LC's headings are in a database that a worker cannot share.
            jobs = 1 if headings else run.jobs
            read = partial(_outcome, options, headings)
            for outcome in interpreted(items, read, jobs, needs=Needs(lines=options.keeps_fields)):
                intake.take(outcome)
        intake.finish(neighbours)
    except BaseException as error:
        intake.index.close()
        if isinstance(error, sqlite3.OperationalError):
            raise InputError(
                tr(
                    "The records cannot be sorted in the temporary folder: {error}. "
                    "Set TMPDIR to a folder with more room.",
                    error=error,
                )
            ) from error
        raise
    return intake.index, intake.account


def _outcome(options: Options, headings: LcHeadings | None, item: Item) -> _Outcome:
    if not isinstance(item, Record):
        return interpret_withdrawal(item) if isinstance(item, Withdrawal) else item
    try:
        authority = interpret_with_key(item, options)
        if isinstance(authority, Authority):
            authority = with_plain_fields(authority, item, options.fields)
    except DamagedError as error:
        return item.damage(cause_of(error))
    if isinstance(authority, Skipped) and options.only_drafts and not authority.is_sound:
        cause = message("it is no place: {reason}", reason=authority.reason)
        return item.damage(cause)
    if not isinstance(authority, Authority):
        return authority
    converted = authority.is_place or options.topics
    if not options.can_name(authority.key):
        if not converted:
            return Skipped(_TOPIC)
        cause = message(
            "its number is a local one, so it has no URI. Give it one with --uri-template 'https://example.org/place/{{id}}'"
        )
        return item.damage(cause)
    if converted and headings:
        authority = headings.resolve(authority)
    typed = item if options.keeps_fields else None
    rows = rows_of(authority, item.origin, typed, options.known_sources, converted=converted)
    # A library keeps its own records and its copies of an agency's in one file, as do drafts.
    is_mixed = authority.aliases or split_key(authority.key)[0] == DRAFT
    is_local = options.known_sources[authority.source].family == LOCAL
    fits_any_scheme = options.to_link_to or authority.is_source_guessed or (is_mixed and is_local)
    code = None if fits_any_scheme else authority.source
    return _Prepared(
        rows, code, converted, authority.unmapped, authority.remarks, bool(_undated(authority))
    )


def _undated(authority: Authority) -> list[str]:
    """List the periods of its heading that have no years."""
    return [period.text for period in periods_in(authority) if not period.years]


class _Intake:
    def __init__(self, options: Options, folder: Path) -> None:
        self.index = RecordIndex(folder)
        self.account = Account()
        self._options = options
        self._families: dict[str, str] = {}  # where the first record of each is
        self._sources: set[str] = set()
        self._waiting: list[RecordRows] = []
        self._drafts: dict[Key, str] = {}  # their headings
        self._unmapped: Counter[str] = Counter()
        self._undated: set[Key] = set()

    def take(self, outcome: _Outcome) -> None:
        if isinstance(outcome, _Prepared):
            self.account.count("read")
            self._store(outcome)
        elif isinstance(outcome, Deletion):
            self.index.delete(outcome)
            self.account.take(Skipped(_DELETION))
        else:
            self.account.take(outcome)

    def _store(self, record: _Prepared) -> None:
        rows = record.rows
        if record.converted:
            if record.source and record.source not in self._sources:
                self._check_shares_scheme(record.source, rows.origin)
                self.account.dialects[record.source] = unpack(rows.body).dialect
            for tag in record.unmapped:
                self._unmapped[tag] += 1
            if record.has_undated_period:
                self._undated.add(rows.key)
            for text in record.remarks:
                self.account.note(rows.origin, text, control_number(rows.key))
        if split_key(rows.key)[0] == DRAFT:
            rows = self._apart_from_other_drafts(rows, converted=record.converted)
        self._waiting.append(rows)
        if len(self._waiting) == _ROWS_AT_ONCE:
            self._store_waiting()

    def _apart_from_other_drafts(self, rows: RecordRows, *, converted: bool) -> RecordRows:
        """Give a draft a key of its own if another has its number, such as NEW."""
        draft = unpack(rows.body)
        if self._drafts.setdefault(draft.key, draft.heading.label) == draft.heading.label:
            return rows
        draft = replace(draft, key=unnumbered_key(f"{self.account.counts['read']}-again"))
        typed = unpack_record(rows.typed) if rows.typed else None
        return rows_of(draft, rows.origin, typed, self._options.known_sources, converted=converted)

    def _store_waiting(self) -> None:
        for loser, winner in self.index.add(self._waiting):
            self.account.skip(_REPEATED if winner.changed == loser.changed else _SUPERSEDED)
            if loser.is_place or self._options.topics:
                self._unmapped.subtract(loser.unmapped)
        self._waiting = []

    def _check_shares_scheme(self, code: str, origin: Origin) -> None:
        self._sources.add(code)
        own = self._options.known_sources[code]
        title = own.title(current_language())
        file, rank = origin[:2]
        where = tr("{title} ({file}, record {position})", title=title, file=file, position=rank)
        self._families.setdefault(own.family, where)
        if len(self._families) > 1:
            first, second = self._families.values()
            raise UsageError(
                tr(
                    "Records of two sources cannot share one scheme, with one title and one "
                    "licence: {first} and {second}. Give each source a run of its own.",
                    first=first,
                    second=second,
                )
            )

    def _note(self, key: Key, text: Message) -> None:
        self.account.note(self.index.origin(key) or Origin(""), text, control_number(key))

    def _note_undated(self) -> None:
        """Count, for each file, the periods to which no other record gave years either."""
        by_file: dict[str, Counter[str]] = defaultdict(Counter)
        for key in sorted(self._undated):
            origin = self.index.origin(key) or Origin("")
            for authority in self.index.authorities(key, key):
                by_file[origin.file].update(_undated(authority))
        for file, periods in by_file.items():
            if periods:
                self.account.note(Origin(file), undated_note(periods))

    def finish(self, neighbours: AddedRecords | None) -> None:
        """Link the records up, now that all are in, and complete the account."""
        self._store_waiting()
        index, account = self.index, self.account
        added = []
        for rows in neighbours(index.as_read()) if neighbours else ():
            if index.has(rows.key):
                index.revise(rows)
            else:
                added.append(rows)
        index.add(added)
        index.link_up(stubs=self._options.stubs)
        for code, count, file in index.guesses():
            text = plural_message(
                count,
                "{count:,} local record is taken for a copy from the source {code}. That is a "
                "guess: --source {code} confirms it, and --source local denies it",
                "{count:,} local records are taken for copies from the source {code}. That is a "
                "guess: --source {code} confirms it, and --source local denies it",
                code=code,
                without_flags=plural_message(
                    count,
                    "{count:,} local record is taken for a copy from the source {code}",
                    "{count:,} local records are taken for copies from the source {code}",
                    code=code,
                ),
            )
            account.note(Origin(file), text)
        for key, text in index.mergers.notices:
            self._note(key, text)
        for key, candidates in index.doubtful_matches():
            text = message(
                "no exactMatch to {numbers}: the input does not confirm it",
                numbers=either(map(control_number, candidates)),
            )
            self._note(key, text)
        for key, relation, label, is_deleted in index.lost_links():
            self._note(key, _no_edge(relation, label, is_deleted))
            if not is_deleted:
                account.count("unresolved_links")

        self._note_undated()

        counts = index.counts() - Counter(rows.counted_as for rows in added)
        account.counts |= graph_counts(counts, deprecated=counts["deleted"])
        account.counts["converted"] = counts["live"] + counts["deleted"] + counts["reference"]
        account.skip(_TOPIC, counts["unconverted"])
        # Sorted, so that the order of the input does not show.
        reasons = sorted(account.skipped, key=lambda reason: reason.in_language("en"))
        account.skipped = {reason: account.skipped[reason] for reason in reasons}
        account.unmapped_fields = dict(sorted((+self._unmapped).items()))


def _no_edge(relation: str, label: str, is_deleted: bool) -> Message:
    link = _LINKS.get(relation) or message("its {relation} link", relation=relation)
    if is_deleted:
        return message(
            '{link} to "{label}" makes no edge: the target is deleted', link=link, label=label
        )
    return message(
        '{link} to "{label}" makes no edge: the target has no valid number and is no '
        "single record here",
        link=link,
        label=label,
    )


def nothing_to_in_words(action: str) -> str:
    return str(_NOTHING_TO[action])


class NothingReadError(InputError):
    """No record was there to work on."""

    summary: Summary


def nothing_to(action: str, summary: Summary) -> InputError:
    """Make the error for an input with no record to work on. It says what was there."""
    lines = skipped_lines(summary)
    problems = [*summary.damaged, *summary.notices]
    lines += map(str, problems[:_PROBLEMS_IN_ERROR])
    if len(problems) > _PROBLEMS_IN_ERROR:
        lines.append(tr_plural(len(problems) - _PROBLEMS_IN_ERROR, "and {count:,} more"))
    lines = lines or [tr("the input holds no file and no record")]
    nothing = nothing_to_in_words(action)
    opening = tr("{nothing}:", nothing=nothing)
    if summary.read:
        opening = tr_plural(
            summary.read,
            "{nothing} in the {count:,} record read:",
            "{nothing} among the {count:,} records read:",
            nothing=nothing,
        )
    error = NothingReadError("\n  ".join([opening, *lines]))
    error.summary = summary
    return error
