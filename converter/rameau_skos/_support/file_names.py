"""What Windows and macOS make of a file's name, and the files that they add to a folder."""

import os
import re
import sys
import unicodedata
from pathlib import Path

_SYSTEM_FILE = re.compile(
    r"""
      \.DS_Store | \._.* | \.localized | Icon\r | __MACOSX | \.AppleDouble      # Finder
    | \.Spotlight-V100 | \.Trashes | \.fseventsd | \.TemporaryItems             # a Mac's disk
    | (eh)?Thumbs\.db | desktop\.ini | .*:Zone\.Identifier                      # Explorer
    | \$RECYCLE\.BIN | System\ Volume\ Information                              # a PC's disk
    | ~\$.* | \.~lock\..*\#                                 # beside a document that is open
    | \.directory                                                               # KDE
    """,
    re.VERBOSE | re.IGNORECASE,
)
_DEVICE = re.compile("CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9]", re.IGNORECASE)
_ANY_LENGTH = "\\\\?\\"
_LONGEST_PLAIN_PATH = 247  # for a folder. A file's can have 12 characters more.


def is_system_file(name: str) -> bool:
    """Tell whether a system or an office program adds a file or a folder of this name unasked."""
    return bool(_SYSTEM_FILE.fullmatch(name))


def entries_of(folder: Path, suffix: str = "") -> list[Path]:
    """List a folder without its system files, in the same order on every system."""
    paths = [path for path in folder.iterdir() if not is_system_file(path.name)]
    # Paths themselves would sort without regard to case on Windows. macOS decomposes accents.
    paths.sort(key=lambda path: (unicodedata.normalize("NFC", path.name), path.name))
    return [path for path in paths if path.name.endswith(suffix)]


def files_under(folder: Path) -> list[Path]:
    """List the files at any depth, without system files. A link to a folder is not followed."""
    files = []
    for path in entries_of(folder):
        if not path.is_dir():
            files.append(path)
        elif not path.is_symlink():
            files += files_under(path)
    return files


def is_device_name(stem: str) -> bool:
    """Tell whether Windows takes a file of this name for a device, whatever its extension."""
    return bool(_DEVICE.fullmatch(stem))


def comparable(path: Path) -> Path:
    """Return a path that is the same for every way to name the file."""
    resolved = path.resolve()
    if sys.platform == "darwin":
        return Path(unicodedata.normalize("NFC", str(resolved).casefold()))
    if sys.platform == "win32":
        return of_any_length(resolved)  # There, paths compare without case already.
    return resolved


def of_any_length(path: Path) -> Path:
    """Return the form of a path for which Windows never has a limit of 260 characters."""
    if sys.platform != "win32":
        return path
    whole = os.path.abspath(path)  # noqa: PTH100
    if whole.startswith((_ANY_LENGTH, "\\\\.\\")):
        return Path(whole)
    if whole.startswith("\\\\"):
        return Path(f"{_ANY_LENGTH}UNC{whole[1:]}")
    return Path(_ANY_LENGTH + whole)


def usable(path: Path) -> Path:
    """Return the path as it is, or in its unlimited form if it is too long for Windows."""
    return of_any_length(path) if len(str(path.absolute())) > _LONGEST_PLAIN_PATH else path
