"""The table in which a librarian makes those choices, and which keeps them from run to run."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from rameau_skos._linking.decision_words import (
    CANDIDATE,
    COLUMNS,
    MARK,
    context_in_english,
    context_in_words,
    english_names,
    language_of,
    our_columns,
)
from rameau_skos._linking.decisions import (
    NONE,
    Choice,
    ChoiceError,
    Decisions,
    GoneError,
    QuestionKey,
    cited,
    in_full,
    key_of,
    read_choice,
)
from rameau_skos._linking.links import CANDIDATES_SHOWN, Link, Question
from rameau_skos._model.name_keys import fold
from rameau_skos._model.spelling import UnwritableError, clean
from rameau_skos._support.errors import InputError
from rameau_skos._support.excel_csv import BOM, line_for_excel
from rameau_skos._support.language import tr, tr_plural, translated
from rameau_skos._support.saved_table import NoHeaderError, Table, read_table
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon

FORMAT_VERSION = 1

_VERSION = re.compile(rf"{fold(MARK)} (.*)")
_ERRORS_SHOWN = 20


@dataclass
class _Entry:
    question: Question
    count: int = 0  # in this run
    choice: str = ""  # as it is written back
    candidates: list[str] = field(default_factory=list)
    remarks: dict[str, str] = field(default_factory=dict)  # the librarian's own columns


class DecisionTable:
    def __init__(self, lexicon: Lexicon) -> None:
        self.notes: list[str] = []
        self._lexicon = lexicon
        self._entries: dict[QuestionKey, _Entry] = {}
        self._own_columns: dict[str, None] = {}

    def read(self, path: Path) -> Decisions:
        """Its choices outweigh those of a table that was read before it."""
        table = _table_in(path)
        choices: dict[QuestionKey, Choice] = {}
        lines: dict[QuestionKey, int] = {}
        errors = []
        names = _column_names(path, table.header.cells)
        for row in table.rows:
            try:
                found = None if row.is_empty else self._read_row(names, row.cells)
            except GoneError as error:
                self.notes.append(
                    tr(
                        "{path}:{line}: {error}, so this choice is not applied",
                        path=path,
                        line=row.line,
                        error=error,
                    )
                )
            except (ChoiceError, UnwritableError) as error:
                errors.append(
                    tr("{file}:{line}: {cause}.", file=path, line=row.line, cause=str(error))
                )
            else:
                if found and choices.setdefault(found[0], found[1]) != found[1]:
                    errors.append(
                        tr(
                            "{path}:{line}: line {other_line} has another choice.",
                            path=path,
                            line=row.line,
                            other_line=lines[found[0]],
                        )
                    )
                elif found:
                    lines.setdefault(found[0], row.line)
        if errors:
            more = len(errors) - _ERRORS_SHOWN
            advice = tr("A choice is a candidate's rank, a number, a URI, a heading, or none.")
            errors[_ERRORS_SHOWN:] = [tr_plural(more, "And {count:,} more.")] * (more > 0)
            raise InputError("\n".join([*errors, advice]))
        return Decisions(choices, {self._entries[key].question for key in choices})

    def _read_row(self, names: list[str], cells: list[str]) -> tuple[QuestionKey, Choice] | None:
        row = {name: " ".join(clean(cell).split()) for name, cell in zip(names, cells, strict=True)}
        context = context_in_english(row.get("context", "").removeprefix("'"))
        question = Question(row["heading"].removeprefix("'"), context)
        if not question.heading:
            raise ChoiceError(tr("the row has no heading"))
        key = key_of(question)
        entry = self._entries.setdefault(key, _Entry(question))
        candidates = {}
        for name, cell in zip(names, cells, strict=True):
            if rank := CANDIDATE.fullmatch(name):
                candidates[int(rank[1])] = row[name]
            elif name not in COLUMNS and cell.strip():
                self._own_columns[name] = None
                entry.remarks[name] = " ".join(cell.split())
        if not row["choice"]:
            return None
        entry.candidates = [candidates.get(n, "") for n in range(1, max(candidates, default=0) + 1)]
        # A rank would name another place once the candidates have changed.
        entry.choice = in_full(row["choice"], candidates)
        choice = read_choice(entry.choice, self._lexicon)
        entry.choice = cited(choice) if isinstance(choice, StoredConcept) else choice
        return key, choice

    def count(self, links: Iterable[Link]) -> None:
        for link in links:
            if not link.question:
                continue
            entry = self._entries.setdefault(key_of(link.question), _Entry(link.question))
            if not entry.count and link.candidates:
                entry.candidates = [cited(c.concept) for c in link.candidates[:CANDIDATES_SHOWN]]
            entry.count += 1

    @property
    def undecided(self) -> int:
        return sum(1 for entry in self._entries.values() if entry.count and not entry.choice)

    def write(self, file: IO[bytes]) -> None:
        """The open questions first, by count. A row that someone has filled in is never dropped."""
        entries = [e for e in self._entries.values() if e.count or e.choice or e.remarks]
        entries.sort(key=lambda entry: (bool(entry.choice), -entry.count, key_of(entry.question)))
        width = max([1, *(len(entry.candidates) for entry in entries)])
        ours = our_columns(width)
        # A librarian's own column can have a name that ours take in this language.
        taken = {*map(fold, ours)}
        own = [f"{name} (2)" if fold(name) in taken else name for name in self._own_columns]
        header = [*ours, *own, f"{translated(MARK)} {FORMAT_VERSION}"]
        file.write((BOM + line_for_excel(header)).encode())
        for entry in entries:
            candidates = [*entry.candidates, *[""] * width][:width]
            remarks = [entry.remarks.get(name, "") for name in self._own_columns]
            heading, context = entry.question
            choice = tr("none") if entry.choice == NONE else entry.choice
            row = [
                heading,
                context_in_words(context),
                entry.count,
                choice,
                *candidates,
                *remarks,
                "",
            ]
            file.write(line_for_excel(row).encode())


def _table_in(path: Path) -> Table:
    try:
        data = path.read_bytes()
        return read_table(str(path), data, lambda cells: bool(language_of(cells)))
    except OSError as error:
        raise InputError(
            tr(
                "{path}: {cause}. --write-decisions makes one.",
                path=path,
                cause=translated(str(error.strerror)),
            )
        ) from None
    except NoHeaderError:
        raise InputError(
            tr(
                '{path} is not a table of decisions: it lacks the columns "heading" and "choice".',
                path=path,
            )
        ) from None


def _column_names(path: Path, header: list[str]) -> list[str]:
    """Ours in English, and a name of its own for each of the others."""
    names: list[str] = []
    in_english = english_names(header)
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
            if in_english[name] in COLUMNS and in_english[name] in names:
                raise InputError(tr('{path} has two columns "{name}".', path=path, name=name))
            name = in_english[name]
        elif name in COLUMNS or CANDIDATE.fullmatch(name):
            name = f"{cell.strip()} (2)"  # the librarian's own, in a French table
        else:
            name = "" if version else cell.strip()
        names.append(name if name and name not in names else tr("column {rank}", rank=rank))
    if "context" not in names and any(_VERSION.fullmatch(fold(cell)) for cell in header):
        raise InputError(
            tr('{path} has lost its column "context", on which its choices depend.', path=path)
        )
    return names
