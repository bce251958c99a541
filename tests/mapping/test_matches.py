"""Only what a record gives as current, and as the same thing, becomes such a match."""

import io

import pytest
import rdflib
from rdflib import RDFS, SKOS

import rameau_skos
from helpers import check, graph, marc21, place, texts, unimarc, uri, vocabulary

RS = rdflib.Namespace("https://w3id.org/rameau-skos/def#")
LC = "http://id.loc.gov/authorities/names/n00000001"
PPN = "027244520"
IDREF = rdflib.URIRef(f"http://www.idref.fr/{PPN}/id")


def matches(of, subject):
    return {(p.fragment, str(o)) for p, o in of.predicate_objects(subject) if p.endswith("Match")}


@pytest.mark.parametrize("dialect", ["unimarc", "intermarc"])
@pytest.mark.parametrize(
    ("indicator", "end", "match", "node"),
    [
        ("#", "", "closeMatch", "equivalent"),
        ("2", "", "closeMatch", "equivalent"),
        ("2", "$z2021-03-04", None, "equivalent"),
        ("2", "$z20210304", None, "equivalent"),
        ("1", "", None, "nearestHeading"),
        ("5", "", "broadMatch", "nearestHeading"),
        ("6", "", "narrowMatch", "nearestHeading"),
    ],
)
def test_an_equivalent_matches_as_its_indicator_says(dialect, indicator, end, match, node):
    if dialect == "unimarc":
        record = unimarc(1, "Genève", f"822 1{indicator} $aGeneva$2LCSH$u{LC}$d2017-02-09{end}")
    else:
        record = place(1, "Genève", f"622 1{indicator} $aGeneva$vLCSH$u{LC}$d2017-02-09{end}")
    converted = graph(record)
    assert matches(converted, uri(1)) == ({(match, LC)} if match else set())
    assert texts(converted, uri(1), RS[node] / RDFS.label) == ["Geneva"]
    assert not check(record, select="lc-equivalent-missing").findings


def test_a_period_stays_in_an_equivalent():
    converted = graph(unimarc(1, "Genève", f"822 12 $aGeneva$z1536-1603$2LCSH$u{LC}"))
    assert texts(converted, uri(1), RS.equivalent / RDFS.label) == ["Geneva -- 1536-1603"]


@pytest.mark.parametrize(
    "field", ["035 ## $zFRBNF900000016", f"033 ## $z{uri(1).replace('data', 'catalogue')}"]
)
def test_a_cancelled_number_is_a_match_only_if_the_input_confirms_it(field):
    record = unimarc(PPN, "Genève", field)
    alone = vocabulary(record)
    assert not matches(alone.graph(), IDREF)
    assert "no exactMatch to FRBNF900000016" in str(alone.summary.notices[0])
    assert uri(1) in graph(record + place(1, "Genève")).objects(IDREF, SKOS.exactMatch)
    current = unimarc(PPN, "Genève", field, "035 ## $aFRBNF900000016")
    assert matches(graph(current), IDREF) == {("exactMatch", str(uri(1)))}


@pytest.mark.parametrize(
    ("subfields", "other"),
    [
        (f"$a{PPN}$2idref", IDREF),
        (f"$0(IdRef){PPN}", IDREF),
        ("$a90000001$2bnf", uri(1)),
        ("$aFRBNF900000016$2bnfcg", uri(1)),
        (f"$a{uri(1)[-9:]}$2bnfcg", uri(1)),
        (f"$a{uri(1)[-11:]}$2BnF", uri(1)),
        (f"$a{uri(1).partition('.fr/')[2]}$2ark", uri(1)),
        ("$ahttps://data.bnf.fr/fr/90000001/ruritanie/$2uri", uri(1)),
        ("$a027244521$2idref", None),
        (f"$a{PPN}$2other", None),
        (f"$z{PPN}$2idref", None),
    ],
)
def test_lcs_024_names_a_record_of_the_bnf_or_of_idref(subfields, other):
    lc = marc21("n79000200", "Ruritania", f"024 7# {subfields}")
    ours = unimarc(PPN, "Autre lieu") + place(1, "Pays lointain")
    aligned = rameau_skos.align(io.StringIO(ours), with_=io.StringIO(lc))
    assert [each.uri for each in aligned.matches] == ([str(other)] if other else [])
