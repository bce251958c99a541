import io
import subprocess
import sys
from pathlib import Path

import pytest
from rdflib import DCTERMS, RDF, SKOS, Graph, Literal, Namespace, URIRef

import rameau_skos
from helpers import RS, check, graph, marc21, place, texts, unimarc, uri, vocabulary
from rameau_skos import UsageError
from rameau_skos._rdf.terms import SCHEMA

OURS = Namespace("https://example.org/")
FAST = Namespace("http://id.worldcat.org/fast/")
SCHEMES = Namespace("https://w3id.org/rameau-skos/scheme/")
WITHIN = URIRef(SCHEMA + "containedInPlace")
TEMPLATE = "https://example.org/{id}"
KOHA = unimarc("501", "Brindeville (Calvados)", "152 ## $bSNG", "810 ## $aAtlas") + unimarc(
    "502", "Morvanche (Isere)", "152 ## $bSNG", "515 ## $9501$5g$aBrindeville (Calvados)"
)
ATLAS = {
    "code": "atlas",
    "title-en": "The Atlas",
    "namespace": "https://example.org/atlas/",
    "number": "at0*([0-9]+)",
    "organizations": ["XX-AT"],
    "language": "nb",
    "joiner": " -- ",
}
ATLAS_SETTINGS = "[[source]]\n" + "".join(f"{key} = {value!r}\n" for key, value in ATLAS.items())


def local(number, heading, *fields):
    """Make a MARC 21 record that is no agency's."""
    lines = ["LDR 00000nz  a2200000n  4500", f"001 {number}", *fields, f"151 ## $a{heading}"]
    return "\n".join([lines[0], *sorted(lines[1:], key=lambda line: line[:3])]) + "\n\n"


def findings(report):
    return [(each.rule, each.number, each.severity) for each in report.findings]


def scheme_of(g):
    return g.value(None, RDF.type, SKOS.ConceptScheme)


@pytest.mark.parametrize("source", [None, "rameau", "idref", "local", "koha"])
def test_how_records_are_named_does_not_change_the_rules(source):
    plain, named = check(KOHA, source=source), check(KOHA, source=source, uri_template=TEMPLATE)
    assert findings(plain) == findings(named)
    assert plain.checked["rules"] == named.checked["rules"]
    is_rameau = source not in ("local", "koha")
    assert (("link-not-reciprocal", "501", "violation") in findings(named)) == is_rameau


def test_a_guess_is_named_and_earns_no_credit():
    guessed = vocabulary(KOHA, uri_template=TEMPLATE)
    [notice] = guessed.summary.notices
    assert "2 local records" in notice.cause
    assert "--source rameau" in notice.cause
    g = graph(KOHA, uri_template=TEMPLATE)
    assert (scheme_of(g), g.value(scheme_of(g), DCTERMS.license)) == (SCHEMES.local, None)

    assert not vocabulary(KOHA, uri_template=TEMPLATE, source="rameau").summary.notices
    g = graph(KOHA, uri_template=TEMPLATE, source="rameau")
    assert texts(g, SCHEMES.rameau, DCTERMS.creator) == ["Bibliothèque nationale de France"]


def test_a_record_of_another_vocabulary_is_no_copy_of_the_agencys():
    record = unimarc("7", "Morvanche (Isere)", "152 ## $bpactols")
    assert not check(record, source="rameau").findings


@pytest.mark.parametrize("source", [None, "rameau"])
def test_fix_links_kohas_records_as_koha_does(source):
    output = io.BytesIO()
    rameau_skos.fix(io.BytesIO(KOHA.encode()), output=output, source=source)
    [added] = set(output.getvalue().decode().splitlines()) - set(KOHA.splitlines())
    assert added.replace(" ", "") == "515##$9502$5h$aMorvanche(Isere)"


def test_fast_is_known_by_its_number_or_by_its_uri():
    g = graph(
        local("fst01200001", "Slovenia", "003 OCoLC")
        + local("fst01200002", "Slovenia$zPtuj", "003 OCoLC", "551 $wg$aX$0(OCoLC)fst01200001")
        + local(
            "3", "Maribor", f"024 7# $a{FAST}1200003$2uri", "040 $ffast", "551 $aY$0(OCoLC)fst09"
        )
    )
    assert texts(g, FAST["1200002"], SKOS.prefLabel) == ["Slovenia--Ptuj"]
    assert g.value(FAST["1200002"], SKOS.broader) == FAST["1200001"]
    assert g.value(FAST["1200003"], SKOS.related) == FAST["9"]
    assert texts(g, SCHEMES.fast, DCTERMS.creator) == ["OCLC"]


def test_a_concept_is_found_by_its_sources_number():
    found = vocabulary(local("fst01200001", "Slovenia", "003 OCoLC"))
    assert found["fst01200001"].uri == found["(OCoLC)fst01200001"].uri == str(FAST["1200001"])


def test_a_local_record_that_is_only_aligned_with_fast_stays_local():
    g = graph(local("3", "Maribor", f"024 7# $a{FAST}1200003$2uri"), uri_template=TEMPLATE)
    assert scheme_of(g) == SCHEMES.local
    assert g.value(OURS["3"], SKOS.exactMatch) == FAST["1200003"]


def test_records_named_by_their_own_uris_still_link_by_their_numbers():
    first = local("1", "Norge", f"024 7# $a{OURS}n$2uri")
    second = local("2", "Bergen", f"024 7# $a{OURS}b$2uri", "551 $wg$aAn old name$01")
    assert graph(first + second).value(OURS.b, SKOS.broader) == OURS.n


def test_a_row_of_the_settings_is_all_that_a_new_source_needs(run):
    Path("rameau-skos.toml").write_text(ATLAS_SETTINGS)
    Path("places.txt").write_text(
        local("at001", "Norge", "003 XX-AT")
        + local("at002", "Norge$zBergen.", "003 XX-AT", "551 $wg$aNorge$0(XX-AT)at001")
    )
    g = Graph().parse(data=run("convert", "places.txt").stdout)
    assert g.value(OURS["atlas/2"], SKOS.prefLabel) == Literal("Norge -- Bergen", "nb")
    assert g.value(OURS["atlas/2"], SKOS.broader) == OURS["atlas/1"]
    assert "The Atlas: place names" in texts(g, SCHEMES.atlas, DCTERMS.title)

    checked = run("validate", "places.txt")
    assert checked.exit_code == 0
    assert "Checked 2 concepts" in checked.stdout

    Path("books.txt").write_text(
        "LDR 00000nam a2200000 i 4500\n001 b1\n245 10 $aA book\n"
        "651 #7 $aNoreg$2atlas$0(XX-AT)at001\n651 #7 $aNorge$zBergen.$2atlas\n"
    )
    g = Graph().parse(data=run("link", "books.txt", "--authorities", "places.txt").stdout)
    assert set(g.objects(None, DCTERMS.subject)) >= {OURS["atlas/1"], OURS["atlas/2"]}


def test_the_settings_sources_reach_spawned_workers_and_the_cache(run):
    Path("rameau-skos.toml").write_text(ATLAS_SETTINGS)
    records = (local(f"at{n}", f"Sted {n}", "003 XX-AT") for n in range(1, 1201))
    Path("places.txt").write_text("".join(records))
    spawn = (
        "import multiprocessing as m, rameau_skos._cli as c; m.set_start_method('spawn'); c.main()"
    )
    query = ["query", "places.txt", "--named", "by-label", "--set", "label=Sted 1200"]
    command = [sys.executable, "-c", spawn, *query, "--jobs", "2"]
    assert f"{OURS}atlas/1200" in subprocess.check_output(command, encoding="utf-8")
    Path("rameau-skos.toml").write_text(ATLAS_SETTINGS.replace("/atlas/", "/kart/"))
    assert f"{OURS}kart/1200" in run(*query).stdout


def test_a_source_of_rameaus_family_is_held_to_the_groups_that_it_lists():
    row = {"code": "ours", "family": "rameau", "namespace": str(OURS)}
    every = check(KOHA, source="ours", own_sources=[row])
    assert findings(every) == findings(check(KOHA))
    assert {each.focus for each in every.findings} == {f"{OURS}501", f"{OURS}502"}
    notes = check(KOHA, source="ours", own_sources=[row | {"rules": ["notes"]}])
    assert findings(notes) == [("source-missing", "502", "warning")]
    assert notes.checked["rules"] < every.checked["rules"]


def test_a_row_with_a_known_code_changes_only_its_own_keys():
    row = {"code": "fast", "namespace": str(FAST), "subject_codes": ["fast"], "creator": "Us"}
    g = graph(local("fst01200001", "Slovenia", "003 OCoLC"), own_sources=[row])
    assert texts(g, SCHEMES.fast, DCTERMS.creator) == ["Us"]
    assert texts(g, FAST["1200001"], SKOS.prefLabel) == ["Slovenia"]
    assert texts(g, FAST["1200001"], DCTERMS.identifier) == ["fst01200001"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ('[source]\ncode = "a"', "under a line [[source]]"),
        ('[[sources]]\ncode = "a"', 'Did you mean "source"?'),
        ('[[source]]\nfamily = "a"', "number 1: code is missing"),
        ('[[source]]\ncode = "A b"', "code must be small letters"),
        ('[[source]]\ncode = "a"\n[[source]]\ncode = "a"', 'number 2: code "a" is that of an'),
        ('[[source]]\ncode = "a"\nnamespce = "x"', 'no key "namespce". Did you mean "namespace"?'),
        ('[[source]]\ncode = "a"\nnamespace = "x"', 'namespace "x" is not an absolute URI'),
        ('[[source]]\ncode = "a"\nsubject-codes = "x"', "subject-codes must be a list"),
        ('[[source]]\ncode = "a"\nnumber = "("', "number is no regular expression"),
        ('[[source]]\ncode = "a"\nrules = ["link"]', 'rules cannot be "link"'),
        ('[[source]]\ncode = "a"\nlink-subfield = "$9"', "link-subfield must be one digit"),
        ('[[source]]\ncode = "a"\nprefix = "skos"', 'prefix "skos" is taken'),
        ('[[source]]\ncode = "a"\nprefix = "bnf"', 'prefix "bnf" is that of the source rameau'),
        (f'[[source]]\ncode = "a"\nnamespace = "{FAST}"', "is that of the source fast"),
        ('[[source]]\ncode = "gnd"\nnamespace = "https://x.org/"', "namespace cannot be changed"),
    ],
)
def test_a_wrong_row_is_told_with_its_file_and_its_key(run, rows, said):
    Path("rameau-skos.toml").write_text(rows)
    result = run("convert", "--sample")
    assert result.exit_code == 2
    assert "rameau-skos.toml: " in result.stderr
    assert said in result.stderr


def test_an_unknown_source_is_refused():
    with pytest.raises(UsageError, match=r'source cannot be "bnf"\. Use one of: rameau, idref'):
        vocabulary(KOHA, source="bnf")


@pytest.mark.parametrize(
    ("heading", "label"),
    [
        ("Bergen (Norway)$vFiction.", "Bergen (Norway)--Fiction"),
        ("Japan$xHistory$y1926-1945.$97", "Japan--History--1926-1945"),
        ("Rome$xHistory$yKings, 753-510 B.C.", "Rome--History--Kings, 753-510 B.C."),
        ("Fort Bragg, Calif.", "Fort Bragg, Calif."),
        ("Columbus, Ohio.", "Columbus, Ohio"),
        ("Athens$xBuildings, structures, etc.", "Athens--Buildings, structures, etc."),
    ],
)
def test_a_local_heading_loses_its_closing_stop(heading, label):
    assert texts(graph(local("7", heading), uri_template=TEMPLATE), OURS["7"], SKOS.prefLabel) == [
        label
    ]


def test_an_agencys_heading_keeps_its_stop():
    assert (
        texts(graph(marc21("sh99000001", "Fort Bragg, Calif.")), None, SKOS.prefLabel)[0][-1] == "."
    )


ITALY = URIRef("http://www.idref.fr/123456789/id")


def test_a_town_of_the_bnf_lies_in_idrefs_country_unless_the_bnfs_is_there():
    mixed = place(1, "Castelfinto $g Italie") + unimarc("123456789", "Italie")
    assert graph(mixed).value(uri(1), WITHIN) == ITALY
    assert graph(mixed + place(2, "Italie")).value(uri(1), WITHIN) == uri(2)


def test_a_link_to_an_absent_record_of_the_bnf_leads_to_its_twin_in_idref():
    town = place(1, "Castelfinto $g Italie", "502 $3 90000002 $w....b.....$a Italie")
    mixed = town + unimarc("123456789", "Italie", "035 ## $aFRBNF90000002")
    g = graph(mixed)
    assert list(g.objects(uri(1), SKOS.broader)) == [ITALY]
    assert not list(g.subjects(RS.stub, None))
    assert check(mixed, select=["links", "skos"]).passed


def test_a_real_koha_file(corpus):
    g = graph(corpus / "libraries/koha-authorities.xml.gz", uri_template=TEMPLATE)
    labels = [str(label) for label in g.objects(None, SKOS.prefLabel)]
    assert len(labels) == 142
    assert {label[-4:] for label in labels if label.endswith(".")} == {"B.C.", "A.D."}
    assert texts(g, OURS["56"], RS.localNumber) == ["koha:56"]
