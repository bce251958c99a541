"""rameau-skos.toml: the choices that a publisher would otherwise repeat as flags."""

import re
import tomllib
from pathlib import Path
from typing import Any

from rameau_skos._support.choices import did_you_mean
from rameau_skos._support.errors import UsageError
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
    str: "text in quotes",
    bool: "true or false",
    dict: "a table",
    list: "a list",
    int: "a whole number",
    float: "a decimal one",
}


class Settings:
    def __init__(self, path: Path | None) -> None:
        """Read `path`, or else rameau-skos.toml if the working folder has one."""
        self.path = path or DEFAULT_FILE
        self._tables = _parse(self.path) if path or DEFAULT_FILE.is_file() else {}
        version = self._tables.pop("format-version", FORMAT_VERSION)
        if str(version) != str(FORMAT_VERSION):
            raise self._error(
                f"format-version is {version!r}, and this release reads {FORMAT_VERSION}. "
                "Upgrade rameau-skos."
            )
        for section, table in self._tables.items():
            self._check(section, table)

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
            raise self._error(f"shapes names {missing[0]}, which does not exist.")
        return values

    def _check(self, section: str, table: object) -> None:
        if section not in _KEYS or not isinstance(table, dict):
            homes = [f"[{name}]" for name, keys in _KEYS.items() if section in keys]
            hint = (
                f" It belongs under {' or '.join(homes)}."
                if homes
                else did_you_mean(section, _KEYS)
            )
            raise self._error(f'"{section}" is not a section.{hint}')
        for key, value in table.items():
            if key not in _KEYS[section]:
                raise self._error(f'[{section}] has no "{key}".{did_you_mean(key, _KEYS[section])}')
            types = _KEYS[section][key]
            if not isinstance(value, types):
                raise self._error(f"{key} must be {' or '.join(_TYPE_NAMES[t] for t in types)}.")
            if isinstance(value, list) and not all(isinstance(item, str) for item in value):
                raise self._error(f"{key} must be a list of texts in quotes.")

    def _error(self, text: str) -> UsageError:
        return UsageError(f"{self.path}: {text}")


def _parse(path: Path) -> dict[str, Any]:
    text = read_saved_text(path)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise UsageError(f"{path} is nested too deeply to be settings.") from None
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"at line (\d+)", str(error))
        line = "\n  " + text.split("\n")[int(at[1]) - 1][:100] if at else ""
        raise UsageError(f"{path} is not valid TOML: {error}.{line}") from None
