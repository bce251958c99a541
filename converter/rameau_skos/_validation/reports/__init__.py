"""A validation report in each of its formats."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import IO, Literal, get_args

from rameau_skos._support.choices import check_choice
from rameau_skos._support.files import format_by_suffix
from rameau_skos._support.language import using_language
from rameau_skos._validation.outcome import Outcome

Format = Literal["text", "json", "csv", "html", "turtle", "sarif", "junit"]

_SUFFIXES = {
    ".txt": "text",
    ".log": "text",
    ".json": "json",
    ".csv": "csv",
    ".xlsx": "csv",
    ".html": "html",
    ".htm": "html",
    ".ttl": "turtle",
    ".sarif": "sarif",
    ".xml": "junit",
}


def format_for(path: Path | None, named: str | None, flag: str = "--format") -> str:
    """Return the format that is named, or else that of the file's extension, or else text."""
    if named:
        check_choice("format", named, get_args(Format))
    return named or format_by_suffix(path, _SUFFIXES, flag) or "text"


def write(
    outcome: Outcome,
    format: str,
    file: IO[bytes],
    path: Path | None = None,
    *,
    abridged: bool = False,
    show_all: bool = False,
) -> None:
    """Write a report piece by piece, since a catalogue can have more findings than memory holds."""
    # Imported on demand, since some formats need a large library.
    module = import_module(f"{__name__}.{format}_report")
    options = {
        "text": {"abridged": abridged, "show_all": show_all},
        "html": {"show_all": show_all},
    }
    with using_language(outcome.language):
        if format == "csv":
            module.write(outcome, file, path)
        else:
            pieces: Iterable[str] = module.render(outcome, **options.get(format, {}))
            file.writelines(piece.encode() for piece in pieces)
