"""Turns the names on a command line into the sources that the API takes."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import rameau_skos
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import tr

Names = Sequence[str]


def sources_of(names: Names, sample: bool = False) -> list[Path | IO[bytes]]:
    """Return the sample if it is asked for, and then each path, or standard input for "-"."""
    if not (names or sample) or "" in names:
        raise UsageError(tr("Name a file or a folder, - for standard input, or --sample."))
    if "-" in names and not sys.stdin:
        raise InputError(tr("Standard input is closed."))
    sources: list[Path | IO[bytes]] = [rameau_skos.SAMPLE] if sample else []
    return sources + [sys.stdin.buffer if name == "-" else Path(name) for name in names]
