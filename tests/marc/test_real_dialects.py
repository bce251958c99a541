import io
from collections import Counter

import pyshacl
import pytest
from lxml import etree
from rdflib import DCTERMS, RDF, SKOS, URIRef

from helpers import RS, check, graph, texts, uri, vocabulary
from rameau_skos._marc.dialects.unimarc.numbers import is_in_map_file
from rameau_skos._model.identifiers import bnf_key

IDREF, LCSH = "unimarc/idref-places.xml", "marc21/lcsh-5000.mrc"


def idref(ppn):
    return URIRef(f"http://www.idref.fr/{ppn}/id")


def test_idrefs_places_have_one_french_heading_each(corpus):
    g = graph(corpus / IDREF)
    places = set(g.subjects(RDF.type, SKOS.Concept)) - set(g.subjects(RS.stub))
    assert len(places) == 159
    assert {tuple(label.language for label in g.objects(p, SKOS.prefLabel)) for p in places} == {
        ("fr",)
    }
    assert texts(g, idref("027579808"), SKOS.prefLabel) == ["Nagasaki (Japon)"]


def test_every_515_is_an_edge_or_is_kept_as_text(corpus):
    g, fates = graph(corpus / IDREF), Counter()
    for field in etree.parse(corpus / IDREF).xpath("//datafield[@tag='515']"):
        source = idref(field.getparent().findtext("controlfield[@tag='001']"))
        code, number, name = (field.findtext(f"subfield[@code='{c}']") for c in "53a")
        relation = {"g": "broader", "h": "narrower"}.get((code or " ")[0], "related")
        if number:
            fates["edge"] += (source, SKOS[relation], idref(number)) in g
        else:
            kept = texts(g, source, DCTERMS.relation | SKOS[relation] / SKOS.prefLabel)
            fates["by heading"] += any(text.startswith(name) for text in kept)
    assert fates == {"edge": 129, "by heading": 11}


def test_paris_is_matched_only_once_the_input_confirms_it(corpus):
    paris = idref("027244520")
    converted = vocabulary(corpus / IDREF)
    assert not converted.graph().value(paris, SKOS.exactMatch)
    assert "027244520" in {notice.number for notice in converted.summary.notices}
    from_the_bnf = io.StringIO("001 FRBNF119329313\n167 $a Paris $g France")
    assert graph([corpus / IDREF, from_the_bnf]).value(paris, SKOS.exactMatch) == uri(11932931)


def test_every_match_to_the_bnf_is_a_rameau_place(corpus):
    arks = set((corpus / "intermarc/place-arks.txt").read_text().split())
    matches = {
        match.partition(".fr/")[2] for match in graph(corpus / IDREF).objects(None, SKOS.exactMatch)
    }
    assert len(matches) > 125
    assert matches <= arks
    assert not any(is_in_map_file(bnf_key(ark)) for ark in arks)


def test_findings_on_idref(corpus):
    assert Counter(finding.rule for finding in check(corpus / IDREF).findings) == {
        "link-not-reciprocal": 1,
        "geographic-subdivision-mismatch": 1,
        "lc-cited-as-source": 5,
        "link-duplicate": 1,
        "link-unidentified": 12,
        "pref-label-shared": 8,
        "source-missing": 12,
        "note-final-stop": 2,
        "variant-location-differs": 1,
        "variant-order": 31,
    }


@pytest.mark.parametrize(("topics", "count"), [(False, 248), (True, 4957)])
def test_lcsh(corpus, topics, count):
    report = check(corpus / LCSH, topics=topics)
    assert (report.summary.concepts, report.summary.damaged, report.findings) == (count, (), ())


@pytest.mark.parametrize(("name", "topics"), [(IDREF, False), (LCSH, False), (LCSH, True)])
def test_skohub_accepts_the_dump(corpus, name, topics):
    data = graph(corpus / name, topics=topics, profile="skos" if topics else "full")
    conforms, _, report = pyshacl.validate(data, shacl_graph=str(corpus / "skos/skohub.shacl.ttl"))
    assert conforms, report
