"""Looks through a workbook's XML for what calamine does not tell.

That is the size of a sheet before it is loaded, its number formats, its errors and its looks.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from lxml import etree

from rameau_skos._documents import limits
from rameau_skos._support.language import message
from rameau_skos._tables.cells import NumberFormat

Place = tuple[int, int]  # a row and a column, from 0
Element = etree._Element

# A table is held in memory, with its empty cells.
_MOST_CELLS = 5_000_000
_MOST_BYTES = 128 << 20

FONT, FONT_SIZE = "Calibri", 11  # of the workbooks that we write
_BUILT_IN_FORMATS = {"0": "", "1": "0", "2": "0.00", "4": "#,##0.00", "9": "0%", "10": "0.00%"}
_NEVER_WRITTEN = ("conditionalFormatting", "mergeCell", "legacyDrawing", "tablePart")
# Nor do we set these attributes: our own drop-down list refuses no value.
_NEVER_SET = {"col": "hidden", "dataValidation": "showErrorMessage"}
_DRAWING = re.compile(r"xl/drawings/[^/]+\.xml")
_REFERENCE = re.compile("([A-Z]*)([0-9]*)")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


class TooLargeError(Exception):
    """A workbook would take too much time or memory."""


@dataclass
class Survey:
    number_formats: dict[Place, NumberFormat] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)  # of errors, and of numbers in .ods
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    widths: list[tuple[slice, float]] = field(default_factory=list)  # of columns
    uncalculated: Place | None = None  # a formula that was saved with no result
    # The cells that are not plain: "bold", "link", "wrapped" or "other", which a formula is too.
    looks: dict[Place, str] = field(default_factory=dict)
    has_extras: bool = False  # such as a comment or a chart, which we never write
    _height: int = 0
    _width: int = 0
    _characters: int = 0

    def reach(self, row: int, column: int, characters: int = 0) -> None:
        """Take a filled cell into account, and refuse the sheet as soon as it is too large."""
        self._height, self._width = max(self._height, row + 1), max(self._width, column + 1)
        self._characters += characters
        if self._height * self._width > _MOST_CELLS:
            raise TooLargeError(
                message(
                    "a sheet reaches as far as {cell}, and so has over {count:,} cells",
                    cell=cell_name(self._height - 1, self._width - 1),
                    count=_MOST_CELLS,
                )
            )
        _check_size(self._characters, _MOST_BYTES)


def cell_name(row: int, column: int) -> str:
    from xlsxwriter.utility import xl_rowcol_to_cell

    return str(xl_rowcol_to_cell(row, column))


def check_packed_size(archive: zipfile.ZipFile) -> None:
    packed = sum(member.compress_size for member in archive.infolist())
    allowed = min(max(packed * limits.EXPANSION, limits.EXPANSION_FREE_BYTES), _MOST_BYTES)
    _check_size(sum(member.file_size for member in archive.infolist()), allowed)
    # This also finds a member that is larger than it declares.
    if damaged := archive.testzip():
        raise zipfile.BadZipFile(message("{part} fails its checksum", part=damaged))


def _check_size(size: int, allowed: int) -> None:
    if size > allowed:
        raise TooLargeError(message("it unpacks to over {size:,} MB", size=allowed >> 20))


def _elements(archive: zipfile.ZipFile, part: str, *names: str) -> Iterator[Element]:
    """Yield each element with one of these local names as it ends, and then empty it."""
    with archive.open(part) as file:
        tags = [f"{{*}}{name}" for name in names]
        for _, element in etree.iterparse(file, tag=tags, resolve_entities=False):
            yield element
            element.clear()


def _name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


class XlsxParts:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        parts = {}  # by their id, and by their type
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship"):
            target = link.get("Target", "")
            part = target[1:] if target.startswith("/") else f"xl/{target}"
            parts[link.get("Id", "")] = parts[link.get("Type", "").rpartition("/")[2]] = part
        self._sheets = {
            sheet.get("name"): parts[str(value)]
            for sheet in _elements(archive, "xl/workbook.xml", "sheet")
            for key, value in sheet.items()
            if str(key).endswith("}id")
        }
        self._strings: list[tuple[int, bool]] = []
        if (strings := parts.get("sharedStrings", "")) in archive.namelist():
            self._strings = list(map(_size_and_marks, _elements(archive, strings, "si")))
        self._styles: list[tuple[NumberFormat, str]] = []
        if (styles := parts.get("styles", "")) in archive.namelist():
            for root in _elements(archive, styles, "styleSheet"):
                self._styles = list(_styles(root))

    def survey(self, title: str) -> Survey:
        survey, row = Survey(has_extras=self._has_pictures()), -1
        names = ("row", *_NEVER_SET, *_NEVER_WRITTEN)
        for element in _elements(self._archive, self._sheets[title], *names):
            name = _name(element)
            if name == "row":
                row = int(element.get("r", row + 2)) - 1
                self._survey_row(element, row, survey)
            elif name == "col":
                columns = slice(int(element.get("min", 1)) - 1, int(element.get("max", 1)))
                survey.widths.append((columns, float(element.get("width", 0))))
            survey.has_extras |= (
                name in _NEVER_WRITTEN
                or _is_on(element.get(_NEVER_SET.get(name, "none"), "0"))
                or self._style(element.get("s") or element.get("style"))[1] == "other"
            )
        return survey

    def _has_pictures(self) -> bool:
        # LibreOffice saves a drawing with nothing in it.
        parts = filter(_DRAWING.fullmatch, self._archive.namelist())
        return any(len(root) for part in parts for root in _elements(self._archive, part, "wsDr"))

    def _survey_row(self, element: Element, row: int, survey: Survey) -> None:
        column = -1
        for cell in element.iterchildren("{*}c"):
            column += 1
            if reference := _REFERENCE.fullmatch(cell.get("r", "").upper()):
                column = _column(reference[1]) if reference[1] else column
                row = int(reference[2]) - 1 if reference[2] else row
            number_format, look = self._style(cell.get("s"))
            content = {_name(child): child.text or "" for child in cell}
            kind, value = cell.get("t"), content.get("v", "")
            if content:
                size, has_marks = self._strings[int(value or 0)] if kind == "s" else (0, False)
                survey.reach(row, column, size)
                look = "other" if has_marks or "f" in content else look
            if kind == "e":
                survey.texts[row, column] = value
            if number_format and value:
                survey.number_formats[row, column] = number_format
            if look:
                survey.looks[row, column] = look
            if "f" in content and not value and kind not in ("str", "inlineStr"):
                survey.uncalculated = survey.uncalculated or (row, column)

    def _style(self, index: str | None) -> tuple[NumberFormat, str]:
        rank = int(index or 0)
        return self._styles[rank] if rank < len(self._styles) else ("", "")


@cache
def _column(letters: str) -> int:
    return (_column(letters[:-1]) + 1) * 26 + ord(letters[-1]) - ord("A") if letters else -1


def _text(element: Element) -> str:
    return "".join(map(str, element.itertext()))


def _size_and_marks(string: Element) -> tuple[int, bool]:
    """Return the length of a shared string, and whether some of its words are formatted."""
    return len(_text(string)), any(
        _look(font) in ("bold", "other") for font in string.iter("{*}rPr")
    )


def _is_on(value: str) -> bool:
    return value not in ("0", "false", "none")


def _styles(root: Element) -> Iterator[tuple[NumberFormat, str]]:
    """Yield the number format and the look of each style."""
    formats = _BUILT_IN_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }
    fonts = {str(rank): _look(font) for rank, font in enumerate(root.iterfind("{*}fonts/*"))}
    filled = {
        str(rank)
        for rank, fill in enumerate(root.iterfind("{*}fills/*"))
        if any(
            _name(each) != "patternFill" or _is_on(each.get("patternType", "none")) for each in fill
        )
    }
    framed = {
        str(rank)
        for rank, border in enumerate(root.iterfind("{*}borders/*"))
        if any(_is_on(side.get("style", "none")) for side in border)
    }
    for style in root.iterfind("{*}cellXfs/{*}xf"):
        is_aligned = any(each.get("horizontal", "general") != "general" for each in style)
        is_other = is_aligned or style.get("fillId") in filled or style.get("borderId") in framed
        look = "other" if is_other else fonts.get(style.get("fontId", "0"), "")
        if not look and any(_is_on(each.get("wrapText", "0")) for each in style):
            look = "wrapped"
        number = style.get("numFmtId", "0")
        yield formats.get(number, int(number)), look


def _look(font: Element) -> str:
    traits = {_name(each): each.get("val", "1") for each in font if _is_on(each.get("val", "1"))}
    is_ours = traits.get("name", FONT) == FONT and float(traits.get("sz", FONT_SIZE)) == FONT_SIZE
    if not is_ours or "i" in traits or "strike" in traits:
        return "other"
    if "u" in traits:
        return "link"
    for colour in font.iterfind("{*}color"):
        if dict(colour.items()) not in ({"theme": "1"}, {"rgb": "FF000000"}, {"auto": "1"}):
            return "other"
    return "bold" if "b" in traits else ""


def survey_ods(archive: zipfile.ZipFile) -> dict[str, Survey]:
    """Survey every sheet, since calamine loads them all as it opens the file."""
    surveys, survey, row = {}, Survey(), 0
    for element in _elements(archive, "content.xml", "table-row", "table"):
        if _name(element) == "table":
            surveys[element.get(_TABLE + "name", "")] = survey
            survey, row = Survey(), 0
            continue
        rows, column = range(row, row + _count(element, "rows-repeated")), 0
        for cell in element:
            columns = range(column, column + _count(cell, "columns-repeated"))
            _survey_ods_cell(cell, rows, columns, survey)
            column = columns.stop
        row = rows.stop
    return surveys


def _survey_ods_cell(cell: Element, rows: range, columns: range, survey: Survey) -> None:
    """Survey a cell that is repeated over these rows and columns."""
    text = "\n".join(map(_text, cell.iterchildren(_TEXT + "p")))
    kinds = {value for key, value in cell.items() if str(key).endswith("}value-type")}
    if not (text or kinds):
        return
    size = len(text) + sum(int(spaces.get(_TEXT + "c", 1)) for spaces in cell.iter(_TEXT + "s"))
    survey.reach(rows.stop - 1, columns.stop - 1, size * len(rows) * len(columns))
    # Of a number only the leading zeros are wanted, since the text can be rounded.
    if "error" in kinds or re.fullmatch("0[0-9]+", text):
        survey.texts.update({(row, column): text for row in rows for column in columns})
    if (height := _count(cell, "rows-spanned")) > 1:
        survey.merged += [((rows.start, each), (rows.start + height - 1, each)) for each in columns]


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
