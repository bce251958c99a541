"""The table in which a librarian makes choices, and which keeps them from run to run.

It is written in the current language, and read in either. A heading has a row for all its records,
and under it any rows for single records, which outweigh it.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from rameau_skos._linking import decision_columns
from rameau_skos._linking.decision_columns import CANDIDATE, FORMAT_VERSION, NO_CANDIDATE
from rameau_skos._linking.decisions import (
    NONE,
    ChoiceError,
    Decisions,
    GoneError,
    Question,
    QuestionKey,
    cited,
    key_of,
    read_choice,
    read_question,
    record_key,
    record_name,
)
from rameau_skos._linking.links import CANDIDATES_SHOWN, Link
from rameau_skos._model.catalogue import Bibliographic
from rameau_skos._model.name_keys import fold
from rameau_skos._model.spelling import UnwritableError, clean
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import current_language, message, tr, tr_plural
from rameau_skos._tables.cells import Typed
from rameau_skos._tables.reading import NoHeaderError, Table, read_table
from rameau_skos._tables.writing import DropDown, Layout, names_workbook, table_writer, unguarded
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.candidates import are_homonyms
from rameau_skos._vocabulary.matching.lexicon import Lexicon

_RANK = re.compile(r"([0-9]{1,2})(?:[.,]0+)?")
_ERRORS_SHOWN = 20
_TITLES_SHOWN, _TITLE_CHARACTERS = 3, 80
# For one heading. Once these have a choice, the next run offers more.
_RECORDS_OFFERED = 200


@dataclass
class _Row:
    record: str = ""  # none, in a heading's own row
    count: int = 0  # of the fields, in this run
    titles: list[str] = field(default_factory=list)
    choice: str = ""  # as it is written back
    choice_place: str = ""  # the file and the line that it was read from
    remarks: dict[str, str] = field(default_factory=dict)  # the librarian's own columns

    def meet(self, title: str | None) -> None:
        """Count a field. The titles of this run take the place of those that were read."""
        self.titles = self.titles if self.count else []
        self.count += 1
        if title and len(self.titles) < _TITLES_SHOWN:
            shown = title if len(title) <= _TITLE_CHARACTERS else title[:_TITLE_CHARACTERS] + "..."
            self.titles += [] if shown in self.titles else [shown]

    @property
    def is_kept(self) -> bool:
        return bool(self.count or self.choice or self.remarks)


@dataclass
class _Heading:
    question: Question
    row: _Row = field(default_factory=_Row)
    record_rows: dict[str, _Row] = field(default_factory=dict)  # by `record_key`
    candidates: list[str] = field(default_factory=list)
    has_homonyms: bool = False
    offered: int = 0  # the rows for records that this run has added
    has_more_to_offer: bool = False

    def row_for(self, record: str) -> _Row:
        return self.record_rows.setdefault(record_key(record), _Row(record)) if record else self.row

    def meet(self, record: Bibliographic) -> None:
        self.row.meet(record.title)
        name = record_name(record)
        row = self.record_rows.get(record_key(name))
        if name and self.has_homonyms and not (row and row.is_kept):
            self.has_more_to_offer = self.offered == _RECORDS_OFFERED
            if not self.has_more_to_offer:
                self.offered += 1
                row = self.row_for(name)
        if row:
            row.meet(record.title)

    @property
    def has_other_fields(self) -> bool:
        """Tell whether any of its fields in this run has no choice of its record's."""
        return self.row.count > sum(row.count for row in self.record_rows.values() if row.choice)

    @property
    def is_open(self) -> bool:
        return self.has_other_fields and not self.row.choice

    def kept_rows(self) -> list[_Row]:
        of_records = [row for row in self.record_rows.values() if row.is_kept]
        return [self.row, *of_records] if of_records or self.row.is_kept else []


class DecisionTable:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._notes: list[str] = []
        self._headings: dict[QuestionKey, _Heading] = {}
        self._own_columns: dict[str, None] = {}
        self._layout = Layout()

    def read(self, path: Path) -> Decisions:
        """Add the rows of a saved table, whose choices outweigh those of any read before it."""
        table = _table_in(path)
        names = decision_columns.column_names(path, table.header.cells)
        self._notes += map(str, table.notes)
        above = [cells for _, cells in table.above]
        self._layout = Layout(above or self._layout.above, {**self._layout.widths, **table.widths})
        decisions = Decisions()
        lines: dict[tuple[QuestionKey, str], int] = {}
        errors = []
        for line, cells in (row for row in table.rows if not row.is_empty):
            content = dict(
                zip(names, map(unguarded, cells) if table.separator else cells, strict=True)
            )
            try:
                question, row, typed = self._read_row(content)
                if not typed:
                    continue
                row.choice, row.choice_place = typed, f"{path}:{line}"
                choice = read_choice(typed, question, self._lexicon)
                row.choice = cited(choice) if isinstance(choice, StoredConcept) else choice
                first = lines.setdefault((key_of(question), row.record), line)
                if decisions.add(question, row.record, choice) != choice:
                    raise ChoiceError(message("line {line} has another choice", line=first))
            except GoneError as error:
                self._notes.append(
                    tr(
                        "{path}:{line}: {error}, so this choice is not applied",
                        path=path,
                        line=line,
                        error=error,
                    )
                )
            except (ChoiceError, UnwritableError) as error:
                errors.append(tr("{file}:{line}: {cause}.", file=path, line=line, cause=error))
        if errors:
            if (more := len(errors) - _ERRORS_SHOWN) > 0:
                errors[_ERRORS_SHOWN:] = [tr_plural(more, "And {count:,} more.")]
            advice = tr("A choice is a candidate's rank, a number, a URI, a heading, or none.")
            raise InputError("\n".join([*errors, advice]))
        return decisions

    def _read_row(self, cells: dict[str, str]) -> tuple[Question, _Row, str]:
        """Keep what a row says. Return its question, the kept row and the text of its choice."""
        typed = {name: " ".join(clean(cell).split()) for name, cell in cells.items()}
        if not typed["heading"]:
            raise ChoiceError(message("the row has no heading"))
        question = read_question(typed["heading"], typed.get("context", ""))
        heading = self._heading_of(question)
        row = heading.row_for(typed.get("record", ""))
        row.titles = [typed["titles"]] if typed.get("titles") else row.titles
        candidates = {}
        for name, cell in cells.items():
            if rank := CANDIDATE.fullmatch(name):
                candidates[int(rank[1])] = typed[name]
            elif not decision_columns.is_ours(name) and cell.strip():
                self._own_columns[name] = None
                row.remarks[name] = cell
        if typed["choice"] and any(candidates.values()):
            last = max(rank for rank, candidate in candidates.items() if candidate)
            heading.candidates = [candidates.get(rank, "") for rank in range(1, last + 1)]
        return heading.question, row, _without_rank(typed["choice"].removeprefix("'"), candidates)

    def _heading_of(self, question: Question) -> _Heading:
        if (key := key_of(question)) not in self._headings:
            self._headings[key] = _Heading(question)
        return self._headings[key]

    def count(self, links: Iterable[Link], record: Bibliographic) -> None:
        """Count the questions that a record's links raise, and note the candidates of each."""
        for link in links:
            if not link.question:
                continue
            heading = self._heading_of(link.question)
            if not heading.row.count and link.candidates:
                shown = link.candidates[:CANDIDATES_SHOWN]
                heading.candidates = [cited(each.concept, each.score) for each in shown]
                heading.has_homonyms = are_homonyms(link.candidates)
            heading.meet(record)

    @property
    def undecided(self) -> int:
        return sum(heading.is_open for heading in self._headings.values())

    def notes(self, *, is_written: bool) -> Iterator[str]:
        """Yield the remarks on the table, once the whole catalogue has been counted."""
        yield from self._notes
        # A mistyped number would silently leave its record to the heading's choice, or to its text.
        unmet = [
            row
            for heading in self._headings.values()
            for row in heading.record_rows.values()
            if row.choice and not row.count
            if not row.titles or (heading.row.choice and heading.has_other_fields)
        ]
        if unmet:
            yield tr_plural(
                len(unmet),
                '{place}: no record "{record}" has this heading, so this choice is not applied',
                '{place}: no record "{record}" has this heading, so this choice is not applied. '
                "There are {count:,} such rows",
                place=unmet[0].choice_place,
                record=unmet[0].record,
            )
        for heading in self._headings.values():
            if is_written and heading.has_more_to_offer:
                yield tr(
                    'only the first {count:,} undecided records of "{heading}" have a row',
                    count=_RECORDS_OFFERED,
                    heading=heading.question.heading,
                )

    def write(self, file: IO[bytes], path: Path) -> None:
        """Write the open questions first, by count. A row that someone filled in is always kept."""
        language, is_workbook = current_language(), names_workbook(path)
        headings = [heading for heading in self._headings.values() if heading.kept_rows()]
        headings.sort(key=lambda each: (not each.is_open, -each.row.count, key_of(each.question)))
        width = max([1, *(len(heading.candidates) for heading in headings)])
        ours = decision_columns.our_columns(language, width)
        if not is_workbook:
            del ours[NO_CANDIDATE]
        # A librarian's own column can have a name that ours take in this language.
        taken = {*map(fold, decision_columns.our_columns(language, 99).values())}
        own = [f"{name} (2)" if fold(name) in taken else name for name in self._own_columns]
        header = [*ours.values(), *own, f"{tr('rameau-skos decisions')} {FORMAT_VERSION}"]
        choice = list(ours).index("choice")
        layout = self._layout._replace(drop_down=DropDown(choice, range(choice + 1, len(ours))))
        with table_writer(file, path, header, layout=layout) as add_row:
            for heading in headings:
                for row in heading.kept_rows():
                    cells = _our_cells(heading, row, is_workbook)
                    cells += [""] * (len(ours) - len(cells))
                    remarks = [row.remarks.get(name, "") for name in self._own_columns]
                    if not is_workbook:
                        remarks = list(map(_on_one_line, remarks))
                    add_row([*cells, *remarks, ""])


def _our_cells(heading: _Heading, row: _Row, is_workbook: bool) -> list[object]:
    question, none = heading.question, tr("none")
    return [
        question.heading,
        question.context(current_language()),
        row.record,
        row.count,
        " | ".join(row.titles),
        none if row.choice == NONE else row.choice,
        *([none] if is_workbook else []),
        *heading.candidates,
    ]


def _on_one_line(cell: str) -> str:
    return cell if isinstance(cell, Typed) else " ".join(cell.split())


def _without_rank(choice: str, candidates: dict[int, str]) -> str:
    """Replace a rank by its candidate, since it would name another once the candidates change."""
    if not (rank := _RANK.fullmatch(choice)):
        return choice
    if not (candidate := candidates.get(int(rank[1]))):
        raise ChoiceError(message("there is no candidate {rank}", rank=rank[1]))
    return candidate


def _table_in(path: Path) -> Table:
    try:
        data = path.read_bytes()
        return read_table(str(path), data, lambda row: bool(decision_columns.language_of(row)))
    except OSError as error:
        fault = tr("{path}: {cause}. --write-decisions makes one.", path=path, cause=error)
    except NoHeaderError:
        fault = tr(
            '{path} is not a table of decisions: it lacks the columns "heading" and "choice".',
            path=path,
        )
    raise InputError(fault)
