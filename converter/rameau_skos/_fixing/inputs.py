"""Sorts what `fix` is given into documents of records and RDF, and keeps a copy of each."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage, Notice
from rameau_skos._fixing.input_copies import CopyFile, InputCopy
from rameau_skos._mapping.intake import problem_at
from rameau_skos._mapping.summary import Problem
from rameau_skos._marc.carriers import detect, other_content
from rameau_skos._marc.carriers.encoding import UTF8
from rameau_skos._marc.carriers.reader import READERS, open_sources, read_frames
from rameau_skos._marc.carriers.whole_records import whole_record
from rameau_skos._marc.records import Record
from rameau_skos._rdf.terms import PREFIXES, RDF
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.language import tr
from rameau_skos._vocabulary.graph import RdfSource
from rameau_skos._vocabulary.graph_reading import Request

_PREFIX = re.compile(
    rb"""(?i:@?prefix)\s+([A-Za-z][\w-]*):\s*<(https?://[^<>\s"\\]+)>"""
    rb"""|xmlns:([A-Za-z][\w-]*)\s*=\s*["'](https?://[^<>\s"'&]+)["']"""
    rb"""|"([A-Za-z][\w-]*)"\s*:\s*"(https?://[^<>\s"\\]+[/#])\""""
)


class Inputs:
    def __init__(self, request: Request, cleanup: ExitStack, other_names: Iterable[str]) -> None:
        """`other_names` are those of the files of the authorities."""
        self._names = set(other_names)
        self.copies: list[InputCopy] = []
        self.rdf: list[RdfSource] = []
        self.rdf_copies: list[InputCopy] = []
        self.damaged: list[Problem] = []
        self.notices: list[Problem] = []
        self._file, self._cleanup = CopyFile(cleanup), cleanup
        loose = []
        for source in open_sources(self._without_graphs(request.sources), request.encoding):
            if isinstance(source, Record):
                loose.append(whole_record("xml", source, UTF8, b"\n") + b"\n")
            elif isinstance(source, Damage):
                self.damaged.append(problem_at(*source[:3]))
            else:
                self._take(source, request.carrier)
        if loose:
            opening = b'<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
            data = b"".join([opening, *loose, b"</collection>\n"])
            self._take(Document("<pymarc>", data[:4096], io.BytesIO(data), True, UTF8), "xml")
        self._settle()

    def _without_graphs(self, sources: Iterable[Any]) -> Iterator[Any]:
        for source in sources:
            if isinstance(source, RdfSource):
                self.rdf.append(source)
            else:
                yield source

    def _take(self, document: Document, carrier: str | None) -> None:
        detected = detect.content_of(document.head)
        if detected is other_content.RDF:
            self.rdf_copies.append(InputCopy.of(document, "RDF", self._file))
        elif isinstance(name := carrier or detected, str) and name in READERS:
            # A record is known by its file and its rank, so no two files can have one name.
            if document.name in self._names:
                document = document._replace(name=f"{document.name} ({len(self.copies) + 1})")
            self._names.add(document.name)
            self.copies.append(InputCopy.of(document, name, self._file))
        else:
            for item in read_frames([document], carrier):
                if isinstance(item, Damage):
                    self.damaged.append(problem_at(*item[:3]))
                elif isinstance(item, Notice):
                    self.notices.append(problem_at(*item))

    def _settle(self) -> None:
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
            file = RdfFile(copy.document(), self._cleanup, counts_lines=False)
            self.rdf.append(FileSource(file, is_named=True))
        if not self.rdf:
            causes = list(map(str, [*self.damaged, *self.notices][:10]))
            raise InputError(
                "\n  ".join([tr("Nothing to fix:"), *(causes or [tr("there is no file")])])
            )

    def prefixes(self) -> dict[str, str]:
        """Those that the RDF declares, and SKOS's and RDF's own."""
        found: dict[str, str] = {}
        for copy in self.rdf_copies:
            for groups in _PREFIX.findall(copy.original.head):
                name, namespace = (group.decode(errors="replace") for group in groups if group)
                if namespace.isascii() and not name.lower().startswith(("xml", "http")):
                    found.setdefault(name, namespace)
        if PREFIXES["skos"] not in found.values():
            found["skos"] = PREFIXES["skos"]
        return found | {"rdf": RDF}
