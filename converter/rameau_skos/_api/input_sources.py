"""Turns what a caller gives as input into a vocabulary on disk."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, TypedDict, TypeVar, cast

from rameau_skos._api.destinations import FilePath, path_of
from rameau_skos._api.vocabulary import Vocabulary
from rameau_skos._documents.opening import require
from rameau_skos._mapping.intake import nothing_to_in_words
from rameau_skos._mapping.options import Options, TopConcepts, Wording
from rameau_skos._mapping.own_fields import own_field_rows
from rameau_skos._mapping.summary import Summary
from rameau_skos._model.own_sources import with_own_sources
from rameau_skos._support.errors import DamageWarning, InputError, UsageError
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.run import Progress, Run
from rameau_skos._support.setting_rows import SettingRows
from rameau_skos._vocabulary.alignments.listing import alignment_files
from rameau_skos._vocabulary.cache import default_folder
from rameau_skos._vocabulary.graph_reading import Request
from rameau_skos._vocabulary.stored import StoredVocabulary

if TYPE_CHECKING:
    import pymarc
    import pyoxigraph
    import rdflib

    from rameau_skos._api.linking import Links

Source: TypeAlias = (
    "FilePath | IO[bytes] | IO[str] | pymarc.Record | Vocabulary | Links | rdflib.Graph"
    " | pyoxigraph.Store"
)
# pymarc's reader gives None for a record that it cannot read.
Sources: TypeAlias = "Source | Iterable[Source | None]"
# The usual folder, none, or another.
Cache: TypeAlias = bool | FilePath


_Name = TypeVar("_Name", bound=FilePath)


class Conversion(TypedDict, total=False):
    """How records are read and converted. `convert` has the defaults."""

    topics: bool
    stubs: bool
    uri_template: str | None
    base_uri: str
    scheme_uri: str | None
    title: Wording | None
    description: Wording | None
    license: str | None
    top_concepts: TopConcepts
    lc_authorities: "Sources | None"
    alignments: FilePath | Sequence[FilePath] | None
    carrier: str | None
    dialect: str | None
    source: str | None
    own_sources: SettingRows | None
    fields: SettingRows | None
    encoding: str | None


def request_for(sources: Sources, conversion: Conversion, action: str, **fixed: Any) -> Request:
    """Check the caller's input and options. `fixed` are those that the command sets."""
    _check_names(conversion)
    values: dict[str, Any] = {**conversion, **fixed}
    of_reading = ("carrier", "encoding", "lc_authorities", "neighbours", "view")
    reading = {name: values.pop(name) for name in of_reading if name in values}
    if reading.get("lc_authorities") is not None:
        reading["lc_authorities"] = listed(reading["lc_authorities"])
    values["known_sources"] = with_own_sources(values.pop("own_sources", None) or ())
    values["fields"] = own_field_rows(values.get("fields") or ())
    alignments = alignments_in(values.pop("alignments", None) or ())
    for path in alignments:
        require(path)
    return Request(
        sources=listed(sources),
        options=Options(**values),
        passes_over_found_rdf=action in ("convert", "publish"),
        alignments=alignments,
        aligns_rdf=bool(alignments) and action in ("convert", "publish", "load"),
        **reading,
    )


def alignments_in(names: FilePath | Iterable[FilePath]) -> tuple[Path, ...]:
    """List the files that these alignments are read from."""
    return alignment_files(map(Path, one_or_many(names)))


def one_or_many(names: _Name | Iterable[_Name]) -> list[_Name]:
    """List an option that is given as one name or path, or as several."""
    return cast(list[_Name], [names] if isinstance(names, str | os.PathLike) else list(names))


def _check_names(conversion: Conversion) -> None:
    if unknown := conversion.keys() - Conversion.__optional_keys__:
        raise TypeError(f"got an unexpected keyword argument '{min(unknown)}'")


def listed(sources: Sources) -> Iterable[object]:
    """Check the sources, and list them. An iterator stays lazy, as it can hold a whole file."""
    is_one = isinstance(sources, str | bytes | Vocabulary) or _is_library_graph(sources)
    is_stream_or_record = hasattr(sources, "read") or hasattr(sources, "leader")
    if is_one or is_stream_or_record or not isinstance(sources, Iterable):
        return [_checked(sources)]
    if isinstance(sources, list | tuple):
        return [_checked(source) for source in sources]
    return map(_checked, sources)


def _is_library_graph(source: object) -> bool:
    # These are slow to import, and a caller who has such a graph has imported its library.
    rdflib, oxigraph = sys.modules.get("rdflib"), sys.modules.get("pyoxigraph")
    if rdflib and isinstance(source, rdflib.Graph):
        return True
    return bool(oxigraph and isinstance(source, oxigraph.Store | oxigraph.Dataset))


def _checked(source: object) -> object:
    if path := path_of(source):
        # A mistyped name is told now, rather than after the inputs before it have been read.
        require(path)
        return path
    if isinstance(source, Vocabulary) or _is_library_graph(source):
        from rameau_skos._vocabulary.rdf_sources import GraphSource, LibrarySource

        if isinstance(source, Vocabulary):
            return GraphSource(source._stored.graph, source._stored.paths)
        return LibrarySource(source)
    linking = sys.modules.get("rameau_skos._api.linking")
    return source._graph if linking and isinstance(source, linking.Links) else source


def open_vocabulary(
    sources: Sources, conversion: Conversion, action: str, run: Run, **fixed: Any
) -> StoredVocabulary:
    return StoredVocabulary(request_for(sources, conversion, action, **fixed), action, run)


@contextmanager
def reading(
    sources: Sources, conversion: Conversion, action: str, run: Run, **fixed: Any
) -> Iterator[StoredVocabulary]:
    """Open the input for one command. A caller's own `Vocabulary` is used, and left open."""
    if isinstance(sources, list | tuple) and [type(source) for source in sources] == [Vocabulary]:
        [sources] = sources
    if isinstance(sources, Vocabulary):
        _check_names(conversion)
        if options := [name for name, value in conversion.items() if value is not None]:
            raise UsageError(
                tr("A Vocabulary is converted already. Give {option} to load.", option=options[0])
            )
        yield sources._stored
        return
    with closing(open_vocabulary(sources, conversion, action, run, **fixed)) as stored:
        yield stored


def run_for(jobs: int, progress: Progress | None, cache: Cache = False) -> Run:
    """Gather the keywords that the public functions share."""
    folder = path_of(cache) or (default_folder() if cache else None)
    return Run(jobs=jobs, progress=progress, cache_folder=folder)


def warn_of_damage(summary: Summary, stacklevel: int = 3) -> None:
    """Warn the caller of a public function that records were left out."""
    if damaged := summary.damaged:
        message = tr_plural(
            len(damaged),
            "{count} damaged record or file left out: {first}",
            "{count} damaged records or files left out. The first: {first}",
            first=damaged[0],
        )
        warnings.warn(message, DamageWarning, stacklevel=stacklevel)


def require_concepts(summary: Summary, action: str, rdf_names: Iterable[str] = ()) -> None:
    """Refuse an input with no concept, unless it has damage, which is then the thing to tell."""
    has_concepts = summary.converted or summary.concepts or summary.deprecated or summary.stubs
    if not (has_concepts or summary.damaged):
        nothing, names = nothing_to_in_words(action), ", ".join(rdf_names) or tr("the input")
        raise InputError(
            tr("{nothing}: {names} holds no SKOS concept.", nothing=nothing, names=names)
        )
