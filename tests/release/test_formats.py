import gzip
import shutil
from pathlib import Path

import pytest
import rdflib
from rdflib import DCAT

import rameau_skos
from rameau_skos import SAMPLE

DUMPS = ["ttl", "nt", "rdf", "jsonld", "ttl.gz", "nt.gz", "rdf.gz", "jsonld.gz"]
EXPORTS = {
    "jskos": {"concepts.ndjson", "scheme.ndjson"},
    "annif": {"annif.csv", "annif.ttl"},
}
ALWAYS = {"SHA256SUMS", "findings.json", "release.json"}
ALWAYS |= {f"{name}.ttl" for name in ("ontology", "shapes", "skosmos", "void")}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole") / "release"
    return rameau_skos.publish(SAMPLE, output=folder, version="1", cache=False).path


def names(folder):
    return {path.name for path in Path(folder).iterdir()}


@pytest.mark.parametrize("dump", DUMPS)
def test_a_release_with_one_dump_opens_as_the_whole_one(whole, tmp_path, dump):
    one, name = tmp_path / "one", f"vocabulary.{dump}"
    release = rameau_skos.publish(SAMPLE, output=one, formats=dump, version="1", cache=False)
    assert names(one) == ALWAYS | {name}
    assert (one / name).read_bytes() == (whole / name).read_bytes()
    assert release.manifest["format_version"] == (1 if dump == "nt" else 2)
    described = rdflib.Graph().parse(one / "void.ttl")
    assert [Path(url).name for url in described.objects(None, DCAT.downloadURL)] == [name]

    packed = shutil.make_archive(tmp_path / "packed", "zip", one)
    for source in (one, packed):
        rameau_skos.convert(source, output=tmp_path / "again.nt").close()
        lines = [(each).read_bytes() for each in (tmp_path / "again.nt", whole / "vocabulary.nt")]
        assert sorted(lines[0].splitlines()) == sorted(lines[1].splitlines())
    later = rameau_skos.publish(SAMPLE, output=one, previous=one, version="2", cache=False)
    assert str(later.changes) == str(rameau_skos.diff(whole, whole, cache=False))


@pytest.mark.parametrize("export", EXPORTS)
def test_a_choice_with_no_dump_gets_one_and_says_so(whole, tmp_path, export):
    release = rameau_skos.publish(SAMPLE, output=tmp_path / "r", formats=[export], version="1")
    assert names(release) == ALWAYS | EXPORTS[export] | {"vocabulary.ttl.gz"}
    assert "vocabulary.ttl.gz is written too" in release.notes[0]
    for name in EXPORTS[export]:
        assert (release.path / name).read_bytes() == (whole / name).read_bytes()


def test_the_site_and_skosmos_name_only_dumps_that_exist(tmp_path):
    options = {"formats": "rdf, NT.gz,nt", "site": True, "base_url": "https://example.org/v"}
    folder = rameau_skos.publish(SAMPLE, output=tmp_path / "r", **options).path
    assert names(folder / "site/downloads") == {"vocabulary.rdf", "vocabulary.nt.gz"}
    assert (folder / "site/fr/index.html").read_text("utf-8").count("downloads/") == 2
    assert "<https://example.org/v/vocabulary.nt>" in (folder / "skosmos.ttl").read_text("utf-8")


def test_a_spoilt_dump_is_refused_whatever_its_form(tmp_path):
    folder = rameau_skos.publish(SAMPLE, output=tmp_path / "r", formats="ttl.gz").path
    (folder / "vocabulary.ttl.gz").write_bytes(gzip.compress(b"<a:a> <a:b> <a:c> ."))
    with pytest.raises(rameau_skos.InputError, match=r"vocabulary\.ttl\.gz has changed"):
        rameau_skos.load(folder)


def test_a_release_with_no_jskos_still_guards_its_uris(tmp_path):
    folder = rameau_skos.publish(SAMPLE, output=tmp_path / "r", formats="ttl.gz").path
    few = tmp_path / "few.txt"
    few.write_text("001 FRBNF900000016\n167 $w....b.....$a Aube\n", "utf-8")
    with pytest.raises(rameau_skos.RefusedError, match="41 concepts that"):
        rameau_skos.publish(few, output=folder)


def test_the_flag_and_the_setting(run):
    assert run("publish", "--sample", "-o", "a", "--formats", "ttl,annif").exit_code == 0
    assert names("a") == ALWAYS | EXPORTS["annif"] | {"vocabulary.ttl"}
    Path("rameau-skos.toml").write_text('[publish]\nformats = ["nt.gz"]\n', "utf-8")
    assert run("publish", "--sample", "-o", "b").exit_code == 0
    assert names("b") == ALWAYS | {"vocabulary.nt.gz"}
    wrong = run("publish", "--sample", "-o", "c", "--formats", "turtle")
    assert (wrong.exit_code, "ttl.gz" in wrong.stderr, Path("c").exists()) == (2, True, False)
