"""Reads any mix of records and RDF as one graph."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from rameau_skos._documents.opening import Document
from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._mapping.intake import AddedRecords, nothing_to, take_in
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.options import Options
from rameau_skos._marc.carriers import detect
from rameau_skos._marc.carriers.encoding import ISO5426, MARC8
from rameau_skos._marc.carriers.reader import open_sources, read_frames, read_items
from rameau_skos._marc.records import Record
from rameau_skos._support.choices import listed
from rameau_skos._support.language import Message, message, tr
from rameau_skos._support.run import Run
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._vocabulary.graph import Graph, RdfSource, View
from rameau_skos._vocabulary.record_graph import RecordGraph, Records

_PASSED_OVER = message("passed over: it holds RDF, not records. Name the file to have it read too")


@dataclass(frozen=True, kw_only=True)
class Request:
    """What to read, and how."""

    sources: Iterable[object]  # paths, streams, pymarc records and RdfSources
    options: Options
    carrier: str | None = None
    encoding: str | None = None
    lc_authorities: Iterable[object] | None = None
    alignments: tuple[Path, ...] = ()
    # The settings name them for every command, and must not change a dump that is only looked at.
    aligns_rdf: bool = False
    # RDF in a folder of records is often the last run's output, which must not get into the next.
    passes_over_found_rdf: bool = False
    neighbours: AddedRecords | None = None
    view: View = View.DUMP  # the one that will be traversed, for which mixed input is sorted

    def opened(self, rdf: list[RdfSource]) -> Iterator[Document | Record | Damage]:
        """Open the sources, but move those that are graphs in memory into `rdf`."""

        def others() -> Iterator[object]:
            for source in self.sources:
                if isinstance(source, RdfSource):
                    rdf.append(source)
                else:
                    yield source

        return open_sources(others(), self.encoding)

    def paths(self) -> list[Path]:
        """Return the inputs if all can be read again, which a pipe or an object cannot."""
        if self.lc_authorities is not None or not isinstance(self.sources, list):
            return []
        paths = [source for source in self.sources if isinstance(source, Path)]
        is_all = len(paths) == len(self.sources)
        can_be_reread = all(path.is_file() or path.is_dir() for path in (*paths, *self.alignments))
        return paths if is_all and can_be_reread else []


def read_graph(request: Request, action: str, cleanup: ExitStack, run: Run) -> Graph:
    """Read the input. `action` is the verb for the error if it holds nothing, such as "check"."""
    # Drafts have no matches yet.
    if not request.alignments or request.neighbours:
        return _read_input(request, action, cleanup, run)
    from rameau_skos._vocabulary.alignments.aligned_graph import AlignedGraph
    from rameau_skos._vocabulary.alignments.files import read_alignments
    from rameau_skos._vocabulary.alignments.resolving import resolve

    files = read_alignments(request.alignments)
    graph = _read_input(request, action, cleanup, run)
    if not (graph.records or request.aligns_rdf):
        return graph
    return AlignedGraph(graph, resolve(files, graph, run))


def _read_input(request: Request, action: str, cleanup: ExitStack, run: Run) -> Graph:
    options = request.options
    rdf: list[RdfSource] = []
    opened = request.opened(rdf)
    items = read_frames(_without_rdf(opened, rdf, cleanup), request.carrier)
    lc = request.lc_authorities
    lc_items = None if lc is None else read_items(open_sources(lc, None))
    folder = cleanup.enter_context(closing(TemporaryFolder()))
    items = run.counted(items, tr("Reading records"))
    index, account = take_in(items, options, lc_items, folder.path, run, request.neighbours)
    cleanup.callback(index.close)

    records = None
    if account.counts["converted"]:
        if request.passes_over_found_rdf:
            for found in (source for source in rdf if not source.is_named):
                account.note(Origin(found.name), _PASSED_OVER)
            rdf = [source for source in rdf if source.is_named]
        records = RecordGraph(Records(index, Names(options, index)), options, account, run.language)
    if not rdf:
        if not records:
            raise nothing_to(action, account.summary(run.language))
        return records

    from rameau_skos._vocabulary.rdf_graph import RdfGraph

    if not records and (unused := _for_records_only(request, action)):
        text = message(
            "RDF is read as it is, and the options for records change nothing in it: {unused}",
            unused=listed(unused),
        )
        account = account.with_notices_first([Notice(Origin(rdf[0].name), text)])
    return RdfGraph(rdf, records, options, account, cleanup, run, request.view)


def _without_rdf(
    opened: Iterable[Document | Record | Damage], rdf: list[RdfSource], cleanup: ExitStack
) -> Iterator[Document | Record | Damage]:
    """Move the documents that are RDF into `rdf`."""
    for source in opened:
        if isinstance(source, Document) and detect.holds_rdf(source.head):
            # Imported here, since records alone do not need an RDF parser.
            from rameau_skos._vocabulary.rdf_sources import FileSource

            if source.encoding in (ISO5426, MARC8):  # which is meant for the records beside it
                source = source._replace(encoding=None)
            rdf.append(FileSource(source, cleanup))
        else:
            yield source


def _for_records_only(request: Request, action: str) -> list[Message | str]:
    """List the options that are set, although they change nothing in RDF."""
    options = request.options
    of_scheme = options.scheme_uri, options.title, options.description, options.license
    is_set: dict[Message | str, object] = {
        "--profile skos": options.profile == "skos",
        "--no-stubs": not options.stubs,
        "--uri-template": options.uri_template,
        "--source": options.source,
        "--lc-authorities": request.lc_authorities,
        message("alignments"): request.alignments and not request.aligns_rdf,
        # A release's description takes these.
        message("the scheme's settings"): action == "convert" and any(of_scheme),
    }
    return [flag for flag, value in is_set.items() if value]
