"""Replaces a release folder whole or not at all."""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from rameau_skos._documents.release_folder import CHECKSUMS, is_release
from rameau_skos._support import locks
from rameau_skos._support.errors import UsageError
from rameau_skos._support.file_names import entries_of, files_under, of_any_length
from rameau_skos._support.language import tr
from rameau_skos._support.open_elsewhere import is_open_elsewhere, open_elsewhere_error, rename
from rameau_skos._support.temporary import staging_beside

_HERE, _EXCHANGE = -100, 2  # Linux's AT_FDCWD and RENAME_EXCHANGE


def check_is_replaceable(folder: Path) -> None:
    """Refuse a folder that holds anything but a release, or whose files are in use."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise UsageError(tr("{folder} is a file, and a release is a folder.", folder=folder))
    root = of_any_length(folder)
    found = {path.relative_to(root).as_posix() for path in files_under(root)}
    if found and not is_release(folder):
        raise UsageError(
            tr("{folder} is neither empty nor a release, so it is left alone.", folder=folder)
        )
    sums = folder / CHECKSUMS
    lines = sums.read_text("utf-8", "replace").splitlines() if sums.is_file() else []
    if foreign := sorted(found - {CHECKSUMS, *(line.partition("  ")[2] for line in lines)}):
        raise UsageError(
            tr(
                "{folder} holds files that are no part of the release, and would be lost: "
                "{files}. Move them, or name another folder.",
                folder=folder,
                files=", ".join(foreign[:5]),
            )
        )
    # The many pages of a site are not tried, since a browser keeps none open.
    if path := next(filter(is_open_elsewhere, [*entries_of(folder), folder]), None):
        raise UsageError(
            tr(
                "{path} is open in another program. Close it there, and run the command again.",
                path=path,
            )
        )


def locked(folder: Path) -> AbstractContextManager[None]:
    """Keep other runs off a folder, by a lock beside it, since the folder itself is swapped."""
    target = of_any_length(folder.resolve())
    target.parent.mkdir(parents=True, exist_ok=True)
    return locks.locked(target.parent / f".{target.name}.lock", folder, "publish")


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Give a hidden folder to write in, which takes the place of `folder` if all goes well."""
    target = of_any_length(folder.resolve())
    with staging_beside(target) as staging:
        try:
            staging.mkdir()
            yield staging
            check_is_replaceable(folder)
            if not target.exists():
                rename(staging, target)
            else:
                shutil.copymode(target, staging)
                _exchange(staging, target)
        except OSError as error:
            error.filename, error.filename2 = str(folder), None
            raise


def _exchange(staging: Path, target: Path) -> None:
    """Swap two folders, in one step if the system can, so that a web server never misses one."""
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if swap and swap(_HERE, os.fsencode(staging), _HERE, os.fsencode(target), _EXCHANGE) == 0:
        return
    # No later run clears this name, since it holds the only copy if this run is killed now.
    aside = target.with_name(f"{target.name}.{os.getpid()}.old")
    try:
        rename(target, aside)
    except PermissionError:
        # Windows renames no folder while a file in it is open, however deep.
        if sys.platform == "win32":
            raise open_elsewhere_error(target) from None
        raise
    try:
        rename(staging, target)
    except BaseException:
        rename(aside, target)
        raise
    rename(aside, staging)
