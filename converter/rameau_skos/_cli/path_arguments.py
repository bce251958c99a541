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

# The parameters that name something to read.
INPUTS = {
    "alignments",
    "authorities",
    "baseline",
    "file",
    "folder",
    "identifiers",
    "inputs",
    "lc_authorities",
    "new",
    "old",
    "previous",
    "shapes",
    "table",
    "with_",
}


def expanding(group: click.Group) -> click.Group:
    for command in group.commands.values():
        for parameter in command.params:
            if parameter.name in INPUTS or isinstance(parameter.type, click.Path):
                _expand_first(parameter)
    return group


def with_home_folder(name: str) -> str:
    if name.startswith(("~/", f"~{os.sep}")) and not os.path.lexists("~"):
        return os.path.expanduser(name)  # noqa: PTH111
    return name


def _expand_first(parameter: click.Parameter) -> None:
    own_callback = parameter.callback

    def callback(context: click.Context, _: click.Parameter, value: Any) -> Any:
        is_input = parameter.name in INPUTS
        if isinstance(value, tuple):
            value = tuple(name for typed in value for name in _expanded(typed, is_input))
        elif value is not None:
            value = _only_one(value, _expanded(value, is_input))
        return own_callback(context, parameter, value) if own_callback else value

    parameter.callback = callback


def _only_one(typed: str | Path, names: list[str | Path]) -> str | Path:
    if len(names) > 1:
        raise UsageError(
            tr(
                "{typed} matches {count} files, and only one can be named here.",
                typed=typed,
                count=len(names),
            )
        )
    return names[0]


def _expanded(typed: str | Path, is_input: bool) -> list[str | Path]:
    """Of the type that it came in. A file that has this very name is no pattern."""
    name = str(typed)
    if name in ("", "-"):
        return [typed]
    name = with_home_folder(name)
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
