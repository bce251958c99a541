"""Publish a release, load it into the tools that people use, and check what each one holds.

    python3 bootstrap.py python tests/consumers/try_tools.py [INPUT...]

With no input it takes the sample. It needs a Unix system, and these programs on the PATH:

    python3 -m venv tools/annif && tools/annif/bin/pip install annif skosify
    npm install --prefix tools jskos-cli
    micromamba create -p tools/conda -c conda-forge openrefine gdal
    PATH=$PATH:$PWD/tools/annif/bin:$PWD/tools/node_modules/.bin:$PWD/tools/conda/bin
"""

import csv
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import rdflib
from rdflib import OWL, RDF, SKOS

sys.path.insert(0, str(Path(__file__).parents[1]))

import rameau_skos
import servers
from consumers import openrefine
from helpers import RS

GEOSPARQL = rdflib.Namespace("http://www.opengis.net/ont/geosparql#")
PROGRAMS = ("annif", "skosify", "jskos-validate", "ogr2ogr", "refine")
# Run by Annif's own Python, on the vocabulary that load-vocab stored.
ANNIF_VARIANTS = """
import json, sys
import annif.corpus  # first, or the imports of Annif 1.4 go round in a circle
from annif.vocab import VocabFileSKOS
from rdflib import SKOS
stored = VocabFileSKOS(sys.argv[1])
json.dump([(c, v) for c in stored.concepts for v in stored.graph.objects(c, SKOS.altLabel)],
          sys.stdout)
"""


class MismatchError(Exception):
    """A tool failed, or holds something else than the release."""


class Release:
    """What the tools should hold, read from the dump by a library that is not ours."""

    def __init__(self, folder):
        self.folder = folder
        self.graph = graph = rdflib.Graph().parse(folder / "vocabulary.nt")
        self.concepts = set(graph.subjects(RDF.type, SKOS.Concept))
        true = rdflib.Literal(True)
        self.live = self.concepts - {
            *graph.subjects(RS.stub, true),
            *graph.subjects(OWL.deprecated, true),
        }
        self.headings = self.pairs(SKOS.prefLabel)

    def pairs(self, path):
        return {(str(c), str(value)) for c in self.live for value in self.graph.objects(c, path)}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=600)
    if done.returncode:
        raise MismatchError(f"status {done.returncode}: {(done.stdout + done.stderr)[-2000:]}")
    return done


def compare(what, held, expected):
    if held != expected:
        missing, extra = sorted(expected - held), sorted(held - expected)
        raise MismatchError(
            f"{what}: {len(missing)} missing {missing[:3]}, {len(extra)} too many {extra[:3]}"
        )
    return f"{len(held):,} {what}"


def try_annif(release, work):
    for name in ("csv", "ttl"):
        # Annif loads only a vocabulary that a project names.
        project = f"[places]\nname=Places\nlanguage=fr\nbackend=dummy\nvocab={name}\n"
        (work / "projects.cfg").write_text(project)
        run("annif", "load-vocab", name, release.folder / f"annif.{name}", cwd=work)
        with (work / "data/vocabs" / name / "subjects.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        held = {(r["uri"], r[key]) for r in rows for key in r if key.startswith("label_")}
        yield compare(
            f"subjects from annif.{name}", {r["uri"] for r in rows}, set(map(str, release.live))
        )
        yield compare("headings", held & release.headings, release.headings)
    python = Path(shutil.which("annif")).resolve().with_name("python")
    printed = run(python, "-c", ANNIF_VARIANTS, "data/vocabs/ttl/subjects.dump.gz", cwd=work).stdout
    yield compare("variants", set(map(tuple, json.loads(printed))), release.pairs(SKOS.altLabel))


def try_skosify(release, work):
    said = run("skosify", release.folder / "annif.ttl", "-o", "skosified.ttl", cwd=work).stderr
    if "no label" in said:
        raise MismatchError(said)
    kept = rdflib.Graph().parse(work / "skosified.ttl").subjects(RDF.type, SKOS.Concept)
    yield compare("concepts", set(kept), release.live)
    yield f"{said.count('WARNING')} warning(s)"


def try_jskos_validate(release, work):
    for kind, name, expected in (
        ("concept", "concepts.ndjson", len(release.concepts)),
        ("scheme", "scheme.ndjson", 1),
    ):
        said = run("jskos-validate", "--verbose", kind, release.folder / name, cwd=work).stdout
        if not re.match(r"\s*ok\b", said):
            raise MismatchError(said)
        if (lines := len((release.folder / name).read_bytes().splitlines())) != expected:
            raise MismatchError(f"{name} has {lines} lines, not {expected}")
        yield f"{expected:,} valid {kind}(s)"


def try_gdal(release, work):
    query = (
        "SELECT uri, name, ST_IsValid(geometry) AS valid, ST_MinX(geometry) AS west,"
        " ST_MaxX(geometry) AS east, ST_MinY(geometry) AS south, ST_MaxY(geometry) AS north"
        " FROM places"
    )
    shapes = release.pairs(GEOSPARQL.hasGeometry / GEOSPARQL.asWKT)
    source = release.folder / "places.geojson"
    # A layer with no feature has no column to select.
    selection = ("-dialect", "sqlite", "-sql", query) if shapes else ()
    printed = run("ogr2ogr", "-f", "CSV", "/vsistdout/", source, *selection, cwd=work).stdout
    rows = list(csv.DictReader(io.StringIO(printed)))
    sides = ("west", "east", "south", "north")
    held = {(row["uri"], *(round(float(row[side]), 6) for side in sides)) for row in rows}
    yield compare("places in their bounds", held, {(uri, *bounds(wkt)) for uri, wkt in shapes})
    names = {(row["uri"], row["name"]) for row in rows}
    yield compare("names", names & release.headings, names)
    valid = {row["uri"] for row in rows if row["valid"] == "1"}
    yield compare("valid geometries", valid, {row["uri"] for row in rows})


def bounds(wkt):
    numbers = [round(float(text), 6) for text in re.findall(r"-?[0-9.]+", wkt.partition("(")[2])]
    longitudes, latitudes = numbers[::2], numbers[1::2]
    return min(longitudes), max(longitudes), min(latitudes), max(latitudes)


def try_openrefine(release, work):
    with servers.ours(work, release.folder) as ours, openrefine.running(work) as refine:
        project = refine.create_project(sorted({text for _, text in release.headings}))
        refine.reconcile(project, ours.url + "reconcile")
        refine.add_column(project, ours.url + "reconcile", "uri")
        rows = refine.rows(project)
    matched = {(uri, heading) for heading, uri in rows if uri}
    # The service rightly leaves a choice where two concepts have one heading.
    texts = [text for _, text in release.headings]
    unique = {(uri, text) for uri, text in release.headings if texts.count(text) == 1}
    yield compare("headings matched, and their URIs added", matched, unique)


def main(inputs):
    if missing := [name for name in PROGRAMS if not shutil.which(name)]:
        sys.exit(f"Not on the PATH: {', '.join(missing)}.\n\n{__doc__}")
    os.environ["no_proxy"] = "127.0.0.1"
    status = 0
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        os.environ["RAMEAU_SKOS_CACHE"] = str(work / "cache")
        print(rameau_skos.publish(inputs or rameau_skos.SAMPLE, output=work / "release"))
        release = Release(work / "release")
        for tool, attempt in {
            "Annif": try_annif,
            "Skosify": try_skosify,
            "jskos-validate": try_jskos_validate,
            "GDAL": try_gdal,
            "OpenRefine": try_openrefine,
        }.items():
            try:
                print(f"{tool}: {', '.join(attempt(release, work))}.", flush=True)
            except MismatchError as error:
                print(f"{tool} FAILED: {error}", flush=True)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
