"""Small files that users type: settings, queries, lists and baselines."""

import codecs
import re
import unicodedata
from pathlib import Path

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr, translated


def decode_saved_text(data: bytes) -> str:
    """Decode a small file as any editor may have saved it."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if data[:4].count(0) == 2:
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def read_saved_text(path: Path) -> str:
    try:
        text = unicodedata.normalize("NFC", decode_saved_text(path.read_bytes()))
    except OSError as error:
        raise UsageError(
            tr("{place}: {cause}.", place=path, cause=translated(str(error.strerror)))
        ) from None
    except UnicodeError as error:
        raise UsageError(tr("{path} is not text: {error}.", path=path, error=error)) from None
    return re.sub("\r\n?", "\n", re.sub("[\xa0\u202f]", " ", text.replace("\ufeff", "")))
