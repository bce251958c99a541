"""The kinds of row in the table of options, and the types of their values."""

from collections.abc import Iterable
from copy import copy
from pathlib import Path
from typing import Any, NamedTuple

import click

from rameau_skos._cli.language import TranslatedArgument, TranslatedOption
from rameau_skos._cli.path_arguments import InputPath
from rameau_skos._support.language import Message

# A source stays a string, because a `Path` would not tell "./-" from "-".
SOURCE = InputPath(readable=False)
INPUT_FILE = InputPath(dir_okay=False, path_type=Path)
INPUT_FILE_OR_FOLDER = InputPath(path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(path_type=Path)

# What the settings may hold for an option of each type. For any other type, they hold text.
_TOML_TYPES: dict[object, tuple[type, ...]] = {bool: (bool,), int: (int,), float: (int, float)}


# In place of a section: the key stands at the top, and is a table of rows such as [[source]].
ROWS = ""


class Setting(NamedTuple):
    """A key of rameau-skos.toml."""

    section: str
    key: str
    types: tuple[type, ...] = (str,)
    name: str = ""  # of its value, if that is not the key with underscores
    is_path: bool = False  # A path counts from the folder of the settings.
    must_exist: bool = False


class Argument(TranslatedArgument):
    """A value that is given by its place on the command line."""

    def __init__(self, usage: str, type: Any, *, name: str, **details: Any) -> None:
        super().__init__([name], type=type, metavar=usage, **details)


class Option(TranslatedOption):
    """A flag, declared as the help shows it: "-o --output DIR". Other details are click's.

    With a `section`, it is a key of the settings too, under the flag's own name.
    """

    def __init__(
        self,
        usage: str,
        type: Any,
        *,
        name: str = "",
        section: str = "",
        must_exist: bool = False,
        **details: Any,
    ) -> None:
        flags = usage.split()
        if not flags[-1].startswith("-"):
            details["metavar"] = flags.pop()
        details |= {"is_flag": True} if type is bool else {"type": type}
        if section:
            details["default"] = None  # Any other would outweigh the settings.
        super().__init__([*flags, name] if name else flags, **details)
        self.heading: Message | None = None
        self.setting = None
        if section:
            key, is_path = self.opts[0].removeprefix("--"), isinstance(type, click.Path)
            types = (list,) if self.multiple else _TOML_TYPES.get(type, (str,))
            self.setting = Setting(section, key, types, name, is_path, must_exist)


TableRow = Argument | Option | Setting


def under(heading: Message, *rows: TableRow) -> list[TableRow]:
    """Return the rows, with their flags under this heading of the help."""
    copies = list(map(copy, rows))
    for row in copies:
        if isinstance(row, Option):
            row.heading = heading
    return copies


def settings_among(rows: Iterable[TableRow]) -> list[Setting]:
    """Return the keys of the settings that these rows stand for, without their flags."""
    found = (row.setting if isinstance(row, Option) else row for row in rows)
    return [row for row in found if isinstance(row, Setting)]
