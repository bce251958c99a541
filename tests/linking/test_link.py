import json
from pathlib import Path

import pytest
import rdflib
from lxml import etree
from rdflib import DCTERMS, RDF
from rdflib.collection import Collection

from catalogues import AUTHORITIES, BOOK, PERIOD, bnf_book, book, by, linked
from helpers import MADS, RS, dump, marc21, place, texts, unimarc, uri
from rameau_skos._support.resources import VOCAB


@pytest.mark.parametrize(
    ("field", "expected", "method"),
    [
        ("$a  PARIS( france )$xHistoire", 8, "ByHeading"),
        ("$aParis (France)$xtour eiffel$xHistoire", 9, "ByHeading"),
        ("$aLUTECE", 8, "ByVariant"),
        ("$aVallée de la Sarre", 17, "ByVariant"),
        ("$aNaples$z1808-1815", 15, "ByVariant"),
        ("$aNaples (Royaume ; Joachim Murat)$z1808-1815", 15, "ByHeading"),
        ("$aFrance$z1958-....", 18, "ByHeading"),
        ("$aFrance$z1958-", 18, "ByHeading"),
        ("$aFrance$z1958", 1, "ByHeading"),
        ("$aLoiré (Maine-et-Loire)", 19, "ByHeading"),
        ("$aLoire (Maine-et-Loire)", 20, "ByHeading"),
        (f"{by(8)}$aN'importe quoi", 8, "ByNumber"),
        (f"$aParis (France){by(8)}", 8, "ByNumber"),
        ("$302726470X$aFrance", 1, "ByNumber"),
        ("$3https://www.idref.fr/02726470X$aFrance", 1, "ByNumber"),
        (f"{by(99)}$aParis", 8, "ByFormerNumber"),
        (f"{by(77)}$aAilleurs", 77, "ByUncheckedNumber"),
        (f"{by(98)}$aVallées", 98, "ByUncheckedNumber"),
        ("$3123$aFrance", 1, "ByHeading"),
    ],
)
def test_a_heading_is_linked_and_says_how(field, expected, method):
    outcome = linked(book(f"607 ## {field}"))
    assert outcome.subjects == {uri(expected)}
    assert outcome.parts(RS.authority, RS.linkedBy)[0] == (uri(expected), method)


@pytest.mark.parametrize(
    ("name", "candidates"),
    [
        ("Vienne", [2, 3, 4, 5]),
        ("Québec", [6, 7]),
        ("Exmouth", [23]),
        ("LOIRE (MAINE-ET-LOIRE)", [19, 20]),
        ("Whitefish, Mont", [22]),
        ("Exmuoth (GB)", [23]),
        ("Vallées", []),
        ("Ancien", []),
        ("Histoire", []),
    ],
)
def test_nothing_is_linked_by_guess(name, candidates):
    outcome = linked(book(f"607 ## $a{name}$2rameau"))
    assert outcome.subjects == set()
    assert set(outcome.graph.objects(None, RS.candidate)) == set(map(uri, candidates))
    [finding] = outcome.report["findings"]
    assert (finding["rule"], finding["value"]) == ("subject-unlinked", name)
    assert finding["message"].count("[FRBNF") == len(candidates)


def test_each_part_has_its_own_authority_and_a_number_can_cover_several():
    field = f"{by(9)}$aParis (France)$xTour Eiffel$xhistoire{by(11)}$z18e siècle$jCartes"
    outcome = linked(book(f"607 ## {field}$2rameau"))
    assert outcome.parts() == [
        ("Paris (France)", uri(9), "ByNumber"),
        ("Tour Eiffel", uri(9), "ByNumber"),
        ("histoire", uri(10), "ByHeading"),
        ("18e siècle", uri(11), "ByNumber"),
        ("Cartes", None, None),
    ]
    g = outcome.graph
    parts = Collection(g, g.value(g.value(BOOK, RS.placeSubject), MADS.componentList))
    kinds = [g.value(part, RDF.type).fragment for part in parts]
    assert kinds == ["Geographic", "Topic", "Topic", "Temporal", "GenreForm"]
    assert (outcome.subjects, outcome.rules) == ({uri(9)}, [])


def test_intermarc_keeps_its_complement_location_and_iconographic_indexing():
    field = f"607 1# {by(15)}$aNaples$gRoyaume{PERIOD}$gJoachim Murat$7vue$nf. 3"
    outcome = linked(bnf_book(field, kind="t"))
    g = outcome.graph
    node = g.value(BOOK, RS.placeSubject)
    verbs = (
        MADS.authoritativeLabel,
        RS.headingComplement,
        RS.locationInDocument,
        RS.isIconographic,
    )
    assert [str(g.value(node, verb)) for verb in verbs] == [
        *("Naples (Royaume) -- 1808-1815 (Joachim Murat)", "vue", "f. 3", "true")
    ]
    assert (texts(g, BOOK, DCTERMS.title), outcome.rules) == (["Le titre"], [])
    ontology = rdflib.Graph().parse(VOCAB / "ontology.ttl")
    audit = linked(bnf_book(field, "607 $aVienne"), "--profile", "audit").graph
    assert {term for triple in audit for term in triple if term.startswith(RS)} <= set(
        ontology.subjects(RDF.type)
    )


def test_a_number_of_the_bnf_finds_idrefs_record():
    idref = unimarc("02726470X", "France", "035 $aFRBNF900000016")
    ppn = rdflib.URIRef("http://www.idref.fr/02726470X/id")
    assert linked(book(f"607 ## {by(1)}$aFrance"), authorities=idref).subjects == {ppn}
    both = AUTHORITIES + idref
    assert linked(book("607 ## $302726470X$aFrance"), authorities=both).subjects == {ppn}
    assert linked(book("607 ## $aFrance"), authorities=both).subjects == {uri(1)}


def test_another_vocabulary_is_kept_as_text_and_a_flag_stops_assuming():
    catalogue = book(f"607 ## {by(77)}$aFrance$2lc", "607 ## $aParis (France)")
    outcome = linked(catalogue)
    assert outcome.subjects == {uri(8)}
    assert texts(outcome.graph, None, RS.subjectSystem) == ["lc"]
    outcome = linked(catalogue, "--no-assume-rameau")
    assert (outcome.subjects, outcome.report["checked"]["other_vocabulary"]) == (set(), 2)
    assert outcome.marc.decode() == catalogue


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("$aFrance$bIsère$dVienne", 3),
        ("$aFrance$dVienne", 3),
        ("$dVienne$aAutriche", 2),
        ("$aFrance$cVienne", 4),
        ("$aFrance$mVienne", 5),
        ("$aCanada$bQuébec", 7),
        ("$aCanada$bQuébec$dQuébec", 6),
        ("$aÉtats-Unis$bTexas$dParis", 21),
        ("$oEurope$aFrance$dParis", 8),
        ("$aFrance$dParis$eTour Eiffel", 9),
        ("$oEurope$aFrance", 1),
        ("$dParis (France)", 8),
        (f"$dVienne{by(3)}", 3),
        ("$dVienne", None),
        ("$dExmouth", None),
        ("$aFrance$bLoiret$dVienne", None),
        ("$aAllemagne$dParis", None),
        ("$aÉtats-Unis$dRome", None),
        ("$aFrance$dParis$eLouvre", None),
        ("$aFrance$2tgn", None),
    ],
)
def test_the_larger_places_of_a_hierarchy_tell_homonyms_apart(field, expected):
    assert linked(book(f"617 ## {field}")).subjects == ({uri(expected)} if expected else set())


def test_a_hierarchy_has_a_typed_part_for_each_level():
    outcome = linked(book("617 ## $oA$aB$bC$cD$dE$kF$mG$nH$eI"))
    assert [kind for (kind,) in outcome.parts(RDF.type)] == [
        *("Continent", "Country", "State", "County", "City", "CitySection", "Area"),
        *("ExtraterrestrialArea", "Venue"),
    ]
    assert (None, RDF.type, MADS.HierarchicalGeographic) in outcome.graph


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("001 FRBNF328571480000008", "http://data.bnf.fr/ark:/12148/cb328571481"),
        ("001 7\n009 http://catalogue.bnf.fr/ark:/12148/cb328571481", "12148/cb328571481"),
        ("001 001012614\n801 #3 $bAbes", "http://www.sudoc.fr/001012614/id"),
        ("001 7\n003 http://www.sudoc.fr/001012614", "http://www.sudoc.fr/001012614/id"),
        ("001 001012614", "https://example.org/book/001012614"),
        ("001 a/b c", "https://example.org/book/a%2Fb%20c"),
    ],
)
def test_a_record_has_its_agencys_uri_or_the_templates(lines, expected):
    g = linked(f"{lines}\n200 1# $aTitre\n607 ## $aFrance\n").graph
    assert g.value(None, DCTERMS.subject, uri(1)).endswith(expected)


def test_records_with_no_number_or_a_shared_one_stay_apart():
    catalogue = (
        "200 1# $aUn\n607 ## $aFrance\n\n200 1# $aDeux\n607 ## $aFrance\n\n"
        + book("607 ## $aFrance") * 2
        + book("607 ## $aFrance").replace("Titre", "Autre")
    )
    outcome = linked(catalogue)
    assert len(set(outcome.graph.subjects(DCTERMS.subject, uri(1)))) == 4
    assert "2 records, of which this is the first, have no number" in outcome.result.stderr
    assert "1 record, this one, has the number of" in outcome.result.stderr


@pytest.mark.parametrize("syntax", ["nt", "turtle", "jsonld"])
def test_a_dump_of_the_authorities_links_and_corrects_as_their_records_do(syntax):
    catalogue = bnf_book(f"607 $aNaples{PERIOD}$xhistoire", f"607 {by(99)}$aLutèce", "607 $aVienne")
    ours, theirs = (
        linked(catalogue),
        linked(catalogue, authorities=dump(AUTHORITIES, syntax, topics=True)),
    )
    assert (ours.dump, ours.marc, ours.rules) == (theirs.dump, theirs.marc, theirs.rules)


@pytest.mark.parametrize(
    ("catalogue", "authorities", "words"),
    [
        (AUTHORITIES, AUTHORITIES, "27 skipped: an authority record"),
        (book(), AUTHORITIES, "has no place subject"),
        (book("607 $aCanada"), marc21("sh85000001", "Canada"), "another vocabulary"),
        (book("607 $aCanada"), place(1, "Histoire", tag="166"), "holds no place"),
        (book("607 $aCanada"), book(), "a bibliographic record"),
    ],
)
def test_nothing_to_work_on_writes_nothing(catalogue, authorities, words):
    outcome = linked(catalogue, authorities=authorities)
    assert (outcome.result.exit_code, outcome.dump, outcome.marc) == (3, b"", b"")
    assert words in outcome.result.stderr


def test_reports_settings_and_status(run):
    Path("places.txt").write_text(AUTHORITIES, "utf-8")
    Path("books.txt").write_text(book("607 ## $a=<b>") + book("607 ## $aA$aB", n=2), "utf-8")
    command = ["link", "books.txt", "--authorities", "places.txt"]
    for suffix in ("json", "csv", "html", "ttl", "sarif", "xml", "txt"):
        assert run(*command, "--report", f"r.{suffix}").exit_code == 1
    report = json.loads(Path("r.json").read_bytes())
    severities = [finding["severity"] for finding in report["findings"]]
    assert severities == ["violation", *["warning"] * 3, "info", "info"]
    assert report["findings"][0]["source"] == {"file": "books.txt", "record": 2, "line": 6}
    assert len(json.loads(Path("r.sarif").read_bytes())["runs"][0]["results"]) == 6
    assert len(set(rdflib.Graph().parse("r.ttl").objects(None, rdflib.SH.result))) == 6
    assert etree.parse("r.xml").getroot().get("failures") == "1"
    assert ";'=<b>;" in Path("r.csv").read_text("utf-8")
    assert "<b>" not in Path("r.html").read_text("utf-8")
    Path("rameau-skos.toml").write_text('[link]\nignore = ["subject-subfield-invalid"]\n')
    assert run(*command).exit_code == 0
    assert run(*command, "--fail-on", "info").exit_code == 1
    assert "subject-unlinked" in run(*command, "--ignore", "subject-unlnked").stderr
    for output in ("books.txt", "places.txt"):
        assert run(*command, "--write-marc", output).exit_code == 2
