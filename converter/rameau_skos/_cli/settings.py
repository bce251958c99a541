"""Reads rameau-skos.toml: the choices that a publisher would otherwise repeat as flags."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from rameau_skos._cli.options import OPTIONS
from rameau_skos._cli.parameters import ROWS, Setting, TableRow, settings_among
from rameau_skos._support.choices import check_choice, did_you_mean, either
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import LANGUAGES, message, tr
from rameau_skos._support.saved_text import read_saved_text, with_plain_spaces

DEFAULT_FILE = Path("rameau-skos.toml")
FORMAT_VERSION = 1

_TYPE_NAMES = {
    str: message("text in quotes"),
    bool: message("true or false"),
    dict: message("a table"),
    list: message("a list"),
    int: message("a whole number"),
    float: message("a decimal one"),
}
# TOML's four kinds of string, and its comments, in which a quote opens none.
_STRING_OR_COMMENT = (
    r'(?s)"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\\r\n])*"'
    r"|'''.*?'{3,5}|'[^'\r\n]*'|#[^\r\n]*"
)


class Settings:
    """The file at `path`, or else rameau-skos.toml if the working folder has one."""

    def __init__(self, path: Path | None, read_bytes: Callable[[Path], bytes]) -> None:
        self._path = path or DEFAULT_FILE
        self._is_named = path is not None
        self._read_bytes = read_bytes

    def language(self, rows: Iterable[TableRow]) -> object:
        """Return the language that the file asks for, so that its own errors can be told in it."""
        try:
            tables = self._tables
        except UsageError:
            with suppress(UsageError):
                return "fr" if re.search(r"(?m)^ *lang *= *\W?fr\b", self._text) else None
            return None
        own = [tables.get(row.section) for row in settings_among(rows) if row.key == "lang"]
        asked = (table.get("lang") for table in [*own, tables] if isinstance(table, dict))
        return next(filter(None, asked), None)

    def values(self, rows: Iterable[TableRow]) -> dict[str, Any]:
        """Return what the file gives for these rows. If they have any key, check all of it."""
        settings = [row for row in settings_among(rows) if row.key != "lang"]
        if settings:
            self._check()
        return {
            row.name or row.key.replace("-", "_"): self._value(row)
            for row in settings
            if row.key in self._section(row)
        }

    def _section(self, setting: Setting) -> dict[str, Any]:
        return self._tables if setting.section == ROWS else self._tables.get(setting.section, {})

    def _value(self, setting: Setting) -> object:
        value = self._section(setting)[setting.key]
        if not setting.is_path:
            return value
        if isinstance(value, str):
            return self._path.parent / value
        paths = [self._path.parent / name for name in value]
        for path in paths:
            if setting.must_exist and not path.exists():
                raise self._error(
                    tr("{key} names {name}, which does not exist.", key=setting.key, name=path)
                )
        return paths

    @cached_property
    def _text(self) -> str:
        if not (self._is_named or self._path.is_file()):
            return ""
        text = read_saved_text(self._path, self._read_bytes)
        mask = re.sub(_STRING_OR_COMMENT, lambda found: "_" * len(found[0]), text)
        return with_plain_spaces(text, mask)

    @cached_property
    def _tables(self) -> dict[str, Any]:
        if not self._text:
            return {}
        import tomllib

        try:
            return tomllib.loads(self._text)
        except RecursionError:
            raise UsageError(
                tr("{path} is nested too deeply to be settings.", path=self._path)
            ) from None
        except tomllib.TOMLDecodeError as error:
            at = re.search(r"at line (\d+)", str(error))
            line = "\n  " + self._text.split("\n")[int(at[1]) - 1][:100] if at else ""
            raise UsageError(
                tr(
                    "{path} is not valid TOML: {error}.{line}",
                    path=self._path,
                    error=error,
                    line=line,
                )
            ) from None

    def _check(self) -> None:
        sections = dict(self._tables)
        version = sections.pop("format-version", FORMAT_VERSION)
        if str(version) != str(FORMAT_VERSION):
            raise self._error(
                tr(
                    "format-version is {version!r}, and this release reads {supported}. "
                    "Upgrade rameau-skos.",
                    version=version,
                    supported=FORMAT_VERSION,
                )
            )
        check_choice("lang", sections.pop("lang", "en"), LANGUAGES)
        known = _known_keys()
        for key, setting in known.pop(ROWS).items():
            if key in sections:
                self._check_rows(setting, sections.pop(key))
        for section, table in sections.items():
            if section not in known or not isinstance(table, dict):
                raise self._error(_not_a_section(section, known))
            for key, value in table.items():
                if complaint := _wrong_key(section, key, value, known[section]):
                    raise self._error(complaint)
            check_choice("lang", table.get("lang", "en"), LANGUAGES)

    def _check_rows(self, setting: Setting, rows: object) -> None:
        from rameau_skos._api.input_sources import request_for

        if not isinstance(rows, list):
            raise self._error(tr("Write each {key} under a line [[{key}]].", key=setting.key))
        options: Any = {setting.name: rows}
        try:
            request_for([], options, "read")
        except UsageError as error:
            raise self._error(str(error)) from None

    def _error(self, text: str) -> UsageError:
        return UsageError(tr("{place}: {cause}", place=self._path, cause=text))


def _known_keys() -> dict[str, dict[str, Setting]]:
    """Gather the keys of each section from the table of options."""
    known: dict[str, dict[str, Setting]] = {}
    for rows in OPTIONS.values():
        for setting in settings_among(rows):
            known.setdefault(setting.section, {})[setting.key] = setting
    return known


def _not_a_section(name: str, known: dict[str, dict[str, Setting]]) -> str:
    if homes := [f"[{section}]" for section in sorted(known) if name in known[section]]:
        hint = " " + tr("It belongs under {sections}.", sections=either(homes))
    else:
        hint = did_you_mean(name, [*known, *_known_keys()[ROWS]])
    return tr('"{section}" is not a section.{hint}', section=name, hint=hint)


def _wrong_key(section: str, key: str, value: object, known: dict[str, Setting]) -> str | None:
    """Say what is wrong with a key or with the type of its value, if anything is."""
    if key not in known:
        hint = did_you_mean(key, known)
        return tr('[{section}] has no "{key}".{hint}', section=section, key=key, hint=hint)
    if not isinstance(value, known[key].types):
        kinds = either(_TYPE_NAMES[kind] for kind in known[key].types)
        return tr("{key} must be {kinds}.", key=key, kinds=kinds)
    if isinstance(value, list) and not all(isinstance(item, str) for item in value):
        return tr("{key} must be a list of texts in quotes.", key=key)
    return None
