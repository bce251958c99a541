"""The list of what was changed, as data, as a diff and as a table."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from rameau_skos._support.excel_csv import BOM, line_for_excel
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.findings import Safety

_COLUMNS = {
    "en": "Record number;Heading;Rule;Fix;Before;After;File;Position;URI",
    "fr": "Numéro de notice;Vedette;Règle;Correction;Avant;Après;Fichier;Rang;URI",
}
_IN_FRENCH = {"safe": "sûre", "unsafe": "à vérifier"}


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One field of a record, or one statement about a concept, that `fix` has changed."""

    rule: str
    fix: Safety
    focus: str  # the concept's URI
    label: str | None  # its heading, before any change
    number: str | None  # its record number
    file: str | None
    record: int | None  # the record's rank in the file, from 1
    before: str | None  # None for what was added
    after: str | None  # None for what was removed


def diff_lines(corrections: Iterable[Correction]) -> Iterator[str]:
    for _, of_record in groupby(corrections, lambda each: (each.focus, each.file, each.record)):
        changes = list(of_record)
        yield printable(_title(changes[0]))
        for (rule, safety), of_rule in groupby(changes, lambda each: (each.rule, each.fix)):
            alike = list(of_rule)
            yield f"  {rule}" + (" (unsafe)" if safety == "unsafe" else "")
            yield from (printable(f"  - {each.before}") for each in alike if each.before)
            yield from (printable(f"  + {each.after}") for each in alike if each.after)
        yield ""


def _title(correction: Correction) -> str:
    if not correction.record:
        return f"{correction.label or ''} <{correction.focus}>".lstrip()
    number = f" ({correction.number})" if correction.number else ""
    return f"{correction.file}: record {correction.record}: {correction.label}{number}"


def table_lines(corrections: Iterable[Correction], language: str) -> Iterator[str]:
    yield BOM + line_for_excel(_COLUMNS[language].split(";"))
    for each in corrections:
        safety = _IN_FRENCH[each.fix] if language == "fr" else each.fix
        change = (each.rule, safety, each.before, each.after)
        yield line_for_excel((each.number, each.label, *change, each.file, each.record, each.focus))
