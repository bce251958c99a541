"""Writes a release folder."""

import json
import re
import shutil
import tempfile
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from rameau_skos._documents import release_folder
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._release import change_formats, descriptions, gate
from rameau_skos._release.changes import Comparison
from rameau_skos._release.checksums import Checksums
from rameau_skos._release.continuity import Continuity, Losses
from rameau_skos._release.exports import Exports, last_change_of
from rameau_skos._release.formats import FALLBACK, FORMATS
from rameau_skos._release.one_pass import write_graph
from rameau_skos._release.replacement import replacing_folder
from rameau_skos._release.skosmos import count_outside_the_tree, write_skosmos
from rameau_skos._support import database
from rameau_skos._support.choices import either
from rameau_skos._support.errors import RefusedError, UsageError
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.resources import VOCAB
from rameau_skos._support.run import Run
from rameau_skos._support.temporary import TemporaryFolder
from rameau_skos._validation.export import for_release
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.validator import Plan, Validation
from rameau_skos._vocabulary import cache
from rameau_skos._vocabulary.credits import credits_in
from rameau_skos._vocabulary.graph import Graph
from rameau_skos._vocabulary.index import Facts, Index
from rameau_skos._vocabulary.index_builder import IndexBuilder


@dataclass(frozen=True)
class Previous:
    folder: Path
    manifest: dict[str, Any]
    index: Index


class Published(NamedTuple):
    manifest: dict[str, Any]
    outcome: Outcome
    changes: Comparison | None
    notes: list[str]


@dataclass(frozen=True, kw_only=True)
class Publication:
    version: str | None = None
    retrieved: date | None = None
    base_url: str = ""
    max_loss: float = 5  # per cent of the previous release's concepts
    force: bool = False
    site: bool = False
    formats: frozenset[str] = frozenset(FORMATS)
    fail_on_is_set: bool = False
    former_concepts: tuple[str, ...] = ()  # those of a release that is the input
    run: Run

    def __post_init__(self) -> None:
        if self.version is not None and not re.fullmatch(
            r"[A-Za-z0-9][A-Za-z0-9._+-]*", self.version
        ):
            raise UsageError(
                tr(
                    'The version "{version}" can have letters, digits and . _ + - only.',
                    version=self.version,
                )
            )
        if self.base_url and not is_web_address(self.base_url):
            raise UsageError(
                tr('base-url "{base_url}" is not a web address.', base_url=self.base_url)
            )
        if not 0 <= self.max_loss <= 100:
            raise UsageError(tr("max-loss is a percentage, from 0 to 100."))

    def write(
        self,
        graph: Graph,
        validation: Validation,
        plan: Plan,
        previous: Previous | None,
        folder: Path,
        replaced: Previous | None,
    ) -> Published:
        """Check the graph as it is written, in a hidden folder that goes if it is refused.

        `replaced` is the release in `folder`, if this one must have all its URIs.
        """
        formats, notes = self.formats, []
        if formats.isdisjoint(release_folder.DUMP_FORMATS):
            formats |= {FALLBACK}
            notes.append(
                tr(
                    "{name} is written too, since a release is opened by a dump",
                    name=f"{release_folder.STEM}.{FALLBACK}",
                )
            )
        old, former = (
            (previous.index, previous.manifest["former_concepts"]) if previous else (None, [])
        )
        continuity = Continuity(old, [*former, *self.former_concepts], graph.naming.scheme)
        with ExitStack() as cleanup:
            index_path = cleanup.enter_context(closing(TemporaryFolder())).path / cache.INDEX
            exports = Exports(cleanup.enter_context(closing(database.create())), formats)
            builder = cleanup.enter_context(closing(IndexBuilder(index_path, graph)))
            gathered = cleanup.enter_context(tempfile.TemporaryFile())
            shared = validation.shared_pass(plan, gathered)
            with replacing_folder(folder) as staging, ExitStack() as opened:
                triples, losses = write_graph(
                    graph, shared, staging, continuity, exports, builder, self.run
                )
                checksums = Checksums(staging)
                # The rest needs one core. A thread gives another the sorting and the hashing.
                thread = opened.enter_context(ThreadPoolExecutor(1))
                sorting = thread.submit(builder.sort)
                with checksums.meanwhile(thread):
                    # With no workers, since it is unsafe to fork while a thread is at work.
                    outcome = validation.check(graph, plan, replace(self.run, jobs=1), shared)
                    gate.check(outcome, asked=self.fail_on_is_set)
                    self._check_loss(losses)
                    sorting.result()
                    builder.finish(_facts_of(graph, exports))
                    builder.close()
                    index = opened.enter_context(closing(Index(index_path)))
                    if replaced:
                        _check_no_uri_dies(replaced, index)
                    manifest = self._manifest(graph, index, exports, previous, triples, losses)
                    asked = self.fail_on_is_set
                    manifest["validation"] = gate.record_of(outcome, validation, asked=asked)
                    self._write_exports(graph, index, exports, manifest, staging, thread)
                    changes = Comparison(previous.index, index) if previous else None
                    if previous and changes:
                        schemes = manifest["scheme"], previous.manifest["scheme"]
                        notes += _write_changes(changes, staging, *schemes)
                thread.shutdown()
                if self.site:
                    # Only now, since the templates take time and memory to load.
                    from rameau_skos._site.static import write_site

                    write_site(index, staging / "site", self.run)
                private = [row.property for row in graph.options.fields if not row.is_public]
                _write_records(staging, manifest, outcome, for_release(validation.rules(), private))
                checksums.write()
            self._keep_index(index_path, folder)
        if not self.retrieved and descriptions.needs_date_of_retrieval(graph.naming):
            notes.append(
                tr("the Licence Ouverte asks for the date of retrieval. Give it with --retrieved")
            )
        return Published(manifest, outcome, changes, notes)

    def _keep_index(self, index: Path, folder: Path) -> None:
        """Move the index to the cache, so that the release opens at once. This may fail."""
        if not self.run.cache_folder:
            return
        with suppress(OSError):
            entry = cache.entry_for_release(self.run.cache_folder, folder, is_checked=True)
            with cache.kept(entry / cache.INDEX, partial(shutil.move, index)):
                pass
            cache.tidy(self.run.cache_folder)

    def _check_loss(self, losses: Losses) -> None:
        live, lost, _ = losses
        if lost * 100 > self.max_loss * live and not self.force:
            raise RefusedError(
                tr_plural(
                    lost,
                    "Nothing was published: {count:,} of the previous release's {live:,} concepts "
                    "({share:.1%}) are not in the input, and at most {limit:g}% may go. If the "
                    "input holds only updates, give the full file as well. If it is whole, or the "
                    "URIs are meant to change, give --force or a higher --max-loss.",
                    live=live,
                    share=lost / live,
                    limit=self.max_loss,
                )
            )

    def _manifest(
        self,
        graph: Graph,
        index: Index,
        exports: Exports,
        previous: Previous | None,
        triples: int,
        losses: Losses,
    ) -> dict[str, Any]:
        scheme, earlier = graph.naming.scheme, previous.manifest if previous else None
        modified = max(exports.last_change, last_change_of(index.about(scheme))) or None
        retrieved = self.retrieved and self.retrieved.isoformat()
        version = self.version or _next_version(retrieved or modified or "1", earlier)
        if earlier and version == earlier["version"]:
            raise UsageError(
                tr("The previous release has the version {version} already.", version=version)
            )
        states = exports.states
        return {
            "format": release_folder.FORMAT,
            "format_version": 1 if "nt" in exports.formats else 2,
            "version": version,
            "uri": descriptions.release_iri(scheme, version),
            "scheme": scheme,
            "previous": earlier and {key: earlier[key] for key in ("version", "uri")},
            "modified": modified,
            "retrieved": retrieved,
            "counts": {
                "concepts": states["live"],
                "stubs": states["stub"],
                "deprecated": states["deprecated"],
                "triples": triples,
                "lost": losses.lost,
                "damaged": len(graph.summary.damaged),
            },
            "alignments": [credit._asdict() for credit in credits_in(index)],
            "forced": self.force,
            "former_concepts": losses.former_concepts,
        }

    def _write_exports(
        self,
        graph: Graph,
        index: Index,
        exports: Exports,
        manifest: dict[str, Any],
        folder: Path,
        thread: Executor,
    ) -> None:
        names = graph.naming
        scheme = descriptions.scheme_as_published(index.about(names.scheme), names, graph.options)
        counting = thread.submit(count_outside_the_tree, index, scheme)
        try:
            exports.write(folder, index, scheme)
        finally:
            left_out = counting.result()  # so that the index is not closed under the thread
        base_url = self.base_url and self.base_url.rstrip("/") + "/"
        described = descriptions.describe_release(scheme, names, manifest, folder, base_url)
        with (folder / "void.ttl").open("wb") as file:
            syntaxes.write(described, "turtle", descriptions.USED_PREFIXES, file)
        dumps = (f"{release_folder.STEM}.ttl", *release_folder.DUMP_NAMES)
        dump_url = base_url and base_url + next(name for name in dumps if (folder / name).exists())
        write_skosmos(folder / "skosmos.ttl", left_out, scheme, names, exports.languages, dump_url)


def _facts_of(graph: Graph, exports: Exports) -> Facts:
    # What became of the records is no part of the release.
    account = graph.account.of_graph_alone()
    account.counts["deprecated"] = exports.states["deprecated"]
    return Facts(account, graph.naming)


def _write_changes(changes: Comparison, folder: Path, scheme: str, former_scheme: str) -> list[str]:
    """Write the changes in each format, and return a note on any that cannot be."""
    with (folder / "changes.txt").open("wb") as file:
        change_formats.write("text", changes, file)
    with (folder / "changes.json").open("wb") as file:
        change_formats.write("json", changes, file)
    if not change_formats.can_be_an_update(changes):
        return [
            tr(
                "there is no {name}: an update cannot name the blank nodes that changed",
                name=either(["changes.ru", "changes-graph.ru"]),
            )
        ]
    with (folder / "changes.ru").open("wb") as file:
        change_formats.write_update(changes, file, None)
    # For what `push` has loaded, which by default is the graph named by the scheme.
    with (folder / "changes-graph.ru").open("wb") as file:
        change_formats.write_update(changes, file, scheme, former_scheme)
    return []


def _check_no_uri_dies(replaced: Previous, new: Index) -> None:
    """Refuse to replace a release, without following on from it, if URIs would be lost."""
    former, kept = set(replaced.manifest["former_concepts"]), new.states()
    lost = sum(
        (state != "stub" or uri in former) and uri not in kept
        for uri, state in replaced.index.states().items()
    )
    if lost:
        raise RefusedError(
            tr_plural(
                lost,
                "Nothing was published: {folder} is a release with {count:,} concept that "
                "this one lacks. Keep its URI with --previous {folder}, or drop it with "
                "--force.",
                "Nothing was published: {folder} is a release with {count:,} concepts that "
                "this one lacks. Keep their URIs with --previous {folder}, or drop them with "
                "--force.",
                folder=replaced.folder,
            )
        )


def _write_records(folder: Path, manifest: dict[str, Any], outcome: Outcome, shapes: str) -> None:
    """Write the files that tell how the release was made."""
    findings = gate.public_findings(outcome)
    texts = {
        "ontology.ttl": (VOCAB / "ontology.ttl").read_text("utf-8"),
        "shapes.ttl": shapes,
        "findings.json": json.dumps(findings, indent=2, ensure_ascii=False) + "\n",
        release_folder.MANIFEST: json.dumps(manifest, indent=2, ensure_ascii=False) + "\n",
    }
    for name, text in texts.items():
        (folder / name).write_bytes(text.encode())


def _next_version(wanted: str, earlier: dict[str, Any] | None) -> str:
    """2011-11-24, then 2011-11-24.2 if the previous release has that date too."""
    stem, _, count = str(earlier["version"] if earlier else "").partition(".")
    return f"{wanted}.{int(count) + 1 if count.isdecimal() else 2}" if stem == wanted else wanted
