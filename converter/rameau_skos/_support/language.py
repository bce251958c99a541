"""The language of messages, and their translation by the gettext catalogue.

A message is an English text with named placeholders, as for `str.format`. Most are worded at once,
by `tr`. What is made before the language is known, or is stored, stays in `english` until it is
shown, and is `translated` then.
"""

import gettext
import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal, get_args

from rameau_skos._support.errors import UsageError

Language = Literal["en", "fr"]
LANGUAGES: tuple[Language, ...] = get_args(Language)

DOMAIN = "rameau-skos"
CATALOGUES = Path(__file__).parents[1] / "_locale"
# The context of the messages that `translated` has to know with their values in place.
RECOGNISED = "recognised in English"

# A longer text quotes the input, and is not worth the search.
_LONGEST_RECOGNISED = 1000

_current: ContextVar[Language] = ContextVar("language", default="en")


def current_language() -> Language:
    return _current.get()


def set_language(language: Language) -> None:
    """For a process that works for another."""
    _current.set(language)


@contextmanager
def using_language(lang: Language | None) -> Iterator[None]:
    """Word messages, errors and reports in "en" or "fr", in this thread or task alone.

    None leaves the language as it is.
    """
    if lang is not None and lang not in LANGUAGES:
        raise UsageError(tr('lang cannot be "{lang}". Use one of: en, fr.', lang=lang))
    token = _current.set(lang or _current.get())
    try:
        yield
    finally:
        _current.reset(token)


def tr(message: str, /, **values: object) -> str:
    """A value that is an exception is `translated`, since it can be a library's."""
    if _current.get() == "en":
        return message.format(**values)
    return _FRENCH.format(_catalogue().gettext(message), **values)


def tr_plural(count: int, singular: str, plural: str | None = None, /, **values: object) -> str:
    """`count` is a value too. With no `plural`, it is only the French that agrees."""
    plural = plural or singular
    if _current.get() == "en":
        return (singular if count == 1 else plural).format(count=count, **values)
    return _FRENCH.format(_catalogue().ngettext(singular, plural, count), count=count, **values)


def tr_context(context: str, message: str, /) -> str:
    """For a word that has another translation elsewhere."""
    return message if _current.get() == "en" else _catalogue().pgettext(context, message)


def english(message: str, /, **values: object) -> str:
    """Puts it in the catalogue, and leaves it in English."""
    return message.format(**values) if values else message


def translated(text: str) -> str:
    """What `english` gave, or a library said. A text that is not known comes back as it is."""
    return text if _current.get() == "en" else _in_french(text)


def figure(number: float) -> str:
    """With its thousands set apart."""
    return f"{number:,}" if _current.get() == "en" else _FRENCH.format_field(number, ",")


class _FrenchFormatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, BaseException):
            return _in_french(str(value))
        text = format(value, format_spec)
        if isinstance(value, int | float):
            # A plain space, since a Windows console has no narrow one.
            return text.replace(",", " ").replace(".", ",").replace("%", " %")
        return text


_FRENCH = _FrenchFormatter()


@cache
def _catalogue() -> gettext.GNUTranslations:
    return gettext.translation(DOMAIN, CATALOGUES, ["fr"])


@lru_cache(maxsize=1024)
def _in_french(text: str) -> str:
    if text and (french := _catalogue().gettext(text)) != text:
        return french
    for pattern, french in _patterns() if len(text) <= _LONGEST_RECOGNISED else ():
        if match := pattern.fullmatch(text):
            values = {name: _value(name, value) for name, value in match.groupdict().items()}
            return _FRENCH.format(french, **values)
    return text


def _value(name: str, text: str) -> object:
    """A placeholder named cause holds another message."""
    if name == "cause":
        return _in_french(text)
    return int(text.replace(",", "")) if name in ("count", "total") else text


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """The longest first, since it says the most."""
    entries: dict[object, str] = _catalogue()._catalog  # type: ignore[attr-defined]
    opening = RECOGNISED + "\x04"  # as a .mo file joins a context to its message
    keys = [key for key in entries if isinstance(key, str) and key.startswith(opening)]
    keys.sort(key=len, reverse=True)
    return [(_pattern(key.removeprefix(opening)), entries[key]) for key in keys]


def _pattern(message: str) -> re.Pattern[str]:
    pattern = ""
    for words, name, _, _ in string.Formatter().parse(message):
        pattern += re.escape(words)
        if name in ("count", "total"):
            pattern += f"(?P<{name}>[0-9][0-9,]*)"
        elif name:
            pattern += f"(?P<{name}>.*?)"
    return re.compile(pattern, re.DOTALL)
