"""Reads any mix of records and RDF as one graph."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage, Origin
from rameau_skos._mapping.intake import Neighbours, nothing_to, problem_at, take_in
from rameau_skos._mapping.options import Options
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.encoding import ISO5426, MARC8
from rameau_skos._marc.carriers.reader import Sources, open_sources, read_frames, read_items
from rameau_skos._marc.records import Record
from rameau_skos._support.language import english, tr, translated
from rameau_skos._support.progress import Progress, counted
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._vocabulary.graph import Graph, RdfSource
from rameau_skos._vocabulary.record_graph import RecordGraph

_PASSED_OVER = english("passed over: it holds RDF, not records. Name the file to have it read too")


@dataclass(frozen=True, kw_only=True)
class Request:
    """What to read, and how."""

    sources: Iterable[object]  # paths, streams, pymarc records and RdfSources
    options: Options
    carrier: str | None = None
    encoding: str | None = None
    lc_authorities: "Sources | None" = None
    alignments: tuple[Path, ...] = ()
    # The settings name them for every command, and must not change a dump that is only looked at.
    aligns_rdf: bool = False
    # RDF in a folder of records is often the last run's output, which must not get into the next.
    passes_over_found_rdf: bool = False
    neighbours: Neighbours | None = None

    def paths(self) -> list[Path]:
        """Nothing unless all of it can be read again, which a pipe or an object cannot."""
        if self.lc_authorities is not None or not isinstance(self.sources, list):
            return []
        paths = [source for source in self.sources if isinstance(source, Path)]
        is_all = len(paths) == len(self.sources)
        can_be_reread = all(path.is_file() or path.is_dir() for path in (*paths, *self.alignments))
        return paths if is_all and can_be_reread else []


def read_graph(
    request: Request,
    cleanup: ExitStack,
    *,
    action: str,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Graph:
    """`action` is the word for the error if there is nothing: "check", "compare"."""
    # Drafts have no matches yet.
    if not request.alignments or request.neighbours:
        return _read_input(request, cleanup, action, jobs, progress)
    from rameau_skos._vocabulary.alignments.aligned_graph import aligned, read_files

    files = read_files(request.alignments)
    graph = _read_input(request, cleanup, action, jobs, progress)
    is_left_as_it_is = not graph.summary.converted and not request.aligns_rdf
    return graph if is_left_as_it_is else aligned(graph, files, jobs, progress)


def _read_input(
    request: Request, cleanup: ExitStack, action: str, jobs: int, progress: Progress | None
) -> Graph:
    options = request.options
    rdf: list[RdfSource] = []
    opened = open_sources(_without_graphs(request.sources, rdf), request.encoding)
    items = read_frames(_without_rdf(opened, rdf, cleanup), request.carrier)
    lc = request.lc_authorities
    lc_items = None if lc is None else read_items(open_sources(lc, None))
    folder = TemporaryFolder()
    cleanup.callback(folder.close)
    items = counted(items, tr("Reading records"), progress)
    index, summary = take_in(items, options, lc_items, folder.path, jobs, request.neighbours)
    cleanup.callback(index.close)

    if summary.converted and request.passes_over_found_rdf:
        notices = (
            problem_at(Origin(each.name), translated(_PASSED_OVER))
            for each in rdf
            if not each.is_named
        )
        summary = replace(summary, notices=(*summary.notices, *notices))
        rdf = [each for each in rdf if each.is_named]
    records = RecordGraph(index, options, summary) if summary.converted else None
    if not rdf:
        if not records:
            raise nothing_to(action, summary)
        return records
    from rameau_skos._vocabulary.rdf_graph import RdfGraph

    lost_before = (problem for source in rdf for problem in source.damaged)
    summary = replace(summary, damaged=(*summary.damaged, *lost_before))
    if not records and (unused := _for_records_only(request, action)):
        text = tr(
            "RDF is read as it is, and the options for records change nothing in it: {unused}",
            unused=unused,
        )
        summary = replace(
            summary, notices=(problem_at(Origin(rdf[0].name), text), *summary.notices)
        )
    return RdfGraph(rdf, records, options, summary, cleanup, progress)


def _without_graphs(sources: Iterable[Any], rdf: list[RdfSource]) -> Iterator[Any]:
    """Moves the graphs in memory into `rdf`."""
    for source in sources:
        if isinstance(source, RdfSource):
            rdf.append(source)
        else:
            yield source


def _without_rdf(
    opened: Iterable[Document | Record | Damage], rdf: list[RdfSource], cleanup: ExitStack
) -> Iterator[Document | Record | Damage]:
    """Moves the documents that are RDF into `rdf`."""
    for source in opened:
        if isinstance(source, Document) and detect.carrier_of(source.head) == detect.RDF:
            # Imported here, since records alone do not need an RDF parser.
            from rameau_skos._rdf.reading import RdfFile
            from rameau_skos._vocabulary.rdf_sources import FileSource

            if source.encoding in (ISO5426, MARC8):  # which is meant for the records beside it
                source = source._replace(encoding=None)
            rdf.append(FileSource(RdfFile(source, cleanup), is_named=source.named))
        else:
            yield source


def _for_records_only(request: Request, action: str) -> str:
    options = request.options
    of_scheme = options.scheme_uri, options.title, options.description, options.license
    is_set = {
        "--profile skos": options.profile == "skos",
        "--no-stubs": not options.stubs,
        "--uri-template": options.uri_template,
        "--lc-authorities": request.lc_authorities,
        tr("alignments"): request.alignments and not request.aligns_rdf,
        # A release's description takes these.
        tr("the scheme's settings"): action == "convert" and any(of_scheme),
    }
    return ", ".join(flag for flag, value in is_set.items() if value)
