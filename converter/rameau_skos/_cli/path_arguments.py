"""Expands `*`, `?` and `~` in the arguments that name files, since no shell of Windows does.

Click would do it there in every argument, and so spoil a query, and it would let the second match
of an option's pattern pass for an input.
"""

import glob
import os
import re
from pathlib import Path
from typing import Any

import click

from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.file_names import is_system_file, usable
from rameau_skos._support.language import tr


class InputPath(click.Path):
    """The name of something to read, which can be a pattern."""


def expanded(value: Any, kind: object) -> Any:
    """Expand the value of a parameter of this type, if it names files."""
    if not isinstance(kind, click.Path):
        return value
    is_input = isinstance(kind, InputPath)
    if isinstance(value, tuple):
        return tuple(name for typed in value for name in _names(typed, is_input))
    names = _names(value, is_input)
    if len(names) > 1:
        raise UsageError(
            tr(
                "{typed} matches {count} files, and only one can be named here.",
                typed=value,
                count=len(names),
            )
        )
    return names[0]


def _names(typed: str | Path, is_input: bool) -> list[str | Path]:
    """Return what a name stands for, in its own type. The name of a file is no pattern."""
    name = str(typed)
    if name in ("", "-"):
        return [typed]
    if name.startswith(("~/", f"~{os.sep}")) and not os.path.lexists("~"):
        name = os.path.expanduser(name)  # noqa: PTH111
    has_wildcard = re.search("[*?]", os.path.splitdrive(name)[1])
    names = _matches(name) if is_input and has_wildcard and not os.path.lexists(name) else [name]
    paths = [usable(Path(name)) for name in names]
    if paths == [Path(typed)]:
        return [typed]  # or "./-" would become standard input
    return list(paths if isinstance(typed, Path) else map(str, paths))


def _matches(pattern: str) -> list[str]:
    # Brackets are common in names, and mean nothing to cmd.exe.
    found = glob.glob(pattern.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    names = [name for name in found if not is_system_file(Path(name).name)]
    if not names:
        raise InputError(tr("No file matches {pattern}.", pattern=pattern))
    return sorted(names, key=lambda name: Path(name).parts)
