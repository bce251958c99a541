from collections import Counter

import pytest
import rdflib
from lxml import etree
from rdflib import DCTERMS, RDF, SKOS, URIRef

from helpers import MADS, RS, graph, marc21, place, texts, unimarc, uri, vocabulary
from rameau_skos import InputError
from rameau_skos._model.identifiers import ark

LCSH = rdflib.Namespace("http://id.loc.gov/authorities/subjects/")
SUBJECTS = "unimarc/bnf-subjects.xml"


@pytest.mark.parametrize(
    ("record", "label", "head_type"),
    [
        (place(1, "Lupin $m Arsène", tag="160"), "Lupin, Arsène", "PersonalName"),
        (place(1, "France $b Armée $x Vie", tag="161"), "France. Armée -- Vie", "CorporateName"),
        *((place(1, "Bible", tag=str(tag)), "Bible", "Title") for tag in range(162, 166)),
        (place(1, "Danse", tag="166"), "Danse", "Topic"),
        (place(1, "Moyen âge", tag="168"), "Moyen âge", "Temporal"),
        (unimarc(1, "Danse", tag="250"), "Danse", "Topic"),
        (unimarc(1, "19e siècle", tag="250"), "19e siècle", "Temporal"),
        (unimarc(1, "Fados", tag="280"), "Fados", "GenreForm"),
        (unimarc(1, "Hugo$bVictor$xAmis", tag="200"), "Hugo, Victor -- Amis", "PersonalName"),
        (unimarc(1, "Morgane", "152 ## $brameau", tag="200"), "Morgane", "PersonalName"),
        (unimarc(1, "Unesco$yMali", tag="210"), "Unesco -- Mali", "CorporateName"),
        (unimarc(1, "Bible$jAtlas", tag="230"), "Bible -- Atlas", "Title"),
        (marc21("sh85000001", "1900-1999", tag="148"), "1900-1999", "Temporal"),
        (marc21("sh85000001", "Dance", tag="150"), "Dance", "Topic"),
        (marc21("sh85000001", "Atlases", tag="155"), "Atlases", "GenreForm"),
    ],
)
def test_each_kind_has_its_mads_type_and_waits_for_topics(record, label, head_type):
    g = graph(record, topics=True)
    [concept] = g.subjects(RDF.type, SKOS.Concept)
    assert texts(g, concept, SKOS.prefLabel) == [label]
    assert g.value(concept, RS.headType) == MADS[head_type]
    assert (concept, RDF.type, MADS["ComplexSubject" if "--" in label else head_type]) in g
    with pytest.raises(InputError, match="--topics"):
        vocabulary(record)


def test_a_person_with_no_subdivision_is_no_subject():
    with pytest.raises(InputError, match="a person"):
        vocabulary(unimarc(1, "Hugo$bVictor", tag="200"), topics=True)


def test_a_link_by_heading_goes_to_the_namesake_of_its_own_kind():
    g = graph(
        marc21("sh85000001", "Maps", "555 $wg$aAtlases", "548 $a1900-1999", tag="150")
        + marc21("sh85000002", "Atlases", tag="150")
        + marc21("sh85000003", "Atlases", tag="155")
        + marc21("sh85000004", "1900-1999", tag="148"),
        topics=True,
    )
    assert list(g.objects(LCSH.sh85000001, SKOS.broader)) == [LCSH.sh85000003]
    assert list(g.objects(LCSH.sh85000001, SKOS.related)) == [LCSH.sh85000004]


def test_an_event_that_the_bnf_cuts_at_its_date_is_joined_again():
    g = graph(unimarc(1, "Guerre mondiale$x1914-1918) -- Chansons", tag="250"), topics=True)
    assert texts(g, uri(1), SKOS.prefLabel) == ["Guerre mondiale (1914-1918) -- Chansons"]


def test_labels_and_subsets_are_those_of_data_bnf(corpus):
    theirs = rdflib.Graph().parse(corpus / "skos/databnf-five-concepts.rdf")
    headings = {
        "12037014": ("166", "Figurines de plomb minoennes"),
        "12041850": ("166", "Châteaux $y Canada"),
        "12044923": ("168", "+*-0200......--0101......+:2e siècle av. J.-C.:"),
        "12037724": ("167", "Halland $g Suède"),
    }
    for digits, (tag, heading) in headings.items():
        ours = graph(f"001 {digits}\n{tag} $a {heading}\n", topics=True)
        concept = URIRef(f"http://data.bnf.fr/{ark(digits)}")
        for predicate in (SKOS.prefLabel, DCTERMS.isPartOf):
            assert set(ours.objects(concept, predicate)) == set(theirs.objects(concept, predicate))


def test_the_bnfs_topics_and_genres_convert_with_all_their_links(corpus):
    inverse = {SKOS.broader: SKOS.narrower, SKOS.narrower: SKOS.broader, SKOS.related: SKOS.related}
    relations = {"g": SKOS.broader, "h": SKOS.narrower, "z": SKOS.related}
    links = set()
    for field in etree.parse(corpus / SUBJECTS).iterfind(".//{*}datafield"):
        if field.get("tag").startswith("5"):
            own = field.getparent().findtext("{*}controlfield[@tag='001']")[5:13]
            target, code = (field.findtext(f"{{*}}subfield[@code='{each}']") for each in "35")
            links |= {(own, relations[code], target), (target, inverse[relations[code]], own)}
    g = graph(corpus / SUBJECTS, topics=True)
    edges = (triple for relation in inverse for triple in g.triples((None, relation, None)))
    assert {(s[-9:-1], relation, o[-9:-1]) for s, relation, o in edges} == links
    assert len(links) == 754
    assert Counter(g.objects(None, RS.headType)) == {
        MADS.GenreForm: 20,
        MADS.Topic: 5,
        MADS.Temporal: 2,
    }
