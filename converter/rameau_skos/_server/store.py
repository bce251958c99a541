"""The store that is served: on disk, so that the processes that run queries can share it."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from pyoxigraph import NamedNode, Quad, Store

from rameau_skos._mapping.inputs import Inputs, as_ntriples, bulk_load
from rameau_skos._model.authority import CONFIDENTIAL
from rameau_skos._rdf.libraries import from_oxigraph
from rameau_skos._rdf.terms import LABEL, RS, SKOS, TYPE, Term
from rameau_skos._site.atlas import PREDICATES, Atlas
from rameau_skos._support.errors import InputError
from rameau_skos._vocabulary.cache import cache_for
from rameau_skos._vocabulary.concepts import Fact, facts_in

# Only an audit dump has these, and there rs:text holds the words of the confidential notes.
_WITHHELD = {RS + "text", *(f"{RS}{kind}Note" for kind in CONFIDENTIAL)}
_TYPES = (SKOS + "ConceptScheme", RS + "GeneralReference")


def build_store(
    sources: Sequence[object],
    choices: str | None,
    read: Callable[[ExitStack], Inputs],
    cleanup: ExitStack,
) -> tuple[Path, list[str]]:
    """Its folder, and what had to be left out of it."""

    def fill(store: Store) -> list[str]:
        with ExitStack() as reading:
            inputs = read(reading)
            bulk_load(store, inputs.rendered(as_ntriples))
            for file in inputs.files:
                quads = (quad for quad, _ in file.quads() if quad.predicate.value not in _WITHHELD)
                store.bulk_extend(Quad(*quad.triple) for quad in quads)
            store.flush()
            return [str(problem) for problem in inputs.summary.damaged]

    private = tempfile.TemporaryDirectory(prefix="rameau-skos-", ignore_cleanup_errors=True)
    folder = Path(cleanup.enter_context(private))
    if cache := cache_for(sources, choices, fill):
        with suppress(OSError):
            damaged = cache.open().damaged
            # The cache can be rebuilt or emptied while the server runs.
            shutil.copytree(cache.folder, folder / "kept", copy_function=_link_or_copy)
            return folder / "kept", damaged
    return folder / "own", fill(Store(folder / "own"))


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def atlas_of(store: Store) -> Atlas:
    def about(subject: str) -> dict[str, list[Term]]:
        found: dict[str, list[Term]] = {}
        with suppress(ValueError):  # it is a blank node, or no IRI
            for quad in store.quads_for_pattern(NamedNode(subject), None, None):
                predicate, value = quad.predicate.value, from_oxigraph(quad.object)
                found.setdefault(predicate, []).append(value)
        return found

    atlas = Atlas(_facts(store), about)
    if not atlas.concepts:
        raise InputError("Nothing to serve: the input holds no SKOS concept with a label.")
    return atlas


def _facts(store: Store) -> Iterator[Fact]:
    for predicate in sorted(PREDICATES - {TYPE, LABEL}):
        yield from facts_in(store.quads_for_pattern(None, NamedNode(predicate), None))
    for kind in _TYPES:
        for quad in store.quads_for_pattern(None, NamedNode(TYPE), NamedNode(kind)):
            yield from facts_in(
                [quad, *store.quads_for_pattern(quad.subject, NamedNode(LABEL), None)]
            )
