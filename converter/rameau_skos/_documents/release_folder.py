"""What makes a folder a release, for every command that reads one."""

import hashlib
import json
from pathlib import Path
from typing import Any

from rameau_skos._support.choices import either
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr

FORMAT = "rameau-skos release"
# A release of version 1 has vocabulary.nt. One of version 2 has some other dump.
FORMAT_VERSIONS = (1, 2)
MANIFEST = "release.json"
CHECKSUMS = "SHA256SUMS"
STEM = "vocabulary"
# The quickest to read come first.
DUMP_FORMATS = ("nt", "nt.gz", "ttl", "ttl.gz", "rdf", "rdf.gz", "jsonld", "jsonld.gz")
DUMP_NAMES = tuple(f"{STEM}.{suffix}" for suffix in DUMP_FORMATS)
N_TRIPLES = DUMP_NAMES[0]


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
    if manifest.get("format_version") not in FORMAT_VERSIONS:
        raise InputError(
            tr(
                "{folder} is a release of format version {version}, and this rameau-skos reads "
                "{supported}. Upgrade it.",
                folder=folder,
                version=manifest.get("format_version"),
                supported=either(map(str, FORMAT_VERSIONS)),
            )
        )
    verify(folder, MANIFEST)
    return manifest


def dump_name(folder: Path) -> str:
    """Name the dump by which a release is read: the quickest of those that it was given."""
    listed = (folder / CHECKSUMS).read_bytes() if (folder / CHECKSUMS).is_file() else b""
    return next((name for name in DUMP_NAMES if _checksum_in(listed, name)), N_TRIPLES)


def dump_of(folder: Path) -> Path:
    """Return the path of a release's dump, once its checksum has been verified."""
    read_manifest(folder)
    return verify(folder, dump_name(folder))


def checksum(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        # In large blocks, since after each a thread has to wait its turn behind any that is busy.
        while block := file.read(4 << 20):
            digest.update(block)
    return digest.hexdigest()


def listed_checksum(folder: Path, name: str) -> str:
    """Return the checksum that a release lists for a file, or "" if it lists none."""
    return _checksum_in((folder / CHECKSUMS).read_bytes(), name)


def _checksum_in(listed: bytes, name: str) -> str:
    # One search, since a site's many pages have a line each.
    listed = listed.replace(b"\r\n", b"\n")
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
