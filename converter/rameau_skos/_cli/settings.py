"""rameau-skos.toml: the choices that a publisher would otherwise repeat as flags."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from rameau_skos._support.choices import check_choice, did_you_mean, either
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import LANGUAGES, english, tr, translated
from rameau_skos._support.saved_text import read_saved_text

DEFAULT_FILE = Path("rameau-skos.toml")
FORMAT_VERSION = 1

_KEYS: dict[str, dict[str, tuple[type, ...]]] = {
    "scheme": {
        "uri": (str,),
        "title": (str, dict),
        "description": (str, dict),
        "license": (str,),
        "base-uri": (str,),
        "uri-template": (str,),
        "top-concepts": (str,),
    },
    "convert": {"profile": (str,), "topics": (bool,), "stubs": (bool,), "alignments": (list,)},
    "harvest": {
        **dict.fromkeys(["delay", "timeout"], (int, float)),
        **dict.fromkeys(["retries", "page-size", "identifiers-per-request"], (int,)),
        "window-days": (int,),
        **dict.fromkeys(["endpoint", "identifier-query"], (str,)),
        **dict.fromkeys(["metadata-prefix", "oai-identifier"], (str,)),
    },
    "link": {
        **dict.fromkeys(["uri-template", "fail-on", "lang"], (str,)),
        **dict.fromkeys(["select", "ignore"], (list,)),
        **dict.fromkeys(["assume-rameau", "list-unchecked"], (bool,)),
        "severity": (dict,),
    },
    "publish": {"base-url": (str,), "max-loss": (int, float), "fail-on": (str,), "site": (bool,)},
    "validate": {
        "fail-on": (str,),
        "select": (list,),
        "ignore": (list,),
        "severity": (dict,),
        "shapes": (list,),
        "baseline": (str,),
        "lang": (str,),
    },
}
_TYPE_NAMES = {
    str: english("text in quotes"),
    bool: english("true or false"),
    dict: english("a table"),
    list: english("a list"),
    int: english("a whole number"),
    float: english("a decimal one"),
}
# The commands that a section can give a language of their own.
_SECTIONS_WITH_LANG = {
    "validate": "validate",
    "fix": "validate",
    "publish": "validate",
    "link": "link",
}
_ASKS_FOR_FRENCH = re.compile(r"^ *lang *= *\W?fr\b", re.MULTILINE)
# A pipe can be read only once, so what came of reading it for its language waits here.
_read_from_pipe: dict[Path, dict[str, Any] | UsageError] = {}


def language_in_settings(path: Path | None, command: str) -> object:
    """What is wrong with the file is left for the command to tell, in that language."""
    tables = {}
    with suppress(UsageError, OSError):
        if (path or DEFAULT_FILE).is_file():
            tables = _parse_for_language(path or DEFAULT_FILE)
        elif path and path.is_fifo():
            tables = _parse_pipe(path)
    section = tables.get(_SECTIONS_WITH_LANG.get(command, ""))
    return (isinstance(section, dict) and section.get("lang")) or tables.get("lang")


class Settings:
    def __init__(self, path: Path | None) -> None:
        """Read `path`, or else rameau-skos.toml if the working folder has one."""
        self.path = path or DEFAULT_FILE
        self._tables = _parse(self.path) if path or DEFAULT_FILE.is_file() else {}
        version = self._tables.pop("format-version", FORMAT_VERSION)
        if str(version) != str(FORMAT_VERSION):
            raise self._error(
                tr(
                    "format-version is {version!r}, and this release reads {supported}. "
                    "Upgrade rameau-skos.",
                    version=version,
                    supported=FORMAT_VERSION,
                )
            )
        # `language_in_settings` has read the languages already.
        check_choice("lang", self._tables.pop("lang", "en"), LANGUAGES)
        for section, table in self._tables.items():
            self._check(section, table)
            check_choice("lang", table.pop("lang", "en"), LANGUAGES)

    def section(self, name: str) -> dict[str, Any]:
        """A section's values, under the names that the flags have in Python."""
        return {key.replace("-", "_"): value for key, value in self._tables.get(name, {}).items()}

    def conversion(self) -> dict[str, Any]:
        values = self.section("scheme") | self.section("convert")
        if "alignments" in values:
            values["alignments"] = [self.path.parent / name for name in values["alignments"]]
        return {"scheme_uri" if key == "uri" else key: value for key, value in values.items()}

    def public_conversion(self) -> dict[str, Any]:
        """For the commands that see records through a profile of their own."""
        return {key: value for key, value in self.conversion().items() if key != "profile"}

    def validation(self) -> dict[str, Any]:
        """Paths in the file count from the file's own folder."""
        values = self.section("validate")
        if "baseline" in values:
            values["baseline"] = self.path.parent / values["baseline"]
        values["shapes"] = [self.path.parent / name for name in values.get("shapes", [])]
        if missing := [path for path in values["shapes"] if not path.exists()]:
            raise self._error(tr("shapes names {name}, which does not exist.", name=missing[0]))
        return values

    def _check(self, section: str, table: object) -> None:
        if section not in _KEYS or not isinstance(table, dict):
            homes = [f"[{name}]" for name, keys in _KEYS.items() if section in keys]
            hint = (
                " " + tr("It belongs under {sections}.", sections=either(homes))
                if homes
                else did_you_mean(section, _KEYS)
            )
            raise self._error(tr('"{section}" is not a section.{hint}', section=section, hint=hint))
        for key, value in table.items():
            if key not in _KEYS[section]:
                raise self._error(
                    tr(
                        '[{section}] has no "{key}".{hint}',
                        section=section,
                        key=key,
                        hint=did_you_mean(key, _KEYS[section]),
                    )
                )
            types = _KEYS[section][key]
            if not isinstance(value, types):
                kinds = either(translated(_TYPE_NAMES[kind]) for kind in types)
                raise self._error(tr("{key} must be {kinds}.", key=key, kinds=kinds))
            if isinstance(value, list) and not all(isinstance(item, str) for item in value):
                raise self._error(tr("{key} must be a list of texts in quotes.", key=key))

    def _error(self, text: str) -> UsageError:
        return UsageError(tr("{place}: {cause}", place=self.path, cause=text))


def _parse_for_language(path: Path) -> dict[str, Any]:
    """A file that is not valid TOML can still ask for its error in French."""
    try:
        return _parse(path)
    except UsageError:
        return {"lang": "fr"} if _ASKS_FOR_FRENCH.search(read_saved_text(path)) else {}


def _parse_pipe(path: Path) -> dict[str, Any]:
    try:
        tables = _read_from_pipe[path] = _parse(path)
    except UsageError as error:
        _read_from_pipe[path] = error
        raise
    return tables


def _parse(path: Path) -> dict[str, Any]:
    earlier = _read_from_pipe.pop(path, None)
    if isinstance(earlier, UsageError):
        raise earlier
    if earlier is not None:
        return earlier
    text = read_saved_text(path)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise UsageError(tr("{path} is nested too deeply to be settings.", path=path)) from None
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"at line (\d+)", str(error))
        line = "\n  " + text.split("\n")[int(at[1]) - 1][:100] if at else ""
        raise UsageError(
            tr("{path} is not valid TOML: {error}.{line}", path=path, error=error, line=line)
        ) from None
