"""`diff` lists every triple that differs, under its subject and in words."""

import io
import json
import random
import re
from pathlib import Path

import pytest
import rdflib
from rdflib import DCTERMS, RDF, SKOS, XSD, BNode, Literal, URIRef
from rdflib.compare import isomorphic

import rameau_skos
from helpers import RS, link, place

CASES = Path(__file__).with_name("cases")
EX = rdflib.Namespace("https://example.org/")
SKOSXL = rdflib.Namespace("http://www.w3.org/2008/05/skos-xl#")


def text_of(changes):
    changes.write(stream := io.BytesIO())
    return stream.getvalue().decode()


def test_a_new_domain_is_listed_beside_a_new_heading():
    changes = rameau_skos.diff(CASES / "month1.txt", CASES / "month2.txt")
    assert {kind for kind, count in changes.counts.items() if count} == {"relabelled", "other"}
    assert changes.as_dict()["other"][0]["properties"] == [f"{RS}domain"]
    text = text_of(changes)
    assert text.count('"Brindeville (Aveyron)"@fr') == 1
    assert "    - domain: Geography of France <https://w3id.org/rameau-skos/domain/912>\n" in text
    assert "    + domain: Geography of Europe <https://w3id.org/rameau-skos/domain/914>\n" in text


def test_the_scheme_and_a_collection_are_listed(run):
    assert run("diff", CASES / "multi.ttl", CASES / "multi2.ttl").stdout.splitlines() == [
        "Schemes changed (1)",
        "  Trades <https://example.org/t/s>",
        '    - title: "Crafts"@en',
        '    + title: "Trades"@en',
        "",
        "Collections changed (1)",
        "  Textile crafts <https://example.org/t/g>",
        "    - member: Weaving <https://example.org/t/a>",
        "",
        "Schemes changed: 1. Collections changed: 1. Triples: 1 added, 2 removed.",
    ]


def test_a_notation_is_listed_beside_a_definition(run):
    said = run("diff", CASES / "multi.ttl", CASES / "multi3.ttl", "--lang", "fr").stdout
    values = ['- "Making cloth."@en', '+ "Making fabric."@en']
    values += ['- notation : "A1"', '+ notation : "B7"']
    assert [line.strip() for line in said.splitlines() if line.startswith("    ")] == values


def term(name):
    return BNode(name[2:]) if name.startswith("_:") else URIRef(name)


def listed(changes, side):
    """Read the triples of one side back from the JSON report."""
    changes.write(stream := io.BytesIO(), "json")
    report = json.loads(stream.getvalue())
    assert report == changes.as_dict()
    triples = [
        (
            term(each["subject"]),
            URIRef(each["property"]),
            term(each["uri"])
            if "uri" in each
            else Literal(each["text"], each["language"], each.get("datatype")),
        )
        for subject in report["subjects"]
        for each in subject[side]
    ]
    assert len(triples) == len(set(triples)) == report["triples"][side]
    return set(triples)


def random_triples(chance):
    """Make up a thesaurus with collections, and helper nodes that may be shared or blank."""
    concepts = [EX[f"c{n}"] for n in range(4)]
    helpers = [EX.h1, EX.h2, BNode("one"), BNode("two")]
    owners = [*concepts, EX.scheme, EX.group, EX.other]
    texts = [
        Literal("a", "fr"),
        Literal("b", "en"),
        Literal('c "\n'),
        Literal("d", None, XSD.token),
    ]
    kinds = [
        (owners, [SKOS.prefLabel, SKOS.altLabel, SKOS.notation, SKOS.note, DCTERMS.title], texts),
        (owners, [SKOS.broader, SKOS.narrower, SKOS.member, SKOS.exactMatch, EX.p], owners),
        (concepts, [SKOSXL.prefLabel, RS.equivalent, SKOS.definition], helpers),
        (helpers, [SKOSXL.literalForm, RDF.value], texts),
        (helpers, [RDF.rest], helpers),
        (concepts, [RDF.type], [SKOS.Concept]),
        (concepts, [rdflib.OWL.deprecated, RS.stub], [Literal(True)]),
        ([EX.scheme, EX.group], [RDF.type], [SKOS.ConceptScheme, SKOS.Collection]),
    ]
    picked = chance.choices(kinds, [5, 4, 3, 3, 1, 5, 1, 1], k=45)
    return list(dict.fromkeys(tuple(map(chance.choice, kind)) for kind in picked))


def graph_of(triples):
    graph = rdflib.Graph()
    graph += triples
    return graph


def ground(triples):
    return {triple for triple in triples if BNode not in map(type, triple)}


def assert_the_text_has_them_all(changes, triples):
    text = text_of(changes)
    for subject, _, value in triples:
        # A term of a known vocabulary has a prefix, and a line break is escaped.
        for node in (subject, value):
            assert re.split("[#/]", node)[-1].partition("\n")[0] in text
    assert sum(line.lstrip()[:2] in ("+ ", "- ") for line in text.splitlines()) >= len(triples)


@pytest.mark.parametrize("seed", range(25))
def test_the_listed_triples_are_the_difference_of_any_two_graphs(seed):
    chance = random.Random(seed)
    triples = random_triples(chance)
    old, new = (
        graph_of([(EX.c0, RDF.type, SKOS.Concept), *chance.sample(triples, len(triples) - 4)])
        for _ in "ab"
    )
    changes = rameau_skos.diff(old, new)
    removed, added = listed(changes, "removed"), listed(changes, "added")
    assert (ground(removed), ground(added)) == (ground(old - new), ground(new - old))
    assert_the_text_has_them_all(changes, removed | added)

    # Blank nodes are listed under the names that a dump gives them.
    rameau_skos.convert(old, output=(dump := io.BytesIO()), to="nt").close()
    named = rdflib.Graph().parse(data=dump.getvalue(), format="nt", bnode_context=(names := {}))
    as_dumped = {node: BNode(name) for name, node in names.items()}
    before = {tuple(as_dumped.get(node, node) for node in triple) for triple in named}
    assert (removed <= before, added & before) == (True, set())
    assert isomorphic(graph_of(before - removed | added), new)


FIELDS = [
    *("467 $a Variante", "600 $a Note", "610 $a Atlas", "610 $a Guide", "624 $a 912", "624 $a 914"),
    *("620 $a Somewhere $v LCSH, 2020-01-01", "000 00000d0 am22000002  45  ", "996 $a 90000003"),
    "042 $d E0023000 $e E0023000 $f N0483000 $g N0483000",
    *(link(tag, n, f"Lieu {n}") for tag in ("502", "301") for n in (1, 9)),
]


@pytest.mark.parametrize("seed", range(8))
def test_the_listed_triples_are_the_difference_of_any_two_months(seed):
    chance = random.Random(seed)
    months = [
        "".join(
            place(n, chance.choice([f"Lieu {n}", f"Lieu {n} $g Ain"]), *chance.sample(FIELDS, 3))
            for n in (1, *chance.sample([2, 3, 4], 2))
        )
        for _ in "ab"
    ]
    old, new = (rameau_skos.convert(io.StringIO(month)).graph() for month in months)
    changes = rameau_skos.diff(*map(io.StringIO, months))
    assert (listed(changes, "removed"), listed(changes, "added")) == ({*old - new}, {*new - old})
    assert_the_text_has_them_all(changes, {*old - new, *new - old})


@pytest.mark.parametrize("format", ["text", "json", "sparql"])
def test_no_confidential_note_is_listed(run, format):
    Path("new.txt").write_text(place(1, "B", "601 $a SECRET", "909 $a SECRET"))
    audit = rameau_skos.convert("new.txt", output="audit.ttl", profile="audit")
    assert "SECRET" in Path("audit.ttl").read_text("utf-8")
    for new in ("new.txt", "audit.ttl", audit):
        rameau_skos.diff(
            io.StringIO(place(1, "A")), new, output=(out := io.BytesIO()), format=format
        )
        assert (b'"B"' in out.getvalue(), b"SECRET" in out.getvalue()) == (True, False)
