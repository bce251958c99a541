"""The table in which a librarian makes choices, and which keeps them from run to run.

It is written in the current language, and read in either.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from rameau_skos._linking.decisions import (
    NONE,
    ChoiceError,
    Decision,
    Decisions,
    GoneError,
    Question,
    QuestionKey,
    cited,
    key_of,
    read_choice,
    read_question,
)
from rameau_skos._linking.links import CANDIDATES_SHOWN, Link
from rameau_skos._model.name_keys import fold
from rameau_skos._model.spelling import UnwritableError, clean
from rameau_skos._support.errors import InputError
from rameau_skos._support.excel_csv import BOM, line_for_excel
from rameau_skos._support.language import (
    LANGUAGES,
    Language,
    current_language,
    message,
    tr,
    tr_plural,
)
from rameau_skos._tables.reading import NoHeaderError, Table, read_table
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon

FORMAT_VERSION = 1

_COLUMNS = {
    "heading": message("heading"),
    "context": message("context"),
    "count": message("count"),
    "choice": message("choice"),
}
_CANDIDATE = re.compile("candidate ([0-9]{1,2})")
_RANK = re.compile(r"([0-9]{1,2})(?:[.,]0+)?")
# The version is in the name of an empty last column, which survives sorting and saving as a title
# line would not. Folded, that name is the same in both languages.
_VERSION = re.compile("rameau skos decisions (.*)")
_ERRORS_SHOWN = 20


@dataclass
class _DecisionRow:
    question: Question
    count: int = 0  # in this run
    choice: str = ""  # as it is written back
    candidates: list[str] = field(default_factory=list)
    remarks: dict[str, str] = field(default_factory=dict)  # the librarian's own columns


class DecisionTable:
    def __init__(self, lexicon: Lexicon) -> None:
        self.notes: list[str] = []
        self._lexicon = lexicon
        self._rows: dict[QuestionKey, _DecisionRow] = {}
        self._own_columns: dict[str, None] = {}

    def read(self, path: Path) -> Decisions:
        """Add the rows of a saved table, whose choices outweigh those of any read before it."""
        table = _table_in(path)
        names = _column_names(path, table.header.cells)
        choices: dict[QuestionKey, Decision] = {}
        lines: dict[QuestionKey, int] = {}
        errors = []
        for line, cells in (row for row in table.rows if not row.is_empty):
            try:
                key, choice = self._read_row(list(zip(names, cells, strict=True)))
                if choice:
                    first = lines.setdefault(key, line)
                    if choices.setdefault(key, choice) != choice:
                        raise ChoiceError(message("line {line} has another choice", line=first))
            except GoneError as error:
                self.notes.append(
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
        return Decisions(choices, {self._rows[key].question for key in choices})

    def _read_row(self, cells: list[tuple[str, str]]) -> tuple[QuestionKey, Decision | None]:
        typed = {name: " ".join(clean(cell).split()) for name, cell in cells}
        # We write an apostrophe before a cell that a spreadsheet would take for a formula.
        if not (heading := typed["heading"].removeprefix("'")):
            raise ChoiceError(message("the row has no heading"))
        question = read_question(heading, typed.get("context", "").removeprefix("'"))
        key = key_of(question)
        row = self._rows.setdefault(key, _DecisionRow(question))
        candidates = {}
        for name, cell in cells:
            if rank := _CANDIDATE.fullmatch(name):
                candidates[int(rank[1])] = typed[name]
            elif name not in _COLUMNS and cell.strip():
                self._own_columns[name] = None
                row.remarks[name] = " ".join(cell.split())
        if not typed["choice"]:
            return key, None
        row.candidates = [candidates.get(n, "") for n in range(1, max(candidates, default=0) + 1)]
        row.choice = _without_rank(typed["choice"].removeprefix("'"), candidates)
        choice = read_choice(row.choice, self._lexicon)
        row.choice = cited(choice) if isinstance(choice, StoredConcept) else choice
        return key, choice

    def count(self, links: Iterable[Link]) -> None:
        """Count the questions that these links raise, and note the candidates of each."""
        for link in links:
            if not (question := link.question):
                continue
            row = self._rows.setdefault(key_of(question), _DecisionRow(question))
            if not row.count and link.candidates:
                row.candidates = [cited(c.concept) for c in link.candidates[:CANDIDATES_SHOWN]]
            row.count += 1

    @property
    def undecided(self) -> int:
        return sum(1 for row in self._rows.values() if row.count and not row.choice)

    def write(self, file: IO[bytes]) -> None:
        """Write the open questions first, by count. A row that someone filled in is always kept."""
        language = current_language()
        rows = [row for row in self._rows.values() if row.count or row.choice or row.remarks]
        rows.sort(key=lambda row: (bool(row.choice), -row.count, key_of(row.question)))
        width = max([1, *(len(row.candidates) for row in rows)])
        ours = _our_columns(language, width)
        # A librarian's own column can have a name that ours take in this language.
        taken = {*map(fold, ours)}
        own = [f"{name} (2)" if fold(name) in taken else name for name in self._own_columns]
        header = [*ours, *own, f"{tr('rameau-skos decisions')} {FORMAT_VERSION}"]
        file.write((BOM + line_for_excel(header)).encode())
        for row in rows:
            choice = tr("none") if row.choice == NONE else row.choice
            cells = [row.question.heading, row.question.context(language), row.count, choice]
            cells += [*row.candidates, *[""] * width][:width]
            cells += [row.remarks.get(name, "") for name in self._own_columns]
            file.write(line_for_excel([*cells, ""]).encode())


def _without_rank(choice: str, candidates: dict[int, str]) -> str:
    """Replace a rank by its candidate, since it would name another once the candidates change."""
    if not (rank := _RANK.fullmatch(choice)):
        return choice
    if not (candidate := candidates.get(int(rank[1]))):
        raise ChoiceError(message("there is no candidate {rank}", rank=rank[1]))
    return candidate


def _our_columns(language: Language, candidates: int) -> list[str]:
    ranks = (message("candidate {rank}", rank=rank) for rank in range(1, candidates + 1))
    return [name.in_language(language) for name in (*_COLUMNS.values(), *ranks)]


def _language_of(header: list[str]) -> Language | None:
    """Return the language in which this row is the header, if any."""
    names = set(map(fold, header))
    for language in LANGUAGES:
        if all(_COLUMNS[name].in_language(language) in names for name in ("heading", "choice")):
            return language
    return None


def _table_in(path: Path) -> Table:
    try:
        return read_table(str(path), path.read_bytes(), lambda cells: bool(_language_of(cells)))
    except OSError as error:
        fault = tr("{path}: {cause}. --write-decisions makes one.", path=path, cause=error)
    except NoHeaderError:
        fault = tr(
            '{path} is not a table of decisions: it lacks the columns "heading" and "choice".',
            path=path,
        )
    raise InputError(fault)


def _column_names(path: Path, header: list[str]) -> list[str]:
    """Name each column: ours in English, and the librarian's so that no two are the same."""
    names: list[str] = []
    as_written = map(fold, _our_columns(_language_of(header) or "en", 99))
    in_english = dict(zip(as_written, _our_columns("en", 99), strict=True))
    for rank, cell in enumerate(header, 1):
        name = fold(cell)
        version = _VERSION.fullmatch(name)
        if version and version[1] != str(FORMAT_VERSION):
            raise InputError(
                tr(
                    "{path} has format version {version}, and this release reads {supported}. "
                    "Upgrade rameau-skos.",
                    path=path,
                    version=version[1],
                    supported=FORMAT_VERSION,
                )
            )
        if name in in_english:
            if in_english[name] in _COLUMNS and in_english[name] in names:
                raise InputError(tr('{path} has two columns "{name}".', path=path, name=name))
            name = in_english[name]
        elif name in _COLUMNS or _CANDIDATE.fullmatch(name):
            name = f"{cell.strip()} (2)"  # the librarian's own, in a French table
        else:
            name = "" if version else cell.strip()
        names.append(name if name and name not in names else tr("column {rank}", rank=rank))
    if "context" not in names and any(_VERSION.fullmatch(fold(cell)) for cell in header):
        raise InputError(
            tr('{path} has lost its column "context", on which its choices depend.', path=path)
        )
    return names
