"""Sorts what `fix` is given into documents of records and RDF, and keeps a copy of each."""

import io
import re
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage
from rameau_skos._mapping.account import Account
from rameau_skos._marc.carriers import detect, other_content
from rameau_skos._marc.carriers.carrier import Carrier
from rameau_skos._marc.carriers.encoding import UTF8
from rameau_skos._marc.carriers.reader import without_records
from rameau_skos._marc.carriers.write_back import DocumentCopy, RecordFile
from rameau_skos._marc.records import Record
from rameau_skos._rdf.terms import PREFIXES, RDF
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import current_language, tr
from rameau_skos._vocabulary.graph import RdfSource
from rameau_skos._vocabulary.graph_reading import Request

_PREFIX = re.compile(
    rb"""(?i:@?prefix)\s+([A-Za-z][\w-]*):\s*<(https?://[^<>\s"\\]+)>"""
    rb"""|xmlns:([A-Za-z][\w-]*)\s*=\s*["'](https?://[^<>\s"'&]+)["']"""
    rb"""|"([A-Za-z][\w-]*)"\s*:\s*"(https?://[^<>\s"\\]+[/#])\""""
)


class Inputs:
    def __init__(self, request: Request, cleanup: ExitStack, other_names: Iterable[str]) -> None:
        """Copy the input. No copy takes one of `other_names`, which are the authorities' files."""
        self._names = set(other_names)
        self.copies: list[RecordFile] = []
        self.rdf: list[RdfSource] = []
        self.rdf_copies: list[DocumentCopy] = []
        self.account = Account()  # of the files that have no copy, since they hold nothing to fix
        # One file for all the copies, since a harvest has hundreds of documents.
        self._spool = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        loose = []
        for source in request.opened(self.rdf):
            if isinstance(source, Record):
                loose.append(source)
            elif isinstance(source, Damage):
                self.account.take(source)
            else:
                self._take(source, request.carrier)
        if loose:
            self._take(_as_document(loose), "xml")
        for copy in [*self.copies, *self.rdf_copies]:
            if copy.error:
                raise InputError(
                    tr(
                        "{name} cannot be read to its end, so it cannot be given back: {error}.",
                        name=copy.name,
                        error=copy.error,
                    )
                )
        self._settle(cleanup)

    def _take(self, document: Document, carrier: str | None) -> None:
        content = detect.content_of(document.head)
        if content is other_content.RDF:
            self.rdf_copies.append(DocumentCopy(document, self._spool))
        elif isinstance(content := detect.carrier_named(carrier) or content, Carrier):
            # A record is known by its file and its rank, so no two files can have one name.
            if document.name in self._names:
                document = document._replace(name=f"{document.name} ({len(self.copies) + 1})")
            self._names.add(document.name)
            self.copies.append(RecordFile(document, content, self._spool))
        else:
            self.account.take(without_records(document, content))

    def _settle(self, cleanup: ExitStack) -> None:
        """Keep either the records or the RDF. Refuse both together, and neither."""
        if self.copies:
            named = [source.name for source in self.rdf]
            named += [copy.name for copy in self.rdf_copies if copy.original.named]
            if named:
                raise UsageError(
                    tr(
                        "{records} holds records and {rdf} RDF, which cannot come back as one "
                        "file. Give each a run of its own.",
                        records=self.copies[0].name,
                        rdf=named[0],
                    )
                )
            return
        from rameau_skos._rdf.reading import RdfFile
        from rameau_skos._vocabulary.rdf_sources import FileSource

        for copy in self.rdf_copies:
            file = RdfFile(copy.document(), cleanup, counts_lines=False)
            self.rdf.append(FileSource(file, is_named=True))
        if not self.rdf:
            summary = self.account.summary(current_language())
            causes = list(map(str, [*summary.damaged, *summary.notices][:10]))
            raise InputError(
                "\n  ".join([tr("Nothing to fix:"), *(causes or [tr("there is no file")])])
            )

    def prefixes(self) -> dict[str, str]:
        """Return the prefixes that the RDF declares, and SKOS's and RDF's own."""
        found: dict[str, str] = {}
        for copy in self.rdf_copies:
            for groups in _PREFIX.findall(copy.original.head):
                name, namespace = (group.decode(errors="replace") for group in groups if group)
                if namespace.isascii() and not name.lower().startswith(("xml", "http")):
                    found.setdefault(name, namespace)
        if PREFIXES["skos"] not in found.values():
            found["skos"] = PREFIXES["skos"]
        return found | {"rdf": RDF}


def _as_document(records: list[Record]) -> Document:
    """Give pymarc's records the file that they lack, in MARCXML."""
    written = (detect.CARRIERS["xml"].write_record(each, UTF8, b"\n") for each in records)
    opening = b'<collection xmlns="http://www.loc.gov/MARC21/slim">'
    data = b"\n".join([opening, *written, b"</collection>\n"])
    return Document("<pymarc>", data[:4096], io.BytesIO(data), True, UTF8)
