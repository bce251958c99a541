"""Checks the rows of a table that a user fills in, such as [[source]] in the settings."""

from collections.abc import Iterable, Mapping
from typing import Any

from rameau_skos._support.choices import did_you_mean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import message, tr

# As the settings give them. In Python a key can have underscores for its hyphens.
SettingRows = Iterable[Mapping[str, Any]]

_KINDS = {
    str: message("text in quotes"),
    bool: message("true or false"),
    tuple: message("a list of texts in quotes"),
}


def checked_rows(
    table: str, rows: SettingRows, kinds: Mapping[str, type], required: Iterable[str]
) -> list[dict[str, Any]]:
    """Return the rows with underscores in their keys, and tuples for their lists."""
    checked = []
    for rank, typed in enumerate([rows] if isinstance(rows, Mapping | str) else rows, 1):
        if not isinstance(typed, Mapping):
            raise row_error(table, rank, tr("it must be a table of keys and values."))
        row = {}
        for key, value in typed.items():
            name = str(key).replace("-", "_")
            if name not in kinds:
                hint = did_you_mean(name, (known.replace("_", "-") for known in kinds))
                raise row_error(table, rank, tr('there is no key "{key}".', key=key) + hint)
            is_list = isinstance(value, list | tuple) and all(isinstance(v, str) for v in value)
            if not (is_list if kinds[name] is tuple else isinstance(value, kinds[name])):
                cause = tr("{key} must be {kinds}.", key=key, kinds=_KINDS[kinds[name]])
                raise row_error(table, rank, cause)
            row[name] = tuple(value) if is_list else value
        for name in required:
            if not row.get(name):
                raise row_error(table, rank, tr("{key} is missing.", key=name))
        checked.append(row)
    return checked


def row_error(table: str, rank: int, cause: str) -> UsageError:
    return UsageError(tr("[[{table}]] number {rank}: {cause}", table=table, rank=rank, cause=cause))
