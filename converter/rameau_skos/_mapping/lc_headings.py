"""Finds the URI of an LC equivalent that a record gives as text alone."""

import sqlite3
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from rameau_skos._documents.origins import Damage
from rameau_skos._mapping.account import Account
from rameau_skos._marc.dialects.authorities import dialect_of
from rameau_skos._marc.dialects.marc21 import record as marc21
from rameau_skos._marc.records import DamagedError, Item, Record
from rameau_skos._model.authority import Authority, Equivalent
from rameau_skos._model.identifiers import Key, official_iri
from rameau_skos._model.name_keys import lc_heading_key
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import cause_of, message, tr


class LcHeadings:
    def __init__(
        self, database: sqlite3.Connection, items: Iterable[Item], account: Account
    ) -> None:
        """Store the headings of these records, and enter the damaged ones in the account."""
        self._db, self._damaged = database, account.damaged
        database.execute("CREATE TABLE heading (key TEXT, text TEXT)")
        database.executemany("INSERT INTO heading VALUES (?, ?)", self._rows(items))
        database.execute(
            "DELETE FROM heading WHERE key IN (SELECT key FROM heading WHERE text IS NULL)"
        )
        database.execute("CREATE INDEX by_text ON heading (text)")
        if not database.execute("SELECT 1 FROM heading").fetchone():
            first = self._damaged[:1]
            causes = [tr("{place}: {cause}.", place=d.origin.file, cause=d.cause) for d in first]
            fault = tr("--lc-authorities gives no MARC 21 authority of the LC.")
            raise InputError(" ".join([fault, *causes]))

    def _rows(self, items: Iterable[Item]) -> Iterator[tuple[Key, str | None]]:
        for item in items:
            if isinstance(item, Damage):
                self._damaged.append(item)
            elif isinstance(item, Record) and dialect_of(item) == marc21.NAME:
                try:
                    if found := marc21.read_lc_heading(item):
                        yield found[0], found[1] and lc_heading_key(found[1])
                except DamagedError as error:
                    self._damaged.append(item.damage(cause_of(error)))

    def resolve(self, authority: Authority) -> Authority:
        equivalents, remarks = [], list(authority.remarks)
        for equivalent in authority.equivalents:
            keys = self._keys(equivalent)
            if len(keys) > 1:
                text = equivalent.heading
                remarks.append(
                    message('several LC records have the heading "{heading}"', heading=text)
                )
            uri = official_iri(keys[0]) if len(keys) == 1 else None
            equivalents.append(replace(equivalent, uris=(uri,)) if uri else equivalent)
        return replace(authority, equivalents=tuple(equivalents), remarks=tuple(remarks))

    def _keys(self, equivalent: Equivalent) -> list[Key]:
        if equivalent.uris or not equivalent.heading or not equivalent.is_lc:
            return []
        query = "SELECT DISTINCT key FROM heading WHERE text = ? LIMIT 2"
        return [key for (key,) in self._db.execute(query, (lc_heading_key(equivalent.heading),))]
