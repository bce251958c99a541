"""Reads the text files that users type or save: settings, queries, lists and tables."""

import math
import re
from collections.abc import Callable
from pathlib import Path

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import message, tr

# What word processors and editors put in a text unasked, and what the user meant by it.
_PLAIN = {"\xa0": " ", "\u202f": " ", "\ufeff": "", "\r\n": "\n", "\r": "\n"}
_NOT_PLAIN = re.compile("|".join(_PLAIN))


def decode_saved_text(data: bytes) -> str:
    """Decode UTF-8, Windows-1252, or UTF-16 with its byte order mark, or raise `UnicodeError`."""
    try:
        # The library is slow to import, and takes some short texts in UTF-8 for Windows-1252.
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        # With any threshold, it would refuse a short text that is thick with accents.
        found = from_bytes(data, cp_isolation=["utf_16", "cp1252"], threshold=math.inf).best()
        if found is None:
            raise UnicodeError(message("it is not in UTF-8, UTF-16 or Windows-1252")) from None
        text = str(found)
    if "\0" in text:
        raise UnicodeError(message("it is binary, or in UTF-16 with no byte order mark"))
    return text


def read_saved_text(path: Path, read_bytes: Callable[[Path], bytes] = Path.read_bytes) -> str:
    """Return the text of a file as it is, or raise `UsageError`."""
    try:
        return decode_saved_text(read_bytes(path))
    except OSError as error:
        raise UsageError(tr("{place}: {cause}.", place=path, cause=error)) from None
    except UnicodeError as error:
        raise UsageError(
            tr("{path} cannot be read: {error}. Save it in UTF-8.", path=path, error=error)
        ) from None


def with_plain_spaces(text: str, mask: str = "") -> str:
    """Make no-break spaces and line ends plain, except where `mask` has a "_".

    The mask is the same text with what is inside its quotes filled in.
    """
    return _NOT_PLAIN.sub(
        lambda found: found[0] if mask.startswith("_", found.start()) else _PLAIN[found[0]], text
    )
