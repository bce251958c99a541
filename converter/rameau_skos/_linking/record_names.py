"""Gives bibliographic records their IRIs, and remembers on disk which IRIs are taken."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack, closing
from hashlib import blake2b

from rameau_skos._documents.origins import Notice, Origin
from rameau_skos._linking.subject_triples import as_digested, digest
from rameau_skos._mapping.naming import escaped
from rameau_skos._model.catalogue import Bibliographic, Subject
from rameau_skos._support import database
from rameau_skos._support.language import Message, plural_message

_LOCAL, _UNNUMBERED, _SHARED = "local", "unnumbered", "shared"


class RecordNames:
    def __init__(self, template: str | None, base: str, cleanup: ExitStack) -> None:
        self._template = template
        self._base = f"{base}document/"
        self._db = cleanup.enter_context(closing(database.create()))
        self._db.execute("CREATE TABLE named (iri INTEGER PRIMARY KEY, title INTEGER)")
        self._counts: Counter[str] = Counter()
        self._firsts: dict[str, Origin] = {}

    def iri_for(self, record: Bibliographic, subjects: Iterable[Subject], origin: Origin) -> str:
        """Name a record by its agency's URI, or else by its number, or else by its content."""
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
            iri = self._base + digest(record.number, record.title, list(map(as_digested, subjects)))
        if remark:
            self._counts[remark] += 1
            self._firsts.setdefault(remark, origin)
        return iri

    def claim(self, iri: str, title: str | None = None) -> bool:
        """Take an IRI, and tell whether it was still free."""
        row = (_short(iri), _short(title))
        return self._db.execute("INSERT OR IGNORE INTO named VALUES (?, ?)", row).rowcount > 0

    def _is_free_for(self, iri: str, title: str | None) -> bool:
        """Claim an IRI for a record. One with the same title is the same record again."""
        if self.claim(iri, title):
            return True
        query = "SELECT title = ? FROM named WHERE iri = ?"
        return bool(self._db.execute(query, (_short(title), _short(iri))).fetchone()[0])

    def notices(self) -> list[Notice]:
        """Tell how many records got an IRI under the base URI, for each of the reasons."""
        return [
            Notice(self._firsts[remark], self._message(remark, count))
            for remark, count in self._counts.items()
        ]

    def _message(self, remark: str, count: int) -> Message:
        if remark == _LOCAL:
            return plural_message(
                count,
                "{count:,} record, this one, has a local number, and so a URI under {base}. "
                "--uri-template gives it yours",
                "{count:,} records, of which this is the first, have a local number, and so a"
                " URI under {base}. --uri-template gives them yours",
                base=self._base,
            )
        if remark == _UNNUMBERED:
            return plural_message(
                count,
                "{count:,} record, this one, has no number, and so a URI under {base} that is"
                " made from its content",
                "{count:,} records, of which this is the first, have no number, and so a URI "
                "under {base} that is made from their content",
                base=self._base,
            )
        return plural_message(
            count,
            "{count:,} record, this one, has the number of an earlier record with another"
            " title, and so a URI under {base}",
            "{count:,} records, of which this is the first, have the number of an earlier"
            " record with another title, and so a URI under {base}",
            base=self._base,
        )


def _short(text: str | None) -> int:
    """Hash a text to the eight bytes of an SQLite integer."""
    return int.from_bytes(blake2b((text or "").encode(), digest_size=8).digest(), signed=True)
