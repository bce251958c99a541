"""Stores on disk, kept while their input is unchanged."""

import hashlib
import json
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import Store

from rameau_skos._support.version import __version__

_STAMP = "rameau-skos.json"
_STORES_KEPT = 5
# Below this size a file's content is compared, and above it the file's times and identity.
_HASHED_BYTES = 8 << 20


class Loaded(NamedTuple):
    store: Store
    damaged: list[str]  # reported again on each use, since those records are still missing


def cache_folder() -> Path:
    if named := os.environ.get("RAMEAU_SKOS_CACHE"):
        return Path(named)
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(usual or Path.home() / ".cache") / "rameau-skos"


class CachedStore:
    def __init__(
        self, paths: list[Path], choices: str, build: Callable[[Store], list[str]]
    ) -> None:
        """`build` fills a store, and returns what it had to leave out."""
        self._paths = paths
        self._build = build
        name = _digest([choices, *(str(path.resolve()) for path in paths)])[:24]
        self._folder = cache_folder() / f"store-{name}"

    @property
    def folder(self) -> Path:
        return self._folder

    def open(self, *, rebuild: bool = False) -> Loaded:
        fingerprint = self._fingerprint()
        if not rebuild and (loaded := self._reopen(fingerprint)):
            return loaded
        staging = self._folder.with_name(f"{self._folder.name}.{secrets.token_hex(6)}.part")
        staging.mkdir(parents=True, mode=0o700)
        try:
            damaged = self._fill(staging)
            stamp = {"fingerprint": fingerprint, "files": _sizes(staging), "damaged": damaged}
            (staging / _STAMP).write_text(json.dumps(stamp))
            shutil.rmtree(self._folder, ignore_errors=True)
            # Another process may have built the same store meanwhile.
            with suppress(OSError):
                staging.rename(self._folder)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        self._drop_oldest()
        return Loaded(Store.read_only(str(self._folder)), damaged)

    def _fill(self, folder: Path) -> list[str]:
        store = Store(folder)
        damaged = self._build(store)
        store.flush()
        return damaged  # the store closes as it goes out of scope

    def _reopen(self, fingerprint: str) -> Loaded | None:
        try:
            stamp = json.loads((self._folder / _STAMP).read_bytes())
            if (stamp["fingerprint"], stamp["files"]) != (fingerprint, _sizes(self._folder)):
                return None
            os.utime(self._folder)
            return Loaded(Store.read_only(str(self._folder)), stamp["damaged"])
        except (OSError, RuntimeError, ValueError, LookupError, TypeError):
            return None

    def _fingerprint(self) -> str:
        files = [
            file for path in self._paths for file in (_files_in(path) if path.is_dir() else [path])
        ]
        return _digest([__version__, pyoxigraph.__version__, *map(_state, files)])

    def _drop_oldest(self) -> None:
        with suppress(OSError):
            stores = sorted(
                self._folder.parent.glob("store-*"), key=lambda path: -path.stat().st_mtime
            )
            for folder in stores[_STORES_KEPT:]:
                shutil.rmtree(folder, ignore_errors=True)


def cache_for(
    sources: Sequence[object], choices: str | None, build: Callable[[Store], list[str]]
) -> CachedStore | None:
    """`choices` is all else that the graph depends on, or None to keep no store."""
    paths = [s for s in sources if isinstance(s, Path) and (s.is_file() or s.is_dir())]
    # A pipe cannot be read a second time, to see whether it has changed.
    is_kept = choices is not None and len(paths) == len(sources)
    return CachedStore(paths, choices or "", build) if is_kept else None


def _files_in(folder: Path) -> list[Path]:
    # Not the reader's own walk, which would take the checksum of a release's dump each time.
    found = (
        Path(root, name) for root, _, names in os.walk(folder, followlinks=True) for name in names
    )
    return sorted(path for path in found if path.is_file() and not path.name.startswith("."))


def _state(path: Path) -> str:
    status = path.stat()
    if status.st_size <= _HASHED_BYTES:
        return f"{path} {hashlib.sha256(path.read_bytes()).hexdigest()}"
    return f"{path} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"


def _sizes(folder: Path) -> dict[str, int]:
    names = (
        path for path in folder.iterdir() if path.name != _STAMP and not path.name.startswith("LOG")
    )
    return {path.name: path.stat().st_size for path in names}


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256(os.fsencode("\n".join(parts))).hexdigest()
