"""Sorts what `fix` is given into documents of records and RDF, and keeps a copy of each."""

import re
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from datetime import datetime

from rameau_skos._mapping.account import Account
from rameau_skos._marc.write_back.copies import DocumentCopy
from rameau_skos._marc.write_back.record_file import RecordFile, copied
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
    def __init__(
        self,
        request: Request,
        cleanup: ExitStack,
        other_names: Iterable[str],
        date: datetime | None,
    ) -> None:
        """Copy the input. No copy takes one of `other_names`, which are the authorities' files."""
        self.copies: list[RecordFile] = []
        self.rdf: list[RdfSource] = []
        self.rdf_copies: list[DocumentCopy] = []
        self.account = Account()  # of the files that have no copy, since they hold nothing to fix
        # One file for all the copies, since a harvest has hundreds of documents.
        spool = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        for source in copied(request.opened(self.rdf), request.carrier, spool, date, other_names):
            if isinstance(source, RecordFile):
                self.copies.append(source)
            elif isinstance(source, DocumentCopy):
                self.rdf_copies.append(source)
            else:
                self.account.take(source)
        self._settle(cleanup)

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
        from rameau_skos._vocabulary.rdf_sources import FileSource

        self.rdf += [FileSource(copy.document(), cleanup) for copy in self.rdf_copies]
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
