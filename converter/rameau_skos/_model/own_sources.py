"""Adds the settings' [[source]] rows to the table of sources."""

import re
from itertools import product
from typing import Any

from rameau_skos._model.sources import COLUMNS, Source, SourceTable, built_in
from rameau_skos._model.spelling import UnwritableError, clean
from rameau_skos._rdf.iris import is_iri, is_web_address
from rameau_skos._rdf.terms import PREFIXES
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import message, tr
from rameau_skos._support.setting_rows import SettingRows, checked_rows, row_error

_KEYS = {name: kind for name, kind in COLUMNS.items() if name != "agency"}
_OF_A_FAMILY = (
    *("subject_codes", "indicator", "language", "joiner"),
    *("qualifiers", "subdivisions", "closing_stop", "rules"),
)
_NAME = "[a-z][a-z0-9-]*", message("small letters, digits and hyphens, with a letter first")
_FORMS = {
    "code": _NAME,
    "family": _NAME,
    "prefix": _NAME,
    "indicator": ("[0-35689]", message("one digit other than 4 and 7")),
    "link_subfield": ("[0-9]", message("one digit")),
    "language": ("[a-z]{2,3}(-[A-Z][a-z]{3})?(-[A-Z]{2})?", message("a language tag such as fr")),
}
_CHOICES = {
    "joiner": ("--", " -- "),
    "qualifiers": ("brackets", "subfield"),
    "subdivisions": ("direct", "indirect"),
}


def with_own_sources(rows: SettingRows) -> SourceTable:
    """Return the table with a user's rows. One with a known code changes the keys that it gives."""
    table, seen = dict(built_in().by_code), set()
    for rank, row in enumerate(checked_rows("source", rows, _KEYS, ["code"]), 1):
        code = row["code"]
        try:
            if code in seen:
                raise UsageError(tr('code "{code}" is that of an earlier row.', code=code))
            seen.add(code)
            for name, value in row.items():
                _check(name, value, table.get(code))
            _check_is_apart(row, table)
        except UsageError as error:
            raise row_error("source", rank, str(error)) from None
        if "subject_codes" in row:
            row["subject_codes"] = tuple(map(str.lower, row["subject_codes"]))
        given = {name: value for name, value in row.items() if value != "" or name != "family"}
        table[code] = (table.get(code) or _with_defaults(row, table))._replace(**given)
    return SourceTable(tuple(table.values())) if seen else built_in()


def _with_defaults(row: dict[str, Any], table: dict[str, Source]) -> Source:
    """Start a new source, which writes its headings as the first of its family does."""
    code = row["code"]
    family, title = row.get("family") or code, row.get("title_fr") or row.get("title_en") or code
    elder = next((each for each in table.values() if each.family == family), Source(code))
    shared = {name: getattr(elder, name) for name in _OF_A_FAMILY}
    shared["subject_codes"] = (code, *elder.subject_codes)
    return Source(code, family, title, title, **shared)


def _check(name: str, value: Any, known: Source | None) -> None:
    key = name.replace("_", "-")
    if known and known.agency and name in ("namespace", "number") and value != getattr(known, name):
        raise UsageError(
            tr("{key} cannot be changed for {code}. Use another code.", key=key, code=known.code)
        )
    if not value:
        return
    if name in _FORMS and not re.fullmatch(_FORMS[name][0], value):
        raise UsageError(tr("{key} must be {kinds}.", key=key, kinds=_FORMS[name][1]))
    if name in _CHOICES:
        check_choice(key, value, _CHOICES[name])
    elif name == "rules":
        for group in value:
            check_choice(key, group, cataloguing_groups())
    elif name in ("namespace", "license") and not (is_iri(value) and is_web_address(value)):
        raise UsageError(tr('{name} "{value}" is not an absolute URI.', name=key, value=value))
    elif name == "prefix" and value in PREFIXES:
        raise UsageError(tr('prefix "{value}" is taken.', value=value))
    try:
        if name == "number":
            re.compile(value)
        elif isinstance(value, str):
            clean(value)
    except re.error as error:
        raise UsageError(tr("number is no regular expression: {error}.", error=error)) from None
    except UnwritableError as error:
        raise UsageError(tr("{name} holds {error}.", name=key, error=error)) from None


def _check_is_apart(row: dict[str, Any], table: dict[str, Source]) -> None:
    """Refuse another source's namespace or prefix, under which their records would be confused."""
    for other, key in product(table.values(), ("namespace", "prefix")):
        if other.code != row["code"] and row.get(key) and row[key] == getattr(other, key):
            raise UsageError(
                tr(
                    '{key} "{value}" is that of the source {code}.',
                    key=key,
                    value=row[key],
                    code=other.code,
                )
            )


def cataloguing_groups() -> tuple[str, ...]:
    """Return the groups of rules that hold only for the sources that list them."""
    return tuple(dict.fromkeys(group for source in built_in() for group in source.rules))
