"""`convert` and `publish` lose nothing of anyone's RDF, and always give the same bytes."""

import io
import json
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib.compare import isomorphic

import rameau_skos
import servers
from helpers import SYNTAXES, dump, place

SKOS = "http://www.w3.org/2004/02/skos/core#"
CONCEPT = f"<urn:c> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{SKOS}Concept> .\n"
ODD = (
    CONCEPT
    + r"""
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
<urn:c> skos:prefLabel "Été \"a\" \\ <&>\r\n\u2028"@fr-CA, "Sommer"@de ;
    <https://other.example/ns/a.b-c> ( 1 "two" [ skos:note "three" ] ) ;
    <urn:x:property> "2020-01"^^xsd:gYearMonth, "x"^^<urn:own:type>, "", "1.50"^^xsd:decimal ;
    skos:note [ skos:note "same" ], [ skos:note "same" ], [], _:shared ;
    skos:closeMatch <http://data.bnf.fr/ark:/12148/a.>, <https://other.example/?a=1&b=é>, <skos:x> .
<urn:other> skos:note _:shared .
_:shared skos:note "shared" .
_:one <urn:next> _:two . _:two <urn:next> _:one .
[ a skos:Concept ; skos:prefLabel "Sans URI"@fr ; skos:broader <urn:c> ] .
"""
)


def parsed(data, syntax="turtle"):
    return rdflib.Graph().parse(data=data, format=SYNTAXES[syntax][0])


def canonical(path):
    """Oxigraph reads leniently here, as data.bnf.fr's langStrings need."""
    dataset = pyoxigraph.Dataset(pyoxigraph.parse(path=path, lenient=True))
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return {str(quad).replace(f"^^<{rdflib.RDF.langString}>", "") for quad in dataset}


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_every_triple_is_kept(syntax):
    written = dump(ODD, syntax)
    assert isomorphic(parsed(written, syntax), parsed(ODD))
    assert dump(written) == dump(ODD)


NODES = st.sampled_from(["<urn:c>", "<urn:d>", "_:a", "_:b", "_:c", "_:d", "_:e"])
TRIPLES = st.tuples(NODES, st.sampled_from(["<urn:p>", f"<{SKOS}note>"]), NODES | st.just('"t"'))


@given(st.lists(TRIPLES, max_size=9, unique=True), st.randoms())
def test_the_order_and_the_names_of_blank_nodes_change_nothing(triples, chance):
    lines = [" ".join(triple) + " .\n" for triple in triples]
    written = dump(CONCEPT + "".join(lines))
    assert isomorphic(parsed(written), parsed(CONCEPT + "".join(lines)))
    chance.shuffle(lines)
    renaming = str.maketrans("abcde", "".join(chance.sample("vwxyz", 5)))
    words = " ".join(lines).split(" ")
    renamed = " ".join(w.translate(renaming) if w.startswith("_:") else w for w in words)
    assert dump(CONCEPT + renamed) == written


def test_two_files_do_not_share_their_blank_nodes():
    files = [io.StringIO(f'{CONCEPT}<urn:c> <urn:p> _:a . _:a <urn:p> "{n}" .') for n in (1, 2)]
    assert len(rameau_skos.convert(files).graph()) == 5


def test_what_a_syntax_cannot_write_is_an_error_and_no_file(run):
    Path("in.nt").write_text(CONCEPT + '<urn:c> <https://example.org/1> "a" .')
    result = run("convert", "in.nt", "-o", "out.rdf")
    assert (result.exit_code, "https://example.org/1" in result.stderr) == (3, True)
    assert not Path("out.rdf").exists()


def files_of(release):
    return {path.name: path.read_bytes() for path in Path(release).rglob("*") if path.is_file()}


def test_a_release_of_rdf_is_whole_and_reproducible(run):
    Path("in.ttl").write_text(ODD, "utf-8")
    Path("in.jsonld").write_bytes(dump(ODD, "jsonld"))
    for name in ("in.ttl", "in.jsonld"):
        result = run("publish", name, "-o", name + ".release", "--site", "--fail-on", "never")
        assert (result.exit_code, "1 concept has no URI" in result.stderr) == (0, True)
        assert "Licence Ouverte" not in result.stderr
    files = files_of("in.ttl.release")
    assert files == files_of("in.jsonld.release")
    for suffix, syntax in {
        "ttl": "turtle",
        "nt": "nt",
        "rdf": "rdfxml",
        "jsonld": "jsonld",
    }.items():
        assert isomorphic(parsed(files[f"vocabulary.{suffix}"], syntax), parsed(ODD))


def test_the_confidential_notes_of_an_audit_dump_reach_no_release(run):
    notes = [f"{tag} $a SECRET" for tag in ("601", "611", "621", "623", "909")]
    Path("audit.nt").write_bytes(dump(place(1, "A", *notes, "202 $a PUBLIC"), profile="audit"))
    result = run("publish", "audit.nt", "-o", "release", "--site")
    assert (result.exit_code, "confidential notes" in result.stderr) == (0, True)
    everything = b"".join(files_of("release").values())
    assert (b"SECRET" in everything, b"PUBLIC" in everything) == (False, True)
    assert "SECRET" not in run("convert", "audit.nt").stdout
    assert run("convert", "audit.nt", "--profile", "audit").stdout.count("SECRET") == 5


def test_the_last_output_in_a_folder_of_records_is_not_read_again(run):
    Path("in").mkdir()
    for heading in ("Before", "After"):
        Path("in/places.txt").write_text(place(1, heading))
        result = run("convert", "in", "-o", "in/out.ttl")
    assert (result.exit_code, "passed over" in result.stderr) == (0, True)
    assert "Before" not in Path("in/out.ttl").read_text("utf-8")


def test_a_file_in_a_folder_of_rdf_is_not_written_over(run):
    Path("in").mkdir()
    Path("in/a.nt").write_text(CONCEPT)
    assert run("convert", "in", "-o", "in/a.nt").exit_code == 2


@pytest.mark.parametrize(
    ("name", "concepts", "label"),
    [("rameau-genres.ttl", 663, "Jazz"), ("nwbib-spatial.ttl", 4583, "Rheinland")],
)
def test_real_vocabularies_are_published_and_served(corpus, run, tmp_path, name, concepts, label):
    source = corpus / "skos" / name
    assert run("publish", source, "-o", "r", "--ignore", "related-in-hierarchy").exit_code == 0
    assert json.loads(Path("r/release.json").read_bytes())["counts"]["concepts"] == concepts
    expected = canonical(source)
    for suffix in ("ttl", "nt", "rdf", "jsonld"):
        assert canonical(f"r/vocabulary.{suffix}") == expected
    with servers.ours(tmp_path, "r") as server:
        best = server.get("search", q=label).json()["results"][0]
        assert best["label"] == label
        assert label in server.get(f"concept/{best['id']}", "text/html").text
        assert server.get("sparql", query=f"ASK {{ <{best['uri']}> ?p ?o }}").json()["boolean"]
