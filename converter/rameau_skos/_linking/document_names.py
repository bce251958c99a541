"""The IRIs of bibliographic records, and a memory on disk of those given so far."""

import sqlite3
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack, closing
from hashlib import blake2b

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._linking.subject_triples import digest
from rameau_skos._mapping.naming import escaped
from rameau_skos._model.catalogue import Bibliographic, Subject
from rameau_skos._support.language import tr_plural

_LOCAL, _UNNUMBERED, _SHARED = "local", "unnumbered", "shared"


class RecordNames:
    def __init__(self, template: str | None, base: str, cleanup: ExitStack) -> None:
        self._template = template
        self._base = f"{base}document/"
        self._db = cleanup.enter_context(closing(sqlite3.connect("")))
        self._db.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000;"
            "CREATE TABLE named (iri INTEGER PRIMARY KEY, title INTEGER);"
        )
        self._counts: Counter[str] = Counter()
        self._firsts: dict[str, Origin] = {}

    def of(self, record: Bibliographic, subjects: Iterable[Subject], origin: Origin) -> str:
        if record.uri:
            return record.uri
        iri = remark = None
        if record.number:
            number = escaped(record.number)
            template = self._template or self._base + "{id}"
            iri = template.replace("{id}", number).replace("{number}", number)
            remark = None if self._template or record.whole else _LOCAL
        if not iri or not self._is_free_for(iri, record.title):
            remark = _SHARED if iri else _UNNUMBERED
            iri = self._base + digest(record.number, record.title, list(subjects))
        if remark:
            self._counts[remark] += 1
            self._firsts.setdefault(remark, origin)
        return iri

    def is_new(self, iri: str) -> bool:
        return self._give(iri, None)

    def _is_free_for(self, iri: str, title: str | None) -> bool:
        """The same number with the same title is the same record again."""
        if self._give(iri, title):
            return True
        query = "SELECT title = ? FROM named WHERE iri = ?"
        return bool(self._db.execute(query, (_short(title), _short(iri))).fetchone()[0])

    def _give(self, iri: str, title: str | None) -> bool:
        row = (_short(iri), _short(title) if title else _NO_TITLE)
        return self._db.execute("INSERT OR IGNORE INTO named VALUES (?, ?)", row).rowcount > 0

    def notices(self) -> list[Notice]:
        return [
            Notice(self._firsts[remark], self._in_words(remark, count))
            for remark, count in self._counts.items()
        ]

    def _in_words(self, remark: str, count: int) -> str:
        if remark == _LOCAL:
            return tr_plural(
                count,
                "{count:,} record, this one, has a local number, and so a URI under {base}. "
                "--uri-template gives it yours",
                "{count:,} records, of which this is the first, have a local number, and so a"
                " URI under {base}. --uri-template gives them yours",
                base=self._base,
            )
        if remark == _UNNUMBERED:
            return tr_plural(
                count,
                "{count:,} record, this one, has no number, and so a URI under {base} that is"
                " made from its content",
                "{count:,} records, of which this is the first, have no number, and so a URI "
                "under {base} that is made from their content",
                base=self._base,
            )
        return tr_plural(
            count,
            "{count:,} record, this one, has the number of an earlier record with another"
            " title, and so a URI under {base}",
            "{count:,} records, of which this is the first, have the number of an earlier"
            " record with another title, and so a URI under {base}",
            base=self._base,
        )


def _short(text: str | None) -> int:
    return int.from_bytes(blake2b((text or "").encode(), digest_size=8).digest(), signed=True)


_NO_TITLE = _short(None)
