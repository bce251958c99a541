"""Writes a release folder."""

import json
import re
import shutil
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from rameau_skos._documents import release_folder
from rameau_skos._documents.release_folder import STEM
from rameau_skos._mapping.inputs import Inputs
from rameau_skos._mapping.options import Options
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.terms import DCTERMS, SKOS, Literal
from rameau_skos._release import change_formats, descriptions, exports, gate
from rameau_skos._release.changes import Changes, compare
from rameau_skos._release.continuity import Continuity, carry_over
from rameau_skos._release.replacement import replacing_folder
from rameau_skos._release.snapshot import Snapshot, open_database
from rameau_skos._site.atlas import PREDICATES, Atlas
from rameau_skos._site.static import write_site
from rameau_skos._support.errors import InputError, RefusedError, UsageError
from rameau_skos._support.files import replacing
from rameau_skos._support.progress import Progress, counted
from rameau_skos._support.resources import VOCAB
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.rules import exported
from rameau_skos._validation.validator import Validation
from rameau_skos._vocabulary.record_graph import RecordGraph

_DUMPS = {"ttl": "turtle", "nt": "nt", "rdf": "rdfxml", "jsonld": "jsonld"}


class Published(NamedTuple):
    manifest: dict[str, Any]
    changes: Changes | None


@dataclass(frozen=True, kw_only=True)
class Publication:
    previous: Path | None = None
    version: str | None = None
    retrieved: date | None = None
    base_url: str = ""
    max_loss: float = 5  # per cent of the previous release's concepts
    force: bool = False
    site: bool = False
    fail_on_is_set: bool = False

    def __post_init__(self) -> None:
        if self.version is not None and not re.fullmatch(
            r"[A-Za-z0-9][A-Za-z0-9._+-]*", self.version
        ):
            raise UsageError(
                f'The version "{self.version}" can have letters, digits and . _ + - only.'
            )
        if self.base_url and not is_web_address(self.base_url):
            raise UsageError(f'base-url "{self.base_url}" is not a web address.')
        if not 0 <= self.max_loss <= 100:
            raise UsageError("max-loss is a percentage, from 0 to 100.")

    def run(
        self, inputs: Inputs, validation: Validation, folder: Path, progress: Progress | None = None
    ) -> Published:
        if inputs.files:
            raise InputError(f"{inputs.files[0].name} is RDF, and a release is made from records.")
        if inputs.summary.damaged and not self.force:
            raise RefusedError(
                "Nothing was published, since the records above would be missing from the "
                "release. Mend or fetch them, or give --force."
            )
        report = validation.check(
            RecordGraph(inputs.index, inputs.options, inputs.summary),
            validation.plan(),
            1,
            progress,
        )
        gate.check(report, asked=self.fail_on_is_set)
        with ExitStack() as cleanup:
            earlier = release_folder.read_manifest(self.previous) if self.previous else None
            database = open_database(cleanup)
            old = Snapshot(
                database,
                "old",
                Inputs(self.previous, Options(), cleanup, to="compare") if self.previous else None,
            )
            new = Snapshot(database, "new", inputs)
            continuity = carry_over(
                old, new, inputs.names.scheme, earlier["former_concepts"] if earlier else ()
            )
            self._check_loss(continuity)
            if not earlier and not self.force:
                _check_no_uri_dies(folder, new)
            changes = compare(old, new) if earlier else None
            manifest = self._manifest(new, inputs, earlier, continuity)
            manifest["validation"] = gate.record_of(report, validation, asked=self.fail_on_is_set)
            with replacing_folder(folder) as staging:
                self._write_vocabulary(new, inputs, manifest, staging, progress)
                for suffix, name in (
                    {"txt": "text", "json": "json", "ru": "sparql"}.items() if changes else ()
                ):
                    with replacing(staging / f"changes.{suffix}") as file:
                        assert changes
                        change_formats.write(name, changes, old, new, file)
                if self.site:
                    write_site(Atlas(new.facts(PREDICATES), new.about), staging / "site", progress)
                _write_records(staging, manifest, report)
        return Published(manifest, changes)

    def _check_loss(self, continuity: Continuity) -> None:
        live, lost, _ = continuity
        if lost * 100 > self.max_loss * live and not self.force:
            raise RefusedError(
                f"Nothing was published: {lost:,} of the previous release's {live:,} concepts "
                f"({lost / live:.1%}) are not in the input, and at most {self.max_loss:g}% may go. "
                "If the input is whole, give --force or a higher --max-loss."
            )

    def _manifest(
        self,
        graph: Snapshot,
        inputs: Inputs,
        earlier: dict[str, Any] | None,
        continuity: Continuity,
    ) -> dict[str, Any]:
        days = [day for name in ("created", "modified") for _, day in graph.pairs(DCTERMS + name)]
        modified, retrieved = max(days, default=None), self.retrieved and self.retrieved.isoformat()
        version = self.version or _next_version(retrieved or modified or "1", earlier)
        if earlier and version == earlier["version"]:
            raise UsageError(f"The previous release has the version {version} already.")
        states = Counter(graph.states().values())
        return {
            "format": release_folder.FORMAT,
            "format_version": release_folder.FORMAT_VERSION,
            "version": version,
            "uri": descriptions.release_iri(inputs.names.scheme, version),
            "scheme": inputs.names.scheme,
            "previous": earlier and {key: earlier[key] for key in ("version", "uri")},
            "modified": modified,
            "retrieved": retrieved,
            "counts": {
                "concepts": states["live"],
                "stubs": states["stub"],
                "deprecated": states["deprecated"],
                "triples": len(graph),
                "lost": continuity.lost,
                "damaged": len(inputs.summary.damaged),
            },
            "forced": self.force,
            "former_concepts": continuity.former_concepts,
        }

    def _write_vocabulary(
        self,
        graph: Snapshot,
        inputs: Inputs,
        manifest: dict[str, Any],
        folder: Path,
        progress: Progress | None,
    ) -> None:
        names, states = inputs.names, graph.states()
        for suffix, syntax in _DUMPS.items():
            path = folder / f"{STEM}.{suffix}"
            with replacing(path) as file:
                subjects = counted(graph.descriptions(), f"Writing {path.name}", progress)
                syntaxes.write(subjects, syntax, names.prefixes(), file)
            with path.open("rb") as plain, replacing(folder / f"{path.name}.gz") as file:
                shutil.copyfileobj(plain, file)

        languages = _languages(graph, states)
        with replacing(folder / "concepts.ndjson") as file:
            exports.write_jskos(graph, states, file)
        with replacing(folder / "scheme.ndjson") as file:
            exports.write_jskos_scheme(graph, names.scheme, names.namespace, file)
        with replacing(folder / "annif.csv") as file:
            exports.write_annif(graph, states, languages, file)
        with replacing(folder / "places.geojson") as file:
            exports.write_geojson(graph, states, file)

        base_url = self.base_url and self.base_url.rstrip("/") + "/"
        for name, content in {
            "void.ttl": descriptions.describe_release(graph, names, manifest, folder, base_url),
            "skosmos.ttl": descriptions.describe_for_skosmos(graph, names, languages, base_url),
        }.items():
            with replacing(folder / name) as file:
                syntaxes.write(content, "turtle", descriptions.USED_PREFIXES, file)


def _check_no_uri_dies(folder: Path, new: Snapshot) -> None:
    """Of the release that this one would replace, without following on from it."""
    if not release_folder.is_release(folder):
        return
    try:
        listed = release_folder.verify(folder, "concepts.ndjson")
    except InputError as error:
        raise RefusedError(
            f"Nothing was published: the URIs of the release in {folder} cannot be checked. "
            f"{error} Replace it all the same with --force."
        ) from None
    states, lost = new.states(), 0
    with listed.open("rb") as lines:
        for concept in map(json.loads, lines):
            lost += not concept.get("_stub") and concept["uri"] not in states
    if lost:
        raise RefusedError(
            f"Nothing was published: {folder} is a release with {lost:,} concept(s) that this one "
            f"lacks. Keep their URIs with --previous {folder}, or drop them with --force."
        )


def _write_records(folder: Path, manifest: dict[str, Any], report: Outcome) -> None:
    """The files that tell how the release was made, and last the checksums of all."""
    texts = {
        "ontology.ttl": (VOCAB / "ontology.ttl").read_text("utf-8"),
        "shapes.ttl": exported(),
        "findings.json": json.dumps(gate.public_findings(report), indent=2, ensure_ascii=False)
        + "\n",
        release_folder.MANIFEST: json.dumps(manifest, indent=2, ensure_ascii=False) + "\n",
    }
    for name, text in texts.items():
        with replacing(folder / name) as file:
            file.write(text.encode())
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    sums = [f"{release_folder.checksum(folder / name)}  {name}\n" for name in sorted(names)]
    with replacing(folder / release_folder.CHECKSUMS) as file:
        file.write("".join(sums).encode())


def _next_version(wanted: str, earlier: dict[str, Any] | None) -> str:
    """2011-11-24, then 2011-11-24.2 if the previous release has that date too."""
    stem, _, count = str(earlier["version"] if earlier else "").partition(".")
    return f"{wanted}.{int(count) + 1 if count.isdecimal() else 2}" if stem == wanted else wanted


def _languages(graph: Snapshot, states: dict[str, str]) -> list[str]:
    """Those of the preferred labels, the commonest first."""
    labels = (label for uri in states for label in graph.about(uri).get(SKOS + "prefLabel", []))
    counts = Counter(
        (label.language or "und").lower() for label in labels if isinstance(label, Literal)
    )
    return sorted(counts, key=lambda language: (-counts[language], language)) or ["fr"]
