"""Tells whether a workbook has more than the values and the looks that we would write again."""

import io
import zipfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import tr
from rameau_skos._tables.reading import WORKBOOK_OPENINGS
from rameau_skos._tables.surveys import cell_name
from rameau_skos._tables.workbook_writer import LINK, SAVED
from rameau_skos._tables.workbooks import Workbook


# A destination is checked before the work and again after it, and has seldom changed in between.
@lru_cache(maxsize=1)
def check_nothing_is_lost(path: Path, data: bytes) -> None:
    if not data.startswith(WORKBOOK_OPENINGS) or _is_as_we_wrote_it(data):
        return
    try:
        loss = _first_loss(Workbook(str(path), data))
    except InputError as error:
        raise UsageError(tr("{error} It is not written over.", error=error)) from None
    if loss:
        raise UsageError(
            tr(
                "{path} would lose {loss} if it were written over. Write to a new name.",
                path=path,
                loss=loss,
            )
        )


def _is_as_we_wrote_it(data: bytes) -> bool:
    """Tell whether nobody has saved it since, which spares reading a large one."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(data)) as archive:
        stamp = f">{SAVED.isoformat()}Z</dcterms:modified>".encode()
        return stamp in archive.open("docProps/core.xml").read(10_000)
    return False


def _first_loss(workbook: Workbook) -> str | None:
    if len(workbook.sheets) != 1:
        return tr("its other sheets")
    rows, survey, _ = workbook.read(workbook.sheets[0])
    if survey.has_extras:
        return tr("its comments, pictures or layout")
    header = min((row for (row, _), look in survey.looks.items() if look == "bold"), default=0)
    for (row, column), look in survey.looks.items():
        text = "".join(rows[row].cells[column : column + 1]) if row < len(rows) else ""
        is_ours = {
            "bold": row == header,
            "link": not text or LINK.fullmatch(text),
            "wrapped": not text or "\n" in text,
        }
        if not is_ours.get(look):
            return tr("the formatting or the formula of {cell}", cell=cell_name(row, column))
    return None
