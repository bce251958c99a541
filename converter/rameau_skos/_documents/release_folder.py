"""What makes a folder a release, for every command that reads one."""

import hashlib
import json
from pathlib import Path
from typing import Any

from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr

FORMAT = "rameau-skos release"
FORMAT_VERSION = 1
MANIFEST = "release.json"
CHECKSUMS = "SHA256SUMS"
STEM = "vocabulary"
DUMP = f"{STEM}.nt"
NEEDED = (MANIFEST, CHECKSUMS, DUMP)  # to read its graph


def is_release(folder: Path) -> bool:
    path = folder / MANIFEST
    return path.is_file() and FORMAT.encode() in path.read_bytes()[:200]


def read_manifest(folder: Path) -> dict[str, Any]:
    if not is_release(folder):
        raise InputError(
            tr(
                "{folder} is not a release: it has no {manifest} that publish wrote.",
                folder=folder,
                manifest=MANIFEST,
            )
        )
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr("{path} is damaged: {error}.", path=folder / MANIFEST, error=error)
        ) from None
    if manifest.get("format_version") != FORMAT_VERSION:
        raise InputError(
            tr(
                "{folder} is a release of format version {version}, and this rameau-skos reads "
                "{supported}. Upgrade it.",
                folder=folder,
                version=manifest.get("format_version"),
                supported=FORMAT_VERSION,
            )
        )
    verify(folder, MANIFEST)
    return manifest


def dump_of(folder: Path) -> Path:
    """Return the path of a release's N-Triples, once their checksum has been verified."""
    read_manifest(folder)
    return verify(folder, DUMP)


def checksum(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        # In large blocks, since after each a thread has to wait its turn behind any that is busy.
        while block := file.read(4 << 20):
            digest.update(block)
    return digest.hexdigest()


def listed_checksum(folder: Path, name: str) -> str:
    """Return the checksum that a release lists for a file, or "" if it lists none."""
    # One search, since a site's many pages have a line each.
    listed = (folder / CHECKSUMS).read_bytes().replace(b"\r\n", b"\n")
    end = listed.find(f"  {name}\n".encode())
    return listed[end - 64 : end].decode(errors="replace") if end >= 64 else ""


def verify(folder: Path, name: str) -> Path:
    """Return the path of a release's file. Refuse one that is missing or has changed."""
    try:
        is_sound = listed_checksum(folder, name) == checksum(folder / name)
    except OSError as error:
        raise InputError(
            tr(
                "The release is not whole. {filename}: {cause}.",
                filename=error.filename,
                cause=error,
            )
        ) from None
    if not is_sound:
        raise InputError(
            tr(
                "{path} has changed since it was published: see {checksums}.",
                path=folder / name,
                checksums=CHECKSUMS,
            )
        )
    return folder / name
