import gzip
import io
import zipfile
from pathlib import Path

import pytest

import alignment_quality
import rameau_skos
from gazetteers import row
from helpers import link, marc21, place, unimarc, uri
from rameau_skos._alignment import geonames_dump

MAYENNE = "FR.52.53.533.53147"
DUMP = "".join(
    [
        row(1, "Mayenne", "P.PPLA3", MAYENNE, 13000, at=(48.3, -0.61)),
        row(2, "Mayenne", "A.ADM4", MAYENNE, 13000),
        row(3, "Département de la Mayenne", "A.ADM2", "FR.52.53", 300000, "Mayenne"),
        row(4, "La Mayenne", "H.STM", "FR.52"),
        row(5, "Château de Mayenne", "S.CSTL", MAYENNE, at=(48.3, -0.62)),
        row(6, "Mayenne", "P.PPL", "FR.52.53.532.53001"),
        row(7, "Hôtel Mayenne", "S.HTL", MAYENNE),
        row(8, "Republic of France", "A.PCLI", "FR.00"),
        row(10, "Saint-Lys", "P.PPL", "FR.76.31.311.31499"),
        row(11, "Saint-Lys", "A.ADM4", "FR.76.31.311.31499"),
        row(12, "Saint-Lys", "P.PPL", "FR.76.31.311.31001", at=(44, 1)),
        row(13, "Val Neuf", "A.ADM4", "FR.76.31.311.31777"),
        row(14, "Le Hameau", "P.PPL", "FR.76.31.311.31499"),
        row(15, "Suze-la-Rousse", "P.PPL", "FR.84.26.262.26345", 1900, "Suze"),
        row(16, "Bors", "P.PPL", "FR.75.16.161.16052", 250, at=(45.35, 0.2)),
        row(17, "Bors", "P.PPL", "FR.75.16.162.16053", 120, at=(45.33, -0.2)),
        row(18, "Baignes", "P.PPL", "FR.75.16.162.16025", 1200, at=(45.38, -0.23)),
        row(19, "Bastia", "P.PPLA2", "FR.94.2B.2B2.2B033", 40000),
        row(20, "Friedberg", "P.PPLA3", "DE.05", 27000, at=(50.33, 8.75)),
        row(21, "Friedberg", "P.PPL", "DE.02", 29000, "Fridberga", at=(48.35, 10.98)),
        row(22, "Köln", "P.PPLA2", "DE.07", 900000, "Cologne,Koeln", at=(50.9, 6.9)),
        row(23, "Cologne", "P.PPL", "DE.13"),
        row(24, "Brandenburg an der Havel", "P.PPLA3", "DE.11", 70000, "Brandebourg"),
        row(25, "Land Brandenburg", "A.ADM1", "DE.11", 0, "Brandebourg"),
        row(30, "Siena", "P.PPLA2", "IT.16.SI", 50000, "Sienne"),
        row(31, "Provincia di Siena", "A.ADM2", "IT.16.SI", 0, "Province de Sienne"),
        row(32, "Rome", "P.PPLC", "IT.07.RM", 2000000),
        row(33, "Lago di Como", "H.LK", "IT.09", 0, "Lac de Côme"),
        row(34, "Sými", "P.PPLA3", "GR.47", 2500),
        row(35, "Nisí Sými", "T.ISL", "GR.47", 0, "Symi"),
        row(36, "Lésvos", "T.ISL", "GR.46", 0, "Lesbos"),
        row(37, "Lesbos", "P.PPL", "GR.13"),
        row(40, "St. Louis", "P.PPLA2", "US.MO", 300000),
        row(41, "Saint Louis", "P.PPL", "US.MI", 7000),
        row(42, "Mount Everest", "T.MT", "NP.00").replace("\tNP\t\t", "\tNP\tCN,NP\t"),
        row(45, "Mont Olympe", "T.MT", "FR.44.08"),
        row(43, "Lac Noir", "H.LK", "CH.FR"),
        row(44, "Lac Noir", "H.LK", "CH.VS"),
    ]
)
OPEN = "open"


@pytest.fixture(scope="module")
def dump(tmp_path_factory):
    path = tmp_path_factory.mktemp("geonames") / "dump.txt"
    path.write_text(DUMP, "utf-8")
    return path


def outcome(record, dump):
    found = rameau_skos.align(io.StringIO(record), with_=dump)
    if found.matches:
        return int(found.matches[0].other_uri.split("/")[-2])
    return OPEN if found.candidates else None


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Mayenne $g Mayenne", 1),
        ("Mayenne $g France", 3),
        ("Mayenne $g France $g cours d'eau", 4),
        ("Mayenne $g Mayenne $x Château", 5),
        ("Mayenne $o Vallée de la $g France", None),
        ("Mayenne $g Mayenne $g région", None),
        ("Mayenne $g Mayenne $g diocèse", None),
        ("Mayenne $g Mayenne $x Histoire", None),
        ("Mayenne $g Sarthe", None),
        ("France", 8),
        ("St-Lys $g Haute-Garonne", 10),
        ("Val-Neuf $g Haute-Garonne", 13),
        ("Hameau $o Le $g Haute-Garonne", 14),
        ("Suze $g Drôme", OPEN),
        ("Bors $g Charente", OPEN),
        ("Bors $g Baignes, Charente", 17),
        ("Bastia $g Corse", 19),
        ("Friedberg $g Allemagne", OPEN),
        ("Friedberg $g Hesse, Allemagne", 20),
        ("Friedberg $g Saxe, Allemagne", None),
        ("Cologne $g Wetterau, Allemagne", OPEN),
        ("Cologne $g Allemagne", 22),
        ("Brandebourg $g Allemagne", 25),
        ("Sienne $g Italie", 30),
        ("Sienne $g Italie $g province", 31),
        ("Rome", None),
        ("Rome $g Italie $g ville ancienne", None),
        ("Côme $o Lac de $g Italie", 33),
        ("Sými $g Grèce", OPEN),
        ("Sými $g Grèce $g île", 35),
        ("Lesbos $g Grèce", 36),
        ("Saint Louis $g Mo.", 40),
        ("Saint Louis $g États-Unis", OPEN),
        ("Everest $o Mont", 42),
        ("Olympe $o Mont", OPEN),
        ("Noir $o Lac $g Suisse", OPEN),
    ],
)
def test_what_the_heading_says(heading, expected, dump):
    assert outcome(place(1, heading), dump) == expected


@pytest.mark.parametrize(
    ("heading", "field", "expected"),
    [
        ("Friedberg $g Allemagne", "600 $a Ville de Bavière. Homonyme en Hesse", 21),
        ("Friedberg $g Allemagne", "467 $a Fridberga $g Allemagne", 21),
        ("Friedberg $g Allemagne", "042 $d E0084500 $e E0084500 $f N0502000 $g N0502000", 20),
        ("Cologne $g Allemagne", "042 $d E0130000 $e E0130000 $f N0520000 $g N0520000", OPEN),
        ("Colonia $g Allemagne", "467 $a Köln $g Allemagne", 22),
        ("Deutz $g Allemagne", "467 $a Köln $g Allemagne $x Quartier Deutz", None),
        ("Sými $g Grèce", "600 $a Île du Dodécanèse", 35),
        ("Sými $g Grèce", "600 $a Ville du Dodécanèse", 34),
        ("Mayenne $g Mayenne", "600 $a Région naturelle", None),
        ("Mayenne $g Mayenne", "600 $a Canton de Mayenne", 1),
        ("Val-Neuf $g Haute-Garonne", "600 $a Val-Neuf réunit deux communes", 13),
        ("Sienne $g Italie", link("502", 2, "Italie $x Provinces"), 31),
    ],
)
def test_what_else_the_record_says(heading, field, expected, dump):
    assert outcome(place(1, heading, field), dump) == expected


def test_other_dialects_and_a_number_that_the_record_states(dump):
    assert outcome(marc21("n79000001", "Cologne (Germany)"), dump) == 22
    assert outcome(marc21("n79000001", "Köln", "043 ## $cXA-DE"), dump) == 22
    assert outcome(marc21("n79000001", "Köln"), dump) is None
    assert outcome(unimarc(1, "Friedberg (Allemagne)", "035 ## $a21$2GEONAMES"), dump) == 21


def test_only_a_commune_gets_an_insee_code(dump):
    headings = ["Saint-Lys $g Haute-Garonne", "Le Hameau $g Haute-Garonne", "Mayenne $g France"]
    records = "".join(place(n, heading) for n, heading in enumerate(headings, 1))
    matches = rameau_skos.align(io.StringIO(records), with_=dump).matches
    assert [match.insee for match in matches] == ["31499", None, None]


def test_an_overseas_village_does_not_get_its_commune_s_insee_code(tmp_path):
    where = "RE.RE.974.9744.97415"
    town = row(1, "Saint-Paul", "P.PPLA3", where, 100000)
    village = row(2, "Saint-Gilles", "P.PPL", where, 8000)
    (dump := tmp_path / "RE.txt").write_text(town + village, "utf-8")
    records = place(1, "Saint-Paul $g Réunion") + place(2, "Saint-Gilles $g Réunion")
    matches = rameau_skos.align(io.StringIO(records), with_=dump).matches
    assert [match.insee for match in matches] == ["97415", None]


def test_of_two_headings_for_one_town_the_surer_keeps_it(dump):
    records = place(1, "Köln $g Allemagne") + place(2, "Cologne $g Allemagne")
    found = rameau_skos.align(io.StringIO(records), with_=dump)
    assert [match.uri for match in found.matches] == [str(uri(1))]
    assert [each.uri for each in found.candidates] == [str(uri(2))]


@pytest.fixture
def align(run):
    records = place(1, "Mayenne $g Mayenne") + place(2, "Friedberg $g Allemagne") + place(3, "Oz")
    Path("in.txt").write_text(records, "utf-8")
    Path("dump.txt").write_text(DUMP, "utf-8")
    return lambda *arguments: run("align", "in.txt", *arguments)


def test_the_command_writes_sssom_and_keeps_the_candidates_apart(align):
    result = align("--with", "dump.txt", "--candidates", "open.tsv")
    assert "1 matched, 1 left open, 1 not found" in result.stderr
    *metadata, header, match = result.stdout.splitlines()
    assert "#license: https://creativecommons.org/licenses/by/4.0/" in metadata
    assert dict(zip(header.split("\t"), match.split("\t"), strict=True)) == {
        "subject_id": f"bnf:{uri(1).rpartition('/')[2]}",
        "subject_label": "Mayenne (Mayenne)",
        "predicate_id": "skos:exactMatch",
        "object_id": "geonames:1/",
        "object_label": "Mayenne",
        "mapping_justification": "semapv:CompositeMatching",
        "confidence": "0.96",
        "comment": "name; département or state; homonyms ruled out",
        "other": "latitude=48.3|longitude=-0.61|insee=53147",
    }
    assert Path("open.tsv").read_text("utf-8").count("0.25\tleft open: homonyms") == 2


def test_a_dump_as_downloaded_or_in_blocks_gives_the_same(align, monkeypatch):
    expected = align("--with", "dump.txt").stdout
    with zipfile.ZipFile("FR.zip", "w") as archive:
        archive.writestr("readme.txt", "The data format is tab-delimited text.")
        archive.writestr("FR.txt", DUMP.replace("\n", "\r\n"))
    Path("dump.gz").write_bytes(gzip.compress(DUMP.encode()))
    assert align("--with", "FR.zip", "--with", "dump.gz").stdout == expected
    monkeypatch.setattr(geonames_dump, "_BLOCK", 500)
    assert align("--with", "dump.txt", "--jobs", "2").stdout == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (DUMP.encode() + b"99\tCut", "bad:39: this is no row of GeoNames: it has 2 columns"),
        (DUMP.encode("cp1252", "replace"), "bad:3: this is not UTF-8"),
        (DUMP.replace("48.3", "north").encode(), 'bad:1: this is no row of GeoNames: "north"'),
        (gzip.compress(DUMP.encode())[:-20], "bad cannot be read to its end"),
    ],
    ids=["cut row", "encoding", "latitude", "cut archive"],
)
def test_a_broken_dump_is_refused_with_its_line(align, content, words):
    Path("bad").write_bytes(content)
    result = align("--with", "bad", "-o", "out.tsv")
    assert (result.exit_code, Path("out.tsv").exists()) == (3, False)
    assert words in result.stderr


POSTAL = "FR\t69001\tLyon\tAuvergne-Rhône-Alpes\t84\tRhône\t69\tLyon\t691\t45.7\t4.8\t5\n"


@pytest.mark.parametrize("name", ["FR.txt", "FR.zip"])
@pytest.mark.parametrize(
    ("text", "content"),
    [
        (POSTAL, "postal codes"),
        ("country\tcode\r\nAD\tAD100\tCanillo\t\t\t\t\t\t\t42.58\t1.66\t\r\n", "postal codes"),
        ("1\t2996944\tit\tLione\t1\t\t\t\t\t\n", "alternate names"),
        ("1\t2996944\t\tLugdunum\t\t\t\t1\n", "alternate names"),
    ],
)
def test_the_other_files_of_geonames_are_named(align, name, text, content):
    Path("FR.txt").write_bytes(text.encode())
    with zipfile.ZipFile("FR.zip", "w") as archive:
        archive.write("FR.txt")
        archive.writestr("readme.txt", "Read me")
    for dumps in ([], ["--with", "dump.txt"]):
        result = align(*dumps, "--with", name)
        assert result.exit_code == 3
        assert f"holds GeoNames' {content}, which are not read. Give a dump" in result.stderr


def test_a_header_is_passed_over_and_a_mistyped_first_row_is_not(align):
    dump = Path("dump.txt").read_text("utf-8")
    Path("headed.txt").write_text(f"geonameid\tname\tcc2\tadmin1 code\n{dump}", "utf-8")
    headed, plain = align("--with", "headed.txt"), align("--with", "dump.txt")
    assert (headed.exit_code, headed.stdout, headed.stderr) == (0, plain.stdout, plain.stderr)
    Path("cut.txt").write_text(f"x\tLyon\t45.7\t4.8\n{dump}", "utf-8")
    assert "cut.txt:1: this is no row of GeoNames" in align("--with", "cut.txt").stderr


def test_neither_the_dump_nor_reviewed_matches_are_written_over(align):
    assert align("--with", "dump.txt", "-o", "dump.txt").exit_code == 2
    Path("rameau-skos.toml").write_text('[convert]\nalignments = ["reviewed.tsv"]')
    assert align("--with", "dump.txt", "-o", "reviewed.tsv").exit_code == 0
    assert align("--with", "dump.txt", "-o", "reviewed.tsv").exit_code == 2
    assert "the record states it" in align("--with", "dump.txt").stdout


def test_precision_and_recall_on_the_labelled_headings(corpus):
    score = alignment_quality.score(corpus)
    assert score.headings >= 300
    assert score.precision >= 0.995, score.wrong
    assert score.recall("town", "merged commune") >= 0.97


@pytest.mark.parametrize(
    ("language", "reason"),
    [
        ("en", "name without its article, as another name in GeoNames; département or state"),
        ("fr", "nom sans son article, comme autre nom dans GeoNames ; département ou État"),
    ],
)
def test_only_the_words_of_a_reason_depend_on_the_language(dump, language, reason):
    record = io.StringIO(place(1, "Le Bastia $g Haute-Corse"))
    with rameau_skos.using_language(language):
        [match] = rameau_skos.align(record, with_=dump).matches
    assert (match.other_label, match.confidence, match.reason) == ("Bastia", 0.82, reason)
