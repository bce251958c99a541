import csv
import gzip
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
from rdflib import DCAT, DCTERMS, OWL, RDF, SKOS, VOID, Literal

import generate
import rameau_skos
from helpers import RS, as_xml, check, graph, link, place, to_pymarc, uri
from rameau_skos import SAMPLE
from rameau_skos._rdf.terms import GEO
from rameau_skos._release import exports

BOX = "042 $d W0050000 $e E0090000 $f N0510000 $g N0410000"
POINT = "042 $d E0023000 $e E0023000 $f N0483000 $g N0483000"
FILLER = "".join(place(n, f"Lieu {n}") for n in range(100, 140))


@pytest.fixture
def publish(run):
    def publish(text, folder, *arguments):
        Path("in.txt").write_text(text, "utf-8")
        return run("publish", "in.txt", "-o", folder, *arguments)

    return publish


def files(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def released(folder):
    return rdflib.Graph().parse(Path(folder, "vocabulary.nt"))


def content(folder, name):
    return json.loads(Path(folder, name).read_bytes())


def test_the_dumps_hold_the_converted_graph_and_the_checksums_hold(run):
    assert run("publish", "--sample", "-o", "out").exit_code == 0
    found = files("out")
    for suffix in ("ttl", "nt", "rdf", "jsonld"):
        assert set(rdflib.Graph().parse(f"out/vocabulary.{suffix}")) == set(graph(SAMPLE))
        assert gzip.decompress(found[f"vocabulary.{suffix}.gz"]) == found[f"vocabulary.{suffix}"]
    sums = found.pop("SHA256SUMS").decode().splitlines()
    assert sorted(sums) == sorted(
        f"{hashlib.sha256(data).hexdigest()}  {name}" for name, data in found.items()
    )
    assert check(Path("out")).checked["concepts"] == 41


def test_the_same_records_give_the_same_bytes(publish, run):
    text = place(1, "A", link("502", 2, "B"), "000 c0 am22 2") + place(3, "C", "000 c0 am22 2")
    publish(text, "one")
    Path("other.xml").write_bytes(as_xml(to_pymarc(text)[::-1]))
    os.utime("other.xml", (0, 0))
    run("publish", "other.xml", "-o", "two")
    assert files("one") == files("two")


def test_exports(publish):
    publish(
        place(1, "=A, B", POINT, link("502", 9, "Stub"))
        + place(2, "C", BOX)
        + place(3, "D", "000 d0 am22 2"),
        "out",
    )
    with Path("out/annif.csv").open(encoding="utf-8") as file:
        assert [(row["uri"], row["label_fr"]) for row in csv.DictReader(file)] == [
            (str(uri(1)), "'=A, B"),
            (str(uri(2)), "C"),
        ]
    assert [feature["geometry"] for feature in content("out", "places.geojson")["features"]] == [
        {"type": "Point", "coordinates": [2.5, 48.5]},
        {"type": "Polygon", "coordinates": [[[-5, 41], [9, 41], [9, 51], [-5, 51], [-5, 41]]]},
    ]
    first, _, deleted, stub = map(json.loads, files("out")["concepts.ndjson"].splitlines())
    assert (first["prefLabel"], first["broader"]) == ({"fr": "=A, B"}, [{"uri": str(uri(9))}])
    assert (deleted["deprecated"], stub["_stub"]) == (True, True)


def test_the_description(publish):
    publish(place(1, "A"), "one", "--version", "1.0")
    publish(
        place(1, "A"),
        "two",
        "--previous",
        "one",
        "--retrieved",
        "2026-12-01",
        "--base-url",
        "https://example.org/v",
    )
    g = rdflib.Graph().parse("two/void.ttl")
    [dataset] = g.subjects(RDF.type, VOID.Dataset)
    version, previous = (rdflib.URIRef(f"{DCAT}{name}") for name in ("version", "previousVersion"))
    assert g.value(dataset, VOID.triples).value == len(released("two"))
    assert (g.value(dataset, version), g.value(dataset, previous / version)) == (
        Literal("2026-12-01"),
        Literal("1.0"),
    )
    assert all(
        words in g.value(dataset, DCTERMS.rights) for words in ("nationale de France", "2026-12-01")
    )
    assert "etalab" in g.value(dataset, DCTERMS.license)
    for url in g.objects(None, DCAT.downloadURL):
        assert url.removeprefix("https://example.org/v/") in files("two")
    skosmos = rdflib.Graph().parse("two/skosmos.ttl")
    assert list(skosmos.objects(None, VOID.uriSpace)) == [Literal("http://data.bnf.fr/ark:/12148/")]


def test_nothing_confidential_is_in_any_file(publish):
    Path("own.ttl").write_text(
        f"@prefix sh: <http://www.w3.org/ns/shacl#> . <urn:s> sh:targetClass <{RS}PlaceAuthority> ;"
        f" sh:path ( <{RS}divergenceNote> <{RS}text> ) ; sh:in () ."
    )
    Path("rameau-skos.toml").write_text(
        '[convert]\nprofile = "audit"\n[validate]\nshapes = ["own.ttl"]'
    )
    notes = [f"{tag} $a SECRET" for tag in ("601", "611", "621", "623", "909")]
    publish(place(1, "A"), "one")
    assert publish(place(1, "A", *notes), "two", "--previous", "one").exit_code == 0
    assert "s" in content("two", "release.json")["validation"]["by_rule"]
    assert [name for name, data in files("two").items() if b"SECRET" in data] == []


@pytest.mark.parametrize("case", ["records", "own shapes", "records and RDF"])
def test_checking_while_writing_changes_neither_findings_nor_dump(tmp_path, case):
    # Enough for several batches of records and of stubs.
    sources = [generate.write(900 if case == "records" else 120, tmp_path / "places.xml"), SAMPLE]
    shapes = []
    if case == "own shapes":
        shapes = [tmp_path / "own.ttl"]
        shapes[0].write_text(
            "@prefix sh: <http://www.w3.org/ns/shacl#> ."
            f"<urn:term> sh:targetClass <{RS}Domain> ; sh:in () ."
            f"<urn:part> sh:targetClass <{RS}InversionElement> ; sh:in () ."
        )
    if case == "records and RDF":
        sources.append(tmp_path / "more.ttl")
        sources[-1].write_text(
            f"<urn:a> a <urn:K> . <urn:K> <{rdflib.RDFS.subClassOf}> <{SKOS.Concept}> ."
        )
    folder = tmp_path / "out"
    options = {"shapes": shapes, "fail_on": "never", "jobs": 2}
    release = rameau_skos.publish(sources, output=folder, cache=False, **options)
    assert release.report.as_dict() == check(sources, **options).as_dict()
    rules = {finding.rule for finding in release.report.findings}
    assert len(rules) > 4
    assert ({"term", "part"} <= rules) == bool(shapes)
    rameau_skos.convert(sources, output=tmp_path / "converted.nt")
    assert (folder / "vocabulary.nt").read_bytes() == (tmp_path / "converted.nt").read_bytes()


LOOP = place(1, "A", link("502", 1, "A"))


def test_only_a_broken_graph_stops_a_release_unless_asked(publish):
    assert publish(place(1, "A"), "out").exit_code == 0
    assert content("out", "release.json")["validation"]["by_rule"]["domain-missing"] == 1
    before = files("out")
    for text, arguments, rule in (
        (LOOP, [], "self-link"),
        (place(2, "B"), ["--fail-on", "violation"], "domain-missing"),
    ):
        result = publish(text, "out", *arguments)
        assert (result.exit_code, rule in result.stderr, "--ignore" in result.stderr) == (
            1,
            True,
            True,
        )
        assert files("out") == before
        assert list(Path().glob(".*")) == []


@pytest.mark.parametrize(
    ("arguments", "key", "value"),
    [
        (["--ignore", "self-link"], "ignored", ["self-link"]),
        (["--fail-on", "never"], "skos_violations_let_through", 1),
        (["--baseline", "base.json"], "skos_violations_let_through", 1),
    ],
)
def test_a_lifted_stop_is_said_and_recorded(publish, arguments, key, value):
    check(LOOP).write_baseline("base.json")
    result = publish(LOOP, "out", *arguments)
    assert (result.exit_code, "eased" in result.stderr) == (0, True)
    assert content("out", "release.json")["validation"][key] == value


def test_damage_stops_a_release_unless_forced(publish):
    text = place(1, "A") + place(2, "B", "6O0 $a x")
    assert (publish(text, "out").exit_code, Path("out").exists()) == (1, False)
    assert publish(text, "out", "--force").exit_code == 1
    assert content("out", "release.json")["counts"]["damaged"] == 1


def test_a_uri_never_dies(publish):
    publish(
        FILLER
        + place(1, "Gone", link("502", 9, "Stub"))
        + place(2, "Absorbed")
        + place(3, "Linked")
        + place(4, "D"),
        "r1",
    )
    publish(
        FILLER + place(4, "D", "996 $a 90000002", link("301", 3, "Linked")),
        "r2",
        "--previous",
        "r1",
    )
    changes = content("r2", "changes.json")
    assert {
        kind: [entry["label"] for entry in changes[kind]]
        for kind in changes["counts"]
        if changes[kind]
    } == {
        "withdrawn": ["Gone"],
        "merged": ["Absorbed"],
        "became_stub": ["Linked"],
        "related": ["D"],
        "stubs": ["Stub"],
        # With no hierarchy left, they have all become top concepts.
        "other": [f"Lieu {n}" for n in range(100, 140)],
    }
    assert set(released("r2").subjects(OWL.deprecated)) == {uri(1), uri(2)}
    assert content("r2", "release.json")["counts"]["lost"] == 2

    # In place, and with no word of the merger or the link any more.
    assert publish(FILLER + place(4, "D"), "r2", "--previous", "r2").exit_code == 0
    g = released("r2")
    assert set(g.subjects(OWL.deprecated)) == {uri(1), uri(2), uri(3)}
    assert (g.value(uri(2), DCTERMS.isReplacedBy), g.value(uri(1), SKOS.prefLabel)) == (
        uri(4),
        Literal("Gone", "fr"),
    )
    assert (uri(9), None, None) not in g
    assert content("r2", "release.json")["version"] == "2011-06-27.3"
    assert check(Path("r2")).findings == ()

    publish(FILLER + place(4, "D") + place(1, "Back"), "r3", "--previous", "r2")
    assert set(released("r3").subjects(OWL.deprecated)) == {uri(2), uri(3)}


def test_a_cut_off_input_is_refused_unless_forced(publish):
    publish(FILLER, "r1")
    result = publish(place(100, "Lieu 100"), "r2", "--previous", "r1")
    assert (result.exit_code, "39 of" in result.stderr, Path("r2").exists()) == (1, True, False)
    assert publish(place(100, "Lieu 100"), "r2", "--previous", "r1", "--force").exit_code == 0


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_run_leaves_the_folder_as_it_was(publish, monkeypatch, error):
    def fail(*_):
        raise error

    publish(place(1, "A"), "out")
    before = files("out")
    monkeypatch.setattr(exports.Exports, "write", fail)
    assert publish(place(1, "A") + place(2, "B"), "out").exit_code in (3, 130)
    assert (files("out"), sorted(os.listdir())) == (before, ["in.txt", "out"])  # noqa: PTH208


def test_a_killed_run_leaves_the_folder_as_it_was_and_the_next_one_tidies_up(publish):
    publish(place(1, "A"), "out")
    before = files("out")
    killed = (
        "import os; from rameau_skos import _cli; from rameau_skos._release import exports;"
        "exports.Exports.write = lambda *_: os._exit(9); _cli.main()"
    )
    command = [sys.executable, "-c", killed, "publish", "--sample", "-o", "out", "--force"]
    assert subprocess.run(command).returncode == 9
    assert (files("out"), len(list(Path().glob(".*.part")))) == (before, 1)
    publish(place(1, "A") + place(2, "B"), "out")
    assert sorted(path.name for path in Path().iterdir()) == ["in.txt", "out"]


def test_the_folder_is_replaced_where_the_system_cannot_exchange(publish, monkeypatch):
    publish(place(1, "A"), "out")
    monkeypatch.setattr("rameau_skos._release.replacement._EXCHANGE", -1)
    publish(place(1, "A") + place(2, "B"), "out")
    assert (uri(2), None, None) in released("out")
    assert sorted(path.name for path in Path().iterdir()) == ["in.txt", "out"]


def test_other_files_are_never_cleared(publish):
    publish(place(1, "A"), "out")
    Path("out/.htaccess").write_text("mine")
    for folder in ("out", ".", "in.txt"):
        assert publish(place(1, "A"), folder).exit_code == 2
    assert Path("out/.htaccess").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("vocabulary.nt", '"A"', '"B"', "has changed"),
        ("release.json", 'version": 1', 'version": 3', "Upgrade"),
    ],
)
def test_an_altered_or_later_release_is_refused(publish, name, old, new, said):
    publish(place(1, "A"), "r1")
    path = Path("r1", name)
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    result = publish(place(1, "A"), "r2", "--previous", "r1")
    assert (result.exit_code, said in result.stderr) == (3, True)


OLD = place(1, "A", "467 $w....barus.$a Staryj", '600 $a Dit "vieux"', link("502", 8, "H")) + place(
    2, "B"
)
NEW = place(1, "A2", "467 $a Neuf", "600 $a Un \\u0041 }", link("502", 9, "I")) + place(3, "C")


def test_diff(run):
    Path("old").write_text(OLD, "utf-8")
    Path("new").write_text(NEW, "utf-8")
    lines = run("diff", "old", "new").stdout.splitlines()
    assert [line for line in lines if line.endswith("(1)")] == [
        f"{title} (1)"
        for title in (
            "Added",
            "Withdrawn",
            "Relabelled",
            "Moved",
            "Variants changed",
            "Notes changed",
            "Schemes changed",
        )
    ]
    assert {'    - "Staryj"@ru-Latn', f"    + I <{uri(9)}>"} <= set(lines)


@pytest.mark.parametrize("name", [None, "urn:graph"])
def test_the_update_turns_the_old_graph_into_the_new(run, name):
    stores = []
    for side, text in (("old", OLD), ("new", NEW)):
        run("convert", "-", "-o", f"{side}.nt", stdin=text.encode())
        stores.append(pyoxigraph.Store())
        stores[-1].load(path=f"{side}.nt", to_graph=name and pyoxigraph.NamedNode(name))
    update = run(
        "diff", "old.nt", "new.nt", "--format", "sparql", *(["--graph", name] if name else [])
    )
    stores[0].update(update.stdout)
    assert set(stores[0]) == set(stores[1])


@pytest.mark.parametrize("name", ["dump.ttl", "dump.rdf", "dump.jsonld"])
def test_records_and_their_dump_do_not_differ(run, name):
    run("convert", "--sample", "-o", name)
    changes = json.loads(run("diff", SAMPLE, name, "--format", "json").stdout)
    assert changes["triples"] == {"added": 0, "removed": 0}


def test_real_records_and_their_dump_do_not_differ(run, corpus):
    for records in (SAMPLE, corpus / "unimarc/idref-places.xml"):
        run("convert", records, "-o", "dump.ttl")
        said = run("diff", records, "dump.ttl").stdout
        assert said == "No concept changed. Triples: 0 added, 0 removed.\n"


def test_a_release_is_not_replaced_by_one_that_drops_its_uris(run):
    Path("few.txt").write_text(place(1, "A"))
    run("publish", "--sample", "-o", "out")
    assert run("publish", "--sample", "-o", "out").exit_code == 0
    refused = run("publish", "few.txt", "-o", "out")
    assert (refused.exit_code, "41 concepts that" in refused.stderr) == (1, True)
    assert run("publish", "few.txt", "-o", "out", "--force").exit_code == 0


@pytest.mark.parametrize("packing", ["zip", "gztar"])
def test_a_packed_release_is_checked_and_read_once(run, packing):
    def ask(source):
        return run("query", source, "--named", "statistics", "--format", "csv")

    run("publish", "--sample", "-o", "out")
    packed = ask(shutil.make_archive("out", packing, ".", "out"))
    assert (packed.exit_code, packed.stdout) == (0, ask("out").stdout)
    Path("out/vocabulary.nt").write_text("")
    spoilt = ask(shutil.make_archive("spoilt", packing, "out"))
    assert (spoilt.exit_code, "vocabulary.nt has changed" in spoilt.stderr) == (3, True)


@pytest.mark.parametrize("left", [None, b"", b"<http://data.bn", b"<a:a> <a:b> <a:c> .\n"])
def test_a_damaged_release_is_replaced_only_by_force(publish, left):
    assert publish(place(1, "Aube") + place(2, "Brie"), "out").exit_code == 0
    listed = Path("out/vocabulary.nt")
    listed.unlink()
    if left is not None:
        listed.write_bytes(left)
    before = files("out")
    result = publish(place(1, "Aube"), "out")
    assert (result.exit_code, "vocabulary.nt" in result.stderr) == (1, True)
    assert files("out") == before
    assert publish(place(1, "Aube"), "out", "--force").exit_code == 0


@pytest.mark.parametrize("has_coordinates", [True, False])
def test_the_site_offers_a_map_only_of_something(run, has_coordinates):
    text = "<urn:a> a <http://www.w3.org/2004/02/skos/core#Concept> ; "
    text += '<http://www.w3.org/2004/02/skos/core#prefLabel> "A"@fr'
    if has_coordinates:
        text += f" ; <{GEO}lat> 1 ; <{GEO}long> 2"
    Path("a.ttl").write_text(f"{text} .")
    run("publish", "a.ttl", "-o", "release", "--site", "--fail-on", "never")
    home = Path("release/site/en/index.html").read_text("utf-8")
    assert ("map.html" in home) == has_coordinates
