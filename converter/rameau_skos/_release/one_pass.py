"""Goes through the graph once, and feeds each batch to the rules, dumps, exports and index."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rameau_skos._release.continuity import Continuity, Losses, is_set_aside, with_former_headings
from rameau_skos._release.dumps import Dump, DumpForm, dump_forms
from rameau_skos._release.exports import ExportRow, Exports, export_row
from rameau_skos._support.run import Run
from rameau_skos._validation.passes import SharedPass
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.graph import Graph, Sink
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.index_builder import IndexBuilder
from rameau_skos._vocabulary.index_rows import Described, IndexRows, concepts_in, index_rows


class _Forms(NamedTuple):
    """What the workers are to write of each batch."""

    dumps: list[DumpForm]
    formats: frozenset[str]


class _Published(NamedTuple):
    """What a worker makes of one batch, for each file of the release."""

    dumps: list[tuple[bytes, bytes]]  # for each syntax, plain and compressed
    rows: IndexRows
    exports: list[ExportRow]
    triples: int
    written: list[tuple[str, str]]  # the URI and the record number of each concept
    in_succession: list[StoredConcept]  # those that replace another, or are replaced
    aside: Batch


def write_graph(
    graph: Graph,
    checks: SharedPass,
    folder: Path,
    continuity: Continuity,
    exports: Exports,
    index: IndexBuilder,
    run: Run,
) -> tuple[int, Losses]:
    """Write the dumps, and return their number of triples and the concepts that were lost."""
    forms = _Forms(dump_forms(exports.formats, graph.naming.prefixes), exports.formats)
    with ExitStack() as files:
        dumps = [Dump(folder, form, files) for form in forms.dumps]

        def store(piece: _Published) -> int:
            for dump, (plain, deflated) in zip(dumps, piece.dumps, strict=True):
                dump.add(plain, deflated)
            index.add(piece.rows)
            exports.add(piece.exports)
            return piece.triples

        triples = 0
        publishing = Sink(partial(_publish_batch, forms, continuity.old, continuity.promised))
        for piece, checked in graph.traverse([publishing, checks.sink], run):
            checks.keep(checked)
            triples += store(piece)
            # In anyone's SKOS an identifier can be anything, and be used again.
            written = [(uri, "") for uri, _ in piece.written] if graph.rdf_names else piece.written
            continuity.note(written, piece.aside, piece.in_succession)
        rest, losses = continuity.rest()
        triples += store(_published(rest, concepts_in(rest), forms))
        for dump in dumps:
            dump.finish()
    return triples, losses


def _publish_batch(
    forms: _Forms, old: Index | None, promised: frozenset[str], batch: Batch
) -> _Published:
    batch = with_former_headings(batch, old, promised)
    concepts = concepts_in(batch)
    by_uri = {concept.uri: concept for concept, _, _ in concepts}
    aside = [b for b in batch.blocks if is_set_aside(b, by_uri.get(b[0].subject), promised)]
    later = {block[0].subject for block in aside}
    now = Batch([block for block in batch.blocks if block[0].subject not in later], batch.implied)
    piece = _published(now, [each for each in concepts if each.concept.uri not in later], forms)
    return piece._replace(
        in_succession=[c for c in by_uri.values() if c.replaces or c.successors],
        aside=Batch(aside, {uri: batch.implied[uri] for uri in later & batch.implied.keys()}),
    )


def _published(batch: Batch, concepts: list[Described], forms: _Forms) -> _Published:
    stated = batch.stated()
    proper = [each for each in concepts if each.concept.kind != "Reference"]
    return _Published(
        dumps=[form.piece(stated) for form in forms.dumps],
        rows=index_rows(batch, concepts),
        exports=[export_row(each, forms.formats) for each in proper],
        written=[(each.concept.uri, each.concept.identifier) for each in proper],
        triples=sum(len(description.statements) for description in stated),
        in_succession=[],
        aside=Batch([], {}),
    )
