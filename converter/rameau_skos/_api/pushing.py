"""`push`, and its result."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from rameau_skos._api.converting import convert
from rameau_skos._api.destinations import FilePath
from rameau_skos._documents.release_folder import N_TRIPLES, dump_of, read_manifest
from rameau_skos._release.triplestore import Triplestore
from rameau_skos._support.language import tr_plural
from rameau_skos._support.run import Progress, Run
from rameau_skos._support.temporary import TemporaryFolder


@dataclass(frozen=True, kw_only=True)
class Pushed:
    """What `push` has loaded, and how."""

    graph: str
    triples: int
    swapped: bool  # whether the server moved them in from a temporary graph, or got one request

    def __str__(self) -> str:
        if self.swapped:
            return tr_plural(
                self.triples,
                "<{graph}> now holds {count:,} triples, swapped in from a temporary graph.",
                graph=self.graph,
            )
        return tr_plural(
            self.triples,
            "<{graph}> now holds {count:,} triples, sent in one request, for want of an update "
            "service.",
            graph=self.graph,
        )


def push(
    release: FilePath,
    *,
    endpoint: str,
    graph: str | None = None,
    query_endpoint: str | None = None,
    update_endpoint: str | None = None,
    user: str | None = None,
    password: str = "",
    timeout: float = 600,
    progress: Progress | None = None,
) -> Pushed:
    """Replace one named graph of a triplestore by a release. Raises `RemoteError` if that fails.

    By default the graph is named by the scheme's URI, as in the release's skosmos.ttl.
    """
    account = None if user is None else (user, password)
    server = Triplestore(endpoint, query_endpoint, update_endpoint, timeout, account)
    manifest, dump = read_manifest(Path(release)), dump_of(Path(release))
    graph = str(manifest["scheme"]) if graph is None else graph
    triples = manifest["counts"]["triples"]
    with closing(TemporaryFolder()) as temporary:
        if dump.name != N_TRIPLES:
            dump = temporary.path / N_TRIPLES
            convert(release, output=dump, progress=progress).close()
        swapped = server.push(dump, triples, graph, Run(progress=progress))
    return Pushed(graph=graph, triples=triples, swapped=swapped)
