"""Messages, and the language that they are shown in.

A `Message` is an English template with named placeholders, as for `str.format`, and its values. It
can be stored, compared and sent to another process, and becomes prose when `str` is called on it.
`tr` does both steps at once, for a text that is shown on the spot.
"""

import errno
import gettext
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

from msgspec import Struct

from rameau_skos._support.errors import RameauSkosError, UsageError

Language = Literal["en", "fr"]
LANGUAGES: tuple[Language, ...] = get_args(Language)

DOMAIN = "rameau-skos"
CATALOGUES = Path(__file__).parents[1] / "_locale"

_current: ContextVar[Language] = ContextVar("language", default="en")
_shows_flags: ContextVar[bool] = ContextVar("shows_flags", default=True)


class Message(Struct, frozen=True, array_like=True):
    """A template and its values, which `message` and `plural_message` put together."""

    template: str
    values: "tuple[tuple[str, str | int | float | Message], ...]" = ()
    plural: str | None = None  # the template for a `count` other than one

    def __str__(self) -> str:
        return self.in_language(_current.get())

    def in_language(self, language: Language) -> str:
        values: dict[str, Any] = {
            name: value.in_language(language) if isinstance(value, Message) else value
            for name, value in self.values
        }
        if "without_flags" in values and not _shows_flags.get():
            return str(values["without_flags"])
        catalogue = _catalogue(language)
        if self.plural is None:
            template = catalogue.gettext(self.template)
        else:
            template = catalogue.ngettext(self.template, self.plural, values["count"])
        return template.format(**values) if language == "en" else _FRENCH.format(template, **values)


def message(template: str, /, **values: object) -> Message:
    """Make a message, to be worded later. A value can be another message, or an exception."""
    return Message(template, _storable(values))


def plural_message(
    count: int, singular: str, plural: str | None = None, /, **values: object
) -> Message:
    """Make a message that agrees with `count`. With no `plural`, only the French changes."""
    return Message(singular, _storable({"count": count, **values}), plural or singular)


def _storable(values: dict[str, object]) -> tuple[tuple[str, str | int | float | Message], ...]:
    return tuple((name, _storable_value(value)) for name, value in values.items())


def _storable_value(value: object) -> str | int | float | Message:
    if isinstance(value, BaseException):
        return cause_of(value)
    return value if isinstance(value, int | float | Message) else str(value)


def quoted(text: str) -> Message:
    """Pass on what a library, the system or a server said, in its own words."""
    return message("{quotation}", quotation=text)


def cause_of(error: BaseException) -> Message:
    """Return the message of an error of ours, word a common one of the system, or quote it."""
    if error.args and isinstance(error.args[0], Message):
        return error.args[0]
    if isinstance(error, RameauSkosError):
        return message("{text}", text=str(error))  # A public error is worded as it is raised.
    if isinstance(error, OSError) and error.errno is not None:
        return _SYSTEM_ERRORS.get(error.errno) or quoted(error.strerror or str(error))
    return quoted(str(error))


_SYSTEM_ERRORS = {
    errno.EACCES: message("Permission denied"),
    errno.EADDRINUSE: message("Address already in use"),
    errno.ECONNREFUSED: message("Connection refused"),
    errno.ECONNRESET: message("Connection reset by peer"),
    errno.EEXIST: message("File exists"),
    errno.EISDIR: message("Is a directory"),
    errno.ENAMETOOLONG: message("File name too long"),
    errno.ENOENT: message("No such file or directory"),
    errno.ENOSPC: message("No space left on device"),
    errno.ENOTDIR: message("Not a directory"),
    errno.EROFS: message("Read-only file system"),
}


def tr(template: str, /, **values: object) -> str:
    """Word a message at once, in the current language."""
    return str(message(template, **values))


def tr_plural(count: int, singular: str, plural: str | None = None, /, **values: object) -> str:
    """Word at once a message that agrees with `count`."""
    return str(plural_message(count, singular, plural, **values))


def tr_context(context: str, word: str, /) -> str:
    """Translate a word that has another translation elsewhere."""
    return _catalogue(_current.get()).pgettext(context, word)


def translation_of(text: str) -> str:
    """Translate a text that the catalogue takes from a command's help or from a named query."""
    return text and _catalogue(_current.get()).gettext(text)


def current_language() -> Language:
    return _current.get()


def set_language(language: Language) -> None:
    """Set the language for good, in a process that works for another."""
    _current.set(language)


def leave_out_flags() -> None:
    """From now on, word a message that advises a flag as its value `without_flags`, for a page."""
    _shows_flags.set(False)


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


def figure(number: float) -> str:
    """Write a number with its thousands set apart."""
    return f"{number:,}" if _current.get() == "en" else _FRENCH.format_field(number, ",")


class _FrenchFormatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        if isinstance(value, int | float):
            # A plain space, since a Windows console has no narrow one.
            return text.replace(",", " ").replace(".", ",").replace("%", " %")
        return text


_FRENCH = _FrenchFormatter()


@cache
def _catalogue(language: Language) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    return gettext.translation(DOMAIN, CATALOGUES, [language])
