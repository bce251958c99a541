"""From MARC's three-letter language codes to BCP 47 tags."""

import re
from functools import cache

from rameau_skos._support.resources import code_list

UNDETERMINED = "und"
_NON_LATIN_LETTER = re.compile(r"[^\x00-\u036f\u1d00-\u1eff\u2c60-\u2c7f\ua720-\ua7ff\W\d_]")


@cache
def _languages() -> dict[str, tuple[str, str]]:
    return {row["code"]: (row["tag"], row["script"]) for row in code_list("languages")}


def language_tag(code: str, text: str) -> str | None:
    """Return the tag for a text in a language: "rus" gives ru, or ru-Latn if transliterated."""
    if code not in _languages():
        return None
    tag, script = _languages()[code]
    return f"{tag}-Latn" if script not in ("", "Latn") and is_latin(text) else tag


def plain_language(code: str) -> str | None:
    """Return the tag of a language, with no script."""
    return _languages()[code][0] if code in _languages() else None


def is_latin(text: str) -> bool:
    return text.isascii() or not _NON_LATIN_LETTER.search(text)
