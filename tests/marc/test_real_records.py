import random
import re
import unicodedata

import pyshacl
import pytest
from lxml import etree
from rdflib import RDF, SKOS

from helpers import (
    RS,
    as_iso2709,
    as_xml,
    assert_one_graph_in_every_syntax,
    dump,
    graph,
    texts,
    to_pymarc,
    vocabulary,
)
from rameau_skos import InputError
from rameau_skos._marc.carriers import iso5426
from rameau_skos._model.identifiers import ark

FILES = [
    ("memento/records.txt", False),
    ("intermarc/authorities-iso5426.mrc", False),
    ("intermarc/authorities-iso5426.mrc", True),
    ("intermarc/sru-topics-first-page.xml", True),
]


def test_the_mementos_graph(corpus):
    g = graph(corpus / "memento/records.txt")
    stubs = set(g.subjects(RS.stub))
    assert (len(set(g.subjects(RDF.type, SKOS.Concept)) - stubs), len(stubs)) == (38, 75)
    edges = [
        len(list(g.subject_objects(SKOS[name]))) for name in ("broader", "narrower", "related")
    ]
    assert edges == [77, 77, 6]


def test_the_memento_gives_the_same_bytes_however_it_comes(corpus):
    path = corpus / "memento/records.txt"
    records = to_pymarc(path.read_text("utf-8"))
    random.Random(1).shuffle(records)
    for source in (corpus / "memento/records-as-pasted.txt", as_xml(records), as_iso2709(records)):
        assert dump(source, "turtle") == dump(path, "turtle")


def test_the_bnfs_iso5426_sample(corpus):
    converted = vocabulary(corpus / "intermarc/authorities-iso5426.mrc", stubs=False)
    assert texts(converted.graph(), None, SKOS.prefLabel) == [
        "Bretagne (France)",
        "Chanderi (Guna, Inde)",
        "Iran -- 550-330 av. J.-C. (Achéménides)",
        "Loire, Vallée de la (France)",
        "Rome (Italie) -- Palazzo Pallavicini-Rospigliosi",
    ]
    assert list(converted.summary.skipped.values()) == [30, 8, 7, 2]
    assert not converted.summary.notices


def test_a_real_sru_page(corpus):
    converted = vocabulary(corpus / "intermarc/sru-topics-first-page.xml", topics=True)
    matches = converted.graph().subject_objects(SKOS.closeMatch)
    assert converted.summary.concepts == 30
    assert len({concept for concept, match in matches if "id.loc.gov" in match}) == 25


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("intermarc/bibliographic-iso5426.mrc", "568 skipped: a bibliographic record$"),
        ("unimarc/bibliographic-iso5426.mrc", "258 skipped: a bibliographic record$"),
        ("unimarc/sudoc-bibliographic.xml", "22 skipped: a bibliographic record$"),
        ("unimarc/sru-failed-records.xml", "(?s)47 skipped.*record 21: .*erreur de traitement"),
        ("intermarc/sru-diagnostic.xml", "non supportée"),
        ("intermarc/sru-last-page.xml", "a person"),
    ],
)
def test_real_files_with_nothing_to_convert(corpus, name, said):
    with pytest.raises(InputError, match=said):
        vocabulary(corpus / name)


def test_every_ark_is_reproduced_from_its_number(corpus):
    arks = (corpus / "intermarc/place-arks.txt").read_text().split()
    assert len(arks) == 64726
    assert [line for line in arks if ark(line[-9:-1]) != line] == []


@pytest.mark.parametrize("profile", ["skos", "full"])
@pytest.mark.parametrize(("name", "topics"), FILES)
def test_skohub_accepts_the_dump(corpus, name, topics, profile):
    data = graph(corpus / name, topics=topics, profile=profile)
    conforms, _, report = pyshacl.validate(data, shacl_graph=str(corpus / "skos/skohub.shacl.ttl"))
    assert conforms, report


@pytest.mark.parametrize(("name", "topics"), FILES)
def test_real_records_are_one_graph_in_every_syntax(corpus, name, topics):
    assert_one_graph_in_every_syntax(corpus / name, topics=topics)


def test_no_confidential_note_of_the_memento_is_published(corpus):
    path = corpus / "memento/records.txt"
    notes = set(re.findall(r"(?m)^(?:611|623) \$a ([^$\n]*[^$\s])", path.read_text("utf-8")))
    public, audit = dump(path).decode(), dump(path, profile="audit").decode()
    assert len(notes) > 10
    assert {(note in public, note in audit) for note in notes} == {(False, True)}


def test_iso5426_agrees_with_the_table_of_yaz(corpus):
    codes = etree.parse(corpus / "iso5426-table.xml").iter("code")
    table = {int(code.findtext("marc"), 16): code.findtext("ucs") for code in codes}
    for byte, ucs in table.items():
        if byte > 0x7F and ucs:
            character = chr(int(ucs, 16))
            expected = "a" + character if unicodedata.combining(character) else character + "a"
            assert iso5426.decode(bytes([byte]) + b"a") == expected
    for byte in set(range(0x80, 0x100)) - set(table):
        with pytest.raises(UnicodeDecodeError):
            iso5426.decode(bytes([byte]))
