"""Settles what the records say of mergers, which they can contradict each other on."""

import sqlite3

from msgspec.structs import replace

from rameau_skos._model.authority import Authority
from rameau_skos._model.identifiers import Key, control_number
from rameau_skos._model.redirects import Redirects
from rameau_skos._support.language import Message, message

# The most trusted come first: those of live records and of redirects, and of those the latest.
_CLAIMS = """
WITH claim(former, later, author, modified, is_outdated) AS (
    SELECT former, later, key, modified, status = 'deleted' AND key = later
    FROM merger JOIN record USING (serial) WHERE converted
    UNION ALL
    SELECT deletion.key, successor, NULL, deletion.modified, 0 FROM deletion
    WHERE successor IS NOT NULL
)
SELECT former, later, author, is_outdated, record.status != 'deleted' AND record.converted,
    record.modified > claim.modified
FROM claim LEFT JOIN record ON record.key = former
ORDER BY is_outdated, claim.modified DESC, former, later
"""


class Mergers:
    def __init__(self) -> None:
        self.notices: list[tuple[Key, Message]] = []
        self._refused: set[tuple[Key, Key]] = set()  # former and later
        # What a record is to say besides its own fields.
        self._successors: dict[Key, list[Key]] = {}
        self._formers: dict[Key, list[Key]] = {}

    def settle(self, database: sqlite3.Connection) -> None:
        """Mark as deleted each record that a later one has absorbed."""
        redirects = Redirects()
        claims = database.execute(_CLAIMS).fetchall()
        for former, later, author, is_outdated, is_live, is_newer in claims:
            has_come_back = is_live and author != former and (is_newer or is_outdated)
            if has_come_back or not redirects.add(former, later):
                self._refuse(former, later, author, has_come_back)
            elif not author:
                self._successors.setdefault(former, []).append(later)
                self._formers.setdefault(later, []).append(former)
            elif is_live and author == later:
                database.execute("UPDATE record SET status = 'deleted' WHERE key = ?", (former,))
                self._successors.setdefault(former, []).append(later)
                text = message(
                    "it is deprecated, since {number} has absorbed it", number=control_number(later)
                )
                self.notices.append((former, text))

    def _refuse(self, former: Key, later: Key, author: Key | None, has_come_back: bool) -> None:
        self._refused.add((former, later))
        why = (
            message("a later record of the former is live")
            if has_come_back
            else message("it has been reversed")
        )
        old, new = control_number(former), control_number(later)
        text = message(
            "the merger of {old} into {new} is left out: {why}", old=old, new=new, why=why
        )
        self.notices.append((author or former, text))

    def applied_to(self, authority: Authority) -> Authority:
        key = authority.key
        if not (self._refused or key in self._successors or key in self._formers):
            return authority
        formers = [*authority.replaces, *self._formers.get(key, [])]
        successors = [*authority.replaced_by, *self._successors.get(key, [])]
        return replace(
            authority,
            replaces=tuple(other for other in formers if (other, key) not in self._refused),
            replaced_by=tuple(other for other in successors if (key, other) not in self._refused),
        )
