"""The public face of a conversion."""

import os
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO, TYPE_CHECKING, Literal, Self

from rameau_skos._mapping.inputs import flat
from rameau_skos._mapping.intake import nothing_to, take_in
from rameau_skos._mapping.mapper import Mapper
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.options import Options, Profile, TopConcepts, Wording
from rameau_skos._mapping.summary import Summary
from rameau_skos._marc.carriers.reader import Sources, open_sources, read_frames, read_items
from rameau_skos._marc.records import Frame, Item
from rameau_skos._rdf import libraries, syntaxes
from rameau_skos._rdf.terms import PROJECT
from rameau_skos._support.errors import DamageWarning, UsageError
from rameau_skos._support.files import replacing
from rameau_skos._support.progress import Progress
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._support.workers import worker_count

if TYPE_CHECKING:
    import pyoxigraph
    import rdflib


class Vocabulary:
    """Converted records, kept in a temporary file until closed. `convert` makes one."""

    def __init__(
        self, _items: Iterable[Item | Frame], _options: Options, _lc: Iterable[Item] | None, /
    ) -> None:
        self._options = _options
        self._folder = TemporaryFolder()
        self._index, self._summary = take_in(
            _items, _options, _lc, self._folder.path, worker_count()
        )
        if not self._summary.converted:
            self.close()
            raise nothing_to("convert", self._summary)
        self._names = Names(_options, self._index)

    @property
    def summary(self) -> Summary:
        return self._summary

    def triples(self) -> Iterator["pyoxigraph.Triple"]:
        """Stream the triples, grouped by subject and always in the same order."""
        return libraries.to_oxigraph(
            chain.from_iterable(chain.from_iterable(self._mapper().rendered(list, 1, None)))
        )

    def graph(self) -> "rdflib.Graph":
        """The whole graph in memory."""
        return libraries.to_rdflib(
            chain.from_iterable(chain.from_iterable(self._mapper().rendered(list, 1, None))),
            self._names.prefixes(),
        )

    def write(
        self,
        destination: str | os.PathLike[str] | IO[bytes],
        *,
        syntax: Literal["turtle", "nt", "rdfxml", "jsonld"] | None = None,
    ) -> None:
        """Write to a binary stream, or replace a file whole.

        A file's extension gives the default syntax, and ".gz" compresses.
        """
        if isinstance(destination, str | os.PathLike):
            path = Path(destination)
            chosen = syntaxes.syntax_for(path, syntax)
            with replacing(path) as file:
                self._write(file, chosen)
        else:
            self._write(destination, syntaxes.syntax_for(None, syntax))

    def close(self) -> None:
        self._index.close()
        self._folder.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _write(self, stream: IO[bytes], syntax: str, progress: Progress | None = None) -> None:
        writer = syntaxes.WRITERS[syntax](self._names.prefixes())
        pieces = self._mapper().rendered(
            partial(flat, writer.piece),
            worker_count(),
            progress,
        )
        syntaxes.write_pieces(pieces, writer, stream)

    def _mapper(self) -> Mapper:
        if not self._folder.path.exists():
            raise UsageError("This vocabulary is closed.")
        return Mapper(self._index, self._options, self._names)


def convert(
    sources: Sources,
    *,
    profile: Profile = "full",
    topics: bool = False,
    stubs: bool = True,
    uri_template: str | None = None,
    base_uri: str = PROJECT,
    scheme_uri: str | None = None,
    title: Wording | None = None,
    description: Wording | None = None,
    license: str | None = None,
    top_concepts: TopConcepts = "with-narrower",
    lc_authorities: "Sources | None" = None,
    carrier: str | None = None,
    dialect: str | None = None,
    encoding: str | None = None,
) -> Vocabulary:
    """Read authority records from paths, streams or pymarc records: one, or an iterable of them.

    Damaged records are left out, listed in the summary and announced by a `DamageWarning`.
    Raises `InputError` if there is nothing to convert, and `UsageError` for a wrong option.
    """
    options = Options(
        profile=profile,
        topics=topics,
        stubs=stubs,
        uri_template=uri_template,
        base_uri=base_uri,
        scheme_uri=scheme_uri,
        title=title,
        description=description,
        license=license,
        top_concepts=top_concepts,
        dialect=dialect,
    )
    lc_items = None if lc_authorities is None else read_items(open_sources(lc_authorities, None))
    vocabulary = Vocabulary(
        read_frames(open_sources(sources, encoding), carrier), options, lc_items
    )
    if damaged := vocabulary.summary.damaged:
        message = f"{len(damaged)} damaged record(s) or file(s) left out. The first: {damaged[0]}"
        warnings.warn(message, DamageWarning, stacklevel=2)
    return vocabulary
