"""Replaces a release folder whole or not at all."""

import ctypes
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rameau_skos._documents.release_folder import CHECKSUMS, is_release
from rameau_skos._support.errors import UsageError
from rameau_skos._support.files import is_running

_HERE, _EXCHANGE = -100, 2  # Linux's AT_FDCWD and RENAME_EXCHANGE


def check_is_replaceable(folder: Path) -> None:
    if not folder.exists():
        return
    if not folder.is_dir():
        raise UsageError(f"{folder} is a file, and a release is a folder.")
    found = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir()}
    if found and not is_release(folder):
        raise UsageError(f"{folder} is neither empty nor a release, so it is left alone.")
    sums = folder / CHECKSUMS
    lines = sums.read_text("utf-8", "replace").splitlines() if sums.is_file() else []
    if foreign := sorted(found - {CHECKSUMS, *(line.partition("  ")[2] for line in lines)}):
        raise UsageError(
            f"{folder} holds files that are no part of the release, and would be lost: "
            f"{', '.join(foreign[:5])}. Move them, or name another folder."
        )


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    target = folder.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned(target)
    staging = target.with_name(f".{target.name}.{os.getpid()}.part")
    staging.mkdir()
    try:
        yield staging
        check_is_replaceable(folder)
        if not target.exists():
            staging.rename(target)
        else:
            shutil.copymode(target, staging)
            _exchange(staging, target)
    except OSError as error:
        error.filename = str(folder)
        raise
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _remove_abandoned(target: Path) -> None:
    """What a killed run left can be as large as a release."""
    for path in target.parent.iterdir():
        match = re.fullmatch(rf"\.{re.escape(target.name)}\.([0-9]{{1,9}})\.part", path.name)
        if match and not is_running(int(match[1])):
            shutil.rmtree(path, ignore_errors=True)


def _exchange(staging: Path, target: Path) -> None:
    """In one step where the system can, so that a web server never finds the folder missing."""
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if swap and swap(_HERE, os.fsencode(staging), _HERE, os.fsencode(target), _EXCHANGE) == 0:
        return
    aside = staging.with_suffix(".old")
    target.rename(aside)
    try:
        staging.rename(target)
    except BaseException:
        aside.rename(target)
        raise
    aside.rename(staging)
