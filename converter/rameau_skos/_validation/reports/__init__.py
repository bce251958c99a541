"""A validation report in each of its formats."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import IO, get_args

from rameau_skos._support.choices import check_choice
from rameau_skos._support.files import format_by_suffix
from rameau_skos._validation.report import Format, Report

_SUFFIXES = {
    ".txt": "text",
    ".log": "text",
    ".json": "json",
    ".csv": "csv",
    ".html": "html",
    ".htm": "html",
    ".ttl": "turtle",
    ".sarif": "sarif",
    ".xml": "junit",
}


def format_for(path: Path | None, named: str | None, flag: str = "--format") -> str:
    if named:
        check_choice("format", named, get_args(Format))
    return named or format_by_suffix(path, _SUFFIXES, flag) or "text"


def write(report: Report, format: str, file: IO[bytes]) -> None:
    """Piece by piece, since a catalogue can have more findings than memory holds."""
    pieces: Iterable[str] = import_module(f"{__name__}.{format}_report").render(report)
    file.writelines(piece.encode() for piece in pieces)
