"""Fuzzes a reader, and all that follows it up to a dump that must parse. Needs atheris.

python tests/fuzz.py READER -max_total_time=180

READER is a key of SEEDS.
"""

import bz2
import gzip
import lzma
import sys
import tempfile
from pathlib import Path

import atheris
import pyoxigraph

with atheris.instrument_imports(include=["rameau_skos"]):
    import rameau_skos._api.converting
    import rameau_skos._marc.carriers.text_records
    import rameau_skos._marc.carriers.xml_envelope

    # The readers are imported on first use, which would be too late to watch them.
    import rameau_skos._rdf.reading
    import rameau_skos._rdf.tolerant_xml
    from rameau_skos._marc.carriers import iso5426

import helpers

BLOCKS = rameau_skos.SAMPLE.read_text("utf-8").strip().split("\n\n")[1:]
OTHERS = [
    helpers.unimarc(1, "Évreux (Eure)$z1900-1945", "515 ## $5g$390000002$aEure", "810 ## $aSource"),
    helpers.marc21("sh85000001", "Évreux (France)$y1900", "551 ## $wg$aEure", "034 ## $dE0010000"),
]
RECORDS = helpers.to_pymarc(helpers.place(1, "Évreux $g Eure", helpers.link("502", 2, "Eure")) * 2)
CASES = Path(__file__).parent / "marc/cases"
ARCHIVE = (CASES / "alma-publish.tar.gz").read_bytes()
SEEDS = {
    "iso2709": [helpers.as_iso2709(RECORDS)],
    "iso5426": [helpers.as_iso2709(RECORDS, iso5426.encode)],
    "text": [text.encode() for text in BLOCKS + OTHERS],
    "marcmaker": [helpers.as_marcmaker(RECORDS), b"=001  1\n=167  \\\\$a{acute}e{U+00E9}{dollar}"],
    "xml": [helpers.as_xml(RECORDS)],
    "json": [helpers.as_json(RECORDS)],
    "catmandu": [helpers.as_catmandu(RECORDS)],
    "aleph": [helpers.as_aleph(RECORDS)],
    "turbomarc": [helpers.as_turbomarc(RECORDS)],
    "pmb": [helpers.as_pmb(RECORDS)],
    "yaz": [helpers.as_yaz_lines(RECORDS)],
    "displays": [path.read_bytes() for path in CASES.glob("*.txt")],
    "archives": [
        ARCHIVE,
        gzip.decompress(ARCHIVE),
        bz2.compress(BLOCKS[0].encode()),
        lzma.compress(BLOCKS[0].encode()),
    ],
    "rdfxml": [path.read_bytes() for path in (*CASES.glob("*.rdf"), *CASES.glob("*.owl"))],
}
READER = sys.argv.pop(1)
OPTIONS = {"carrier": "iso2709", "encoding": READER} if READER == "iso5426" else {}


def convert(data):
    try:
        dump = helpers.dump(data, profile="audit", uri_template="https://e.org/{id}", **OPTIONS)
    except rameau_skos.RameauSkosError:
        return
    assert list(pyoxigraph.parse(dump, pyoxigraph.RdfFormat.N_TRIPLES))


with tempfile.TemporaryDirectory() as folder:
    for rank, seed in enumerate(SEEDS[READER]):
        Path(folder, str(rank)).write_bytes(seed)
    atheris.Setup([*sys.argv, folder], convert)
    atheris.Fuzz()
