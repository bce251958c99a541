"""Keeps indexes and stores between runs. All of it is derived, and can be deleted at any time."""

import hashlib
import json
import os
import shutil
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rameau_skos._documents import release_folder
from rameau_skos._documents.versions import Version, noting_versions, open_input, version_of
from rameau_skos._support import resources
from rameau_skos._support.file_names import is_system_file
from rameau_skos._support.temporary import remove

INDEX = "index.sqlite"

_ENTRIES_KEPT = 6
# Below this size a file's content is compared, and above it the file's times and identity.
_HASHED_BYTES = 8 << 20


def default_folder() -> Path:
    if named := os.environ.get("RAMEAU_SKOS_CACHE"):
        return Path(named)
    import platformdirs

    return platformdirs.user_cache_path("rameau-skos", appauthor=False, opinion=False)


def entry_for_files(cache_folder: Path, paths: list[Path], choices: str) -> Path:
    """Name the cache's folder for these files. `choices` is all else that shapes the graph."""
    return _entry(cache_folder, [choices, state_of(paths)])


def state_of(paths: list[Path]) -> str:
    """Return a digest that changes when any of these files or folders does."""
    return _digest(map(_state, _files_of(paths)))


@dataclass
class Watch:
    """The versions that some files had all the while, or None if one of them changed."""

    versions: frozenset[Version] | None = None


@contextmanager
def watching(paths: list[Path]) -> Iterator[Watch]:
    """Watch these files and folders while they are read, or hashed for a key.

    An index may be kept under a key only if both watches saw the same versions. Comparing the
    content afterwards would miss an edit that has been undone.
    """
    watch, before, read = Watch(), _versions_of(paths), set[Version]()
    with noting_versions(read):
        yield watch
    if before and read <= before == _versions_of(paths):
        watch.versions = before


def _versions_of(paths: list[Path]) -> frozenset[Version] | None:
    try:
        return frozenset(map(_version, _files_of(paths)))
    except OSError:
        return None


def _version(path: Path) -> Version:
    # Of the open file, as the reader has it, since Windows can give other times for its name.
    with path.open("rb") as file:
        return version_of(file)


def _files_of(paths: list[Path]) -> Iterator[Path]:
    return (file for path in paths for file in (_files_in(path) if path.is_dir() else [path]))


def entry_for_release(cache_folder: Path, release: Path, *, is_checked: bool = False) -> Path:
    """Name the cache's folder by a release's graph, so that a copy finds its index."""
    release_folder.read_manifest(release)
    dump = release / release_folder.dump_name(release)
    entry = _entry(cache_folder, [release_folder.listed_checksum(release, dump.name)])
    # A large dump takes a while to check, so that is done once for each copy of it.
    mark = entry / f"checked-{_digest([_content(dump) if dump.is_file() else ''])}"
    if not mark.exists():
        if not is_checked:
            release_folder.dump_of(release)
        with suppress(OSError):
            entry.mkdir(parents=True, exist_ok=True, mode=0o700)
            mark.touch()
    return entry


@contextmanager
def kept(path: Path, build: Callable[[Path], object]) -> Iterator[None]:
    """Have the file or folder at `path` sound, and keep other runs from replacing it meanwhile.

    If several runs want it at once, one builds it and the others wait.
    """
    from filelock import FileLock

    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with FileLock(path.with_suffix(".lock")):
        os.utime(path.parent)
        if not _is_sound(path):
            staging = path.with_suffix(".part")
            try:
                remove(staging)
                build(staging)
                remove(path)
                staging.rename(path)
            finally:
                remove(staging)
            _stamp_of(path).write_text(_fingerprint(path), "utf-8")
        yield


def discard(path: Path) -> None:
    with suppress(OSError):
        _stamp_of(path).unlink()


def tidy(cache_folder: Path) -> None:
    """Keep the indexes that were used last, and drop what a failed or killed run has left."""
    from filelock import FileLock

    with suppress(OSError):
        entries = sorted(cache_folder.glob("vocabulary-*"), key=lambda path: -path.stat().st_mtime)
        indexed = [entry for entry in entries if (entry / INDEX).exists()]
        # Earlier versions kept folders named store-*.
        for entry in {*entries, *cache_folder.glob("store-" + "[0-9a-f]" * 24)}:
            if entry in indexed[:_ENTRIES_KEPT]:
                continue
            with suppress(OSError):  # another run is building it
                with ExitStack() as locks:
                    for lock in {(entry / INDEX).with_suffix(".lock"), *entry.glob("*.lock")}:
                        locks.enter_context(FileLock(lock, timeout=0))
                    if entry in indexed or not (entry / INDEX).exists():  # or it has just done so
                        shutil.rmtree(entry, ignore_errors=True)
                entry.rmdir()  # Windows keeps a lock's file until it is let go.


def _entry(cache_folder: Path, identity: list[str]) -> Path:
    return cache_folder / f"vocabulary-{_digest([_code(), *identity])}"


@cache
def _code() -> str:
    """Hash the program. Its version would not do, as it stays the same between commits."""
    import pyoxigraph

    code = [*resources.PACKAGE.rglob("*.py"), *resources.PACKAGE.rglob("*.sql")]
    code_lists = [path for path in resources.VOCAB.iterdir() if path.is_file()]
    digest = hashlib.sha256(f"{pyoxigraph.__version__} {unicodedata.unidata_version}".encode())
    # Sorted apart, so that the order does not depend on where each folder is.
    for path in [*sorted(code), *sorted(code_lists)]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _files_in(folder: Path) -> list[Path]:
    # Not the reader's own walk, which would open each file, and check a release's dump.
    if release_folder.is_release(folder):
        read = (release_folder.MANIFEST, release_folder.CHECKSUMS, release_folder.dump_name(folder))
        return [folder / name for name in read if (folder / name).is_file()]
    found = (
        Path(root, name) for root, _, names in os.walk(folder, followlinks=True) for name in names
    )
    visible = (path for path in found if not path.name.startswith("."))
    return sorted(path for path in visible if path.is_file() and not is_system_file(path.name))


def _state(path: Path) -> str:
    """Describe a file by its content, its name as typed and its place.

    Messages give the name, and relative IRIs depend on the place.
    """
    return f"{path} {path.absolute()} {_content(path)}"


def _content(path: Path) -> str:
    with open_input(path) as file:
        version = version_of(file)
        if version.size <= _HASHED_BYTES:
            return hashlib.sha256(file.read()).hexdigest()
    return repr(version)


def _is_sound(path: Path) -> bool:
    try:
        return _stamp_of(path).read_text("utf-8") == _fingerprint(path)
    except (OSError, ValueError):
        return False


def _stamp_of(path: Path) -> Path:
    return path.with_suffix(".stamp")


def _fingerprint(path: Path) -> str:
    # A store writes its log even when it is only read.
    files = [f for f in path.iterdir() if not f.name.startswith("LOG")] if path.is_dir() else [path]
    return json.dumps([(f.name, f.stat().st_size, f.stat().st_mtime_ns) for f in sorted(files)])


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode(errors="surrogatepass")).hexdigest()[:24]
