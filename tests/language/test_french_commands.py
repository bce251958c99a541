"""That every command speaks French throughout, when it is asked to and only then."""

import gzip
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import rameau_skos
from catalogue_server import Answer, by_ark, serving
from catalogues import AUTHORITIES, book
from english_words import english_in
from gazetteers import row
from helpers import as_iso2709, as_xml, link, place, to_pymarc, xml_records
from rameau_skos._cli.commands import cli
from systems import IS_WINDOWS, IS_WINE

PLACES = (
    place(1, "France", link("302", 2, "Bretagne"), "302 $a Nulle part")
    + place(2, "Bretagne", "467 $w....b.....$a Armorique", "467 $w....b.....$a Armorique")
    + place(3, "Brest $g Finistère", link("502", 9, "Léon"), "999 $a x")
    + place(4, "Grottes", tag="166")
    + place(5, "Hugo", tag="100")
)
FILES = {
    "lieux.txt": PLACES,
    "autres.txt": place(1, "France") + place(6, "Nantes"),
    "autorites.txt": AUTHORITIES,
    "livres.txt": book("607 ## $aQuébec", "607 ## $aExmuoth", "607 ## $aAllemagne$yVienne"),
    "abime.txt": PLACES + place(7, "Metz", "46 $a Mets"),
    "abime.xml": as_xml(to_pymarc(PLACES)).replace(b"</subfield>", b"</sub>", 1),
    "abime.mrc": as_iso2709(to_pymarc(PLACES))[:-30],
    "abime.json": '{"leader": "x", "fields": [{"001" 1}]}',
    "abime.ttl": "@prefix a: <http://a/> . a:a a:b b:c .",
    "abime.gz": gzip.compress(PLACES.encode())[:-20],
    "vide.txt": "",
    "accueil.html": "<!DOCTYPE html><html></html>",
    "skos.ttl": "@prefix s: <http://www.w3.org/2004/02/skos/core#> .\n"
    '<http://a/1> a s:Concept ; s:prefLabel " Un" ; s:broader <http://a/2> .\n'
    '<http://a/2> a s:Concept ; s:prefLabel "Deux"@fr .',
    "FR.txt": row(1, "Brest", where="FR.53.29", people=140_000),
    "villes.csv": "ville\nBrest\nBrets\n",
    "faux.toml": "[convert]\ntopics = 1",
    "casse.toml": "[convert]\ntopics = oui",
}


@pytest.fixture
def french(run):
    for name, content in FILES.items():
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return lambda line: run("--lang", "fr", *shlex.split(line))


def test_english_is_found():
    assert english_in("Lecture finie. Read 41 records") == ["read", "records"]


@pytest.mark.parametrize("command", ["", *cli.commands])
def test_help(french, command):
    text = french(f"{command} --help").stdout
    assert text.startswith("Utilisation :")
    # The names of commands, the choices of options, and the names of a protocol
    names = ["check", "text", "full", "audit", "turtle", "graph", "store", *cli.commands]
    assert english_in(text, *names) == []


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("convert lieux.txt -o a.ttl", 0),
        ("convert lieux.txt --to csv", 0),
        ("convert lieux.txt --profile audit -o a.geojson", 0),
        ("convert skos.ttl --no-stubs -o a.nt", 0),
        *((f"convert lieux.txt abime.{end} -o a.ttl", 1) for end in ("txt", "xml", "mrc", "gz")),
        *(
            (f"convert {name}", 3)
            for name in ("abime.json", "abime.ttl", "vide.txt", "accueil.html")
        ),
        ("convert absent.txt", 3),
        ("convert lieux.txt -o absent/a.ttl", 2),
        ("convert lieux.txt -o a.docx", 2),
        ("convert lieux.txt -o .", 2),
        ("convert lieux.txt --config faux.toml", 2),
        ("convert lieux.txt --config casse.toml", 2),
        ("convert lieux.txt --encoding x", 2),
        ("convert --sampel", 2),
        ("convert --to", 2),
        ("convert --to x", 2),
        ("convert --jobs 0", 2),
        ("convert --jobs x", 2),
        ("convert --quiet=1", 2),
        ("convert", 2),
        ("convetr", 2),
        ("", 2),
        ("validate abime.txt", 1),
        ("validate abime.txt --format csv", 1),
        ("validate skos.ttl --select skos,quality", 1),
        ("validate autres.txt --authorities lieux.txt", 1),
        ("validate lieux.txt --select liens", 2),
        ("validate lieux.txt --baseline vide.txt", 3),
        ("validate lieux.txt --shapes skos.ttl", 3),
        ("fix lieux.txt --dry-run --unsafe", 1),
        ("fix lieux.txt -o a.txt --changes a.csv", 1),
        ("fix skos.ttl --dry-run", 0),
        ("fix lieux.txt", 2),
        ("fix lieux.txt -o a.xml", 2),
        ("rules", 0),
        ("rules links --markdown", 0),
        ("rules a b", 2),
        ("align lieux.txt --with FR.txt -o a.tsv", 0),
        ("align lieux.txt --with autres.txt -o a.tsv", 0),
        ("align lieux.txt", 2),
        ("publish lieux.txt -o r", 0),
        ("publish abime.txt -o r", 1),
        ("publish lieux.txt -o r --fail-on warning", 1),
        ("publish lieux.txt -o r --retrieved hier", 2),
        ("publish lieux.txt -o .", 2),
        ("diff lieux.txt autres.txt", 0),
        ("diff lieux.txt", 2),
        ("query --list", 0),
        ("query lieux.txt --named statistics -o a.csv", 0),
        ("query lieux.txt -q 'ASK {}'", 0),
        ("query lieux.txt -q 'SELECT * { ?a ?b }'", 2),
        ("query lieux.txt --named periods-in-year --set year=x", 2),
        ("query lieux.txt --named periods", 2),
        ("push . --endpoint http://127.0.0.1:1/", 3),
        ("link livres.txt --authorities autorites.txt -o a.ttl --write-marc a.txt", 0),
        ("link lieux.txt --authorities autorites.txt -o a.ttl", 3),
        ("reconcile villes.csv --column ville --authorities lieux.txt", 0),
        ("reconcile villes.csv --column x --authorities lieux.txt", 2),
        ("serve lieux.txt --port 0 --query-timeout 0", 2),
    ],
)
def test_no_english_is_printed(french, line, status):
    result = french(line)
    assert result.exit_code == status, result.output
    printed = result.stdout + result.stderr
    assert printed.strip()
    if IS_WINE and "File not found" in printed:
        pytest.skip("these are Wine's own words, which Windows does not use")
    # Names of commands, of groups of rules, of queries, of an element of MARCXML and of a setting
    names = ["links", "headings", "record", "subjects", "parallel", "quality", *cli.commands]
    names += ["periods", "statistics", "subfield", "topics"]
    if re.search(r"abime\.(xml|gz|json|ttl)|casse|--baseline", line):
        printed, quotations = re.subn("«[^»]*»", "", printed)  # of the library that read the file
        assert quotations
    assert english_in(printed, *names) == []


def test_harvest(french, monkeypatch):
    monkeypatch.setattr("rameau_skos._harvest.harvester.ENDPOINTS", {})
    with serving() as server:
        server.records = by_ark(xml_records(to_pymarc(PLACES)))
        server.fault = lambda rank, _: Answer(status=503) if rank == 1 else None
        result = french(f"harvest 90000001 90000099 -o h --endpoint {server.url} --delay 0")
    assert "a répondu 503 « Service Unavailable ». Nouvel essai" in result.output
    assert "Lacune : il manque FRBNF900000991 : le serveur n'a pas cette notice." in result.output
    assert english_in(result.output, "unavailable", *cli.commands) == []
    assert "is missing: the server has no such record" in Path("h/harvest.json").read_text("utf-8")
    assert "la moisson est incomplète : il manque" in french("convert h").stderr


def test_a_missing_008_is_shown_in_french_and_stored_in_english(french):
    Path("a.txt").write_text("001 FRBNF900000009\n167 $w....b.....$a Brest\n")
    assert "> 008/00-64 = (zone absente)" in french("validate a.txt").stdout
    assert '"008/00-64 = (none)"' in french("validate a.txt --format json").stdout


def test_a_rule_is_explained_in_french_alone(french):
    text = french("rules lc-equivalent-missing").stdout
    assert re.search("Condition : +Il n'y a ni 620", text)
    assert "@en" not in text


@pytest.mark.parametrize(
    ("question", "first_line"),
    [
        ("--named by-label --set label=Brest", "concept vedette"),
        ("--named periods --set place=France --format excel", "concept;vedette;début;fin"),
        ("--named statistics", "élément nombre"),
        ("-q 'SELECT ?heading { BIND (1 AS ?heading) }'", "heading"),
        ("-q 'CONSTRUCT { <urn:a> <urn:b> 1 } {}' --format table", "sujet prédicat objet"),
        ("-q 'ASK {}'", "vrai"),
    ],
)
def test_our_own_columns_are_french_for_people(french, question, first_line):
    printed = french(f"query lieux.txt {question}").stdout.removeprefix("\ufeff")
    assert printed.splitlines()[0].split() == first_line.split()


_RDF = '<RDF xmlns="{0}" xmlns:rdf="{0}">{{}}</RDF>'.format(
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
)
_SSSOM = "{}\nsubject_id\tpredicate_id\tobject_id\n"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.ttl", '@prefix a: <a:> . a:a a:b "x"^^"y" .', "datatype IRI"),
        ("a.ttl", "@base a .", "BASE keyword"),
        ("a.nt", "<http://a> <http://b> <http://c> <http://d> <http://e> .", "dot"),
        ("a.rdf", _RDF.format('<rdf:Bag rdf:ID="a" rdf:nodeID="b"/>'), "at most one of"),
        ("a.rdf", _RDF.format('<rdf:Bag rdf:ID="1 2"/>'), "NCName"),
        ("a.jsonld", '{"@context": {}, "@id": 3}', "@id value"),
        ("a.jsonld", '{"@context": {}, "a:b": [1 2]}', "comma"),
        ("a.toml", "a = {b = 1, b = 2}", "Duplicate"),
        ("a.toml", "[[a]", "']]'"),
        ("a.tsv", _SSSOM.format("#a: [b"), "',' or ']'"),
        ("a.tsv", _SSSOM.format("#a: b\n#c: d: e"), "mapping values"),
        ("a.tsv", _SSSOM.format("#a: 'b"), "end of stream"),
    ],
)
def test_what_a_parser_says_is_quoted(french, name, text, cause):
    Path(name).write_text(text, "utf-8")
    flag = {"a.toml": "lieux.txt --config", "a.tsv": "lieux.txt --alignments"}.get(name, "")
    said = french(f"convert {flag} {name}").stderr
    ours, quotation, rest = re.split("[«»]", said)
    assert cause in quotation
    assert english_in(ours) == []
    # The line is shown where the file is one that a user types.
    assert (rest.removeprefix(".").strip() != "") == bool(flag)
    assert rest.removeprefix(".").strip() in text


def test_the_headings_of_the_table_of_places(french):
    assert ";uri_spécifiques;termes_exclus;période;" in french("convert lieux.txt --to csv").stdout


def test_advice_names_what_it_chooses_among(french, run):
    assert "Ajoutez une 302, 502 ou 301 qui" in french("rules links --markdown").stdout
    page = run("rules", "--markdown").stdout
    assert "Add a 302, 502 or 301 that names it" in page
    assert "is not defined, repeated or missing in this field" in page
    assert 'Replace it by "…"' in page


def test_books_are_not_said_to_be_converted(french, run):
    line = "link livres.txt --authorities autorites.txt -o a.ttl"
    assert "Vérification de 1 notice au regard de" in french(line).stderr
    assert "converted" not in run(*line.split()).stderr


def test_counts_agree_and_have_french_figures(french):
    Path("mille.txt").write_text("".join(place(n, f"Lieu {n}") for n in range(1, 1002)), "utf-8")
    assert "1 001 notices lues : 1 001 converties." in french("convert mille.txt -o a.nt").stderr
    Path("une.txt").write_text(place(1, "Lieu"), "utf-8")
    said = french("convert une.txt -o a.nt").stderr
    assert "1 notice lue : 1 convertie.\nÉcriture de 1 concept ; 0 lien générique," in said


@pytest.mark.parametrize(
    ("line", "variable", "settings", "is_french"),
    [
        ("validate --help --lang fr", "", "", True),
        ("validate --lang=fr --help", "", "", True),
        ("--help --lang fr", "", "", True),
        ("rules -h", "fr", "", True),
        ("rules -h", "", 'lang = "fr"', True),
        ("rules -h", "en", 'lang = "fr"', False),
        ("rules -h --lang en", "fr", "", False),
        ("fix -h", "", '[validate]\nlang = "fr"', True),
        ("link -h", "", 'lang = "en"\n[link]\nlang = "fr"', True),
        ("convert -h", "", '[validate]\nlang = "fr"', False),
        ("convert -h --config autre.toml", "", "", True),
        ("convert -h -- --lang fr", "", "", False),
    ],
)
def test_ways_to_ask(run, monkeypatch, line, variable, settings, is_french):
    monkeypatch.setenv("RAMEAU_SKOS_LANG", variable)
    Path("rameau-skos.toml").write_text(settings)
    Path("autre.toml").write_text('lang = "fr"')
    assert run(*line.split()).stdout.startswith("Utilisation" if is_french else "Usage")


def test_the_language_of_settings_in_the_home_folder(run, monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "a.toml").write_text('lang = "fr"')
    assert "introuvable" in run("convert", "absent.txt", "--config", "~/a.toml").stderr


@pytest.mark.skipif(sys.platform == "win32", reason="A pipe has no such path there.")
@pytest.mark.parametrize(
    ("settings", "said"),
    [('lang = "fr"\n[convert]\ntopics = 1', "topics doit être"), ("lang = fr", "TOML valide")],
)
def test_settings_from_a_pipe_give_their_language_and_the_rest(run, settings, said):
    reading, writing = os.pipe()
    with os.fdopen(reading):
        os.write(writing, settings.encode())
        os.close(writing)
        assert said in run("convert", "--sample", "--config", f"/dev/fd/{reading}").stderr


@pytest.mark.parametrize(
    "settings", ['lang = "fr"\n[validate]\nbaseline = "C:\\lieux"', "lang = fr", "lang = “fr”"]
)
def test_settings_that_are_not_toml_are_refused_in_their_language(run, settings):
    Path("rameau-skos.toml").write_text(settings, "utf-8")
    result = run("convert", "--sample")
    assert (result.exit_code, result.stderr[:6]) == (2, "Erreur")


def test_a_wrong_language_is_refused(run, monkeypatch):
    assert run("rules", "--lang", "de").exit_code == 2
    Path("rameau-skos.toml").write_text('lang = "de"')
    assert 'lang cannot be "de"' in run("convert", "--sample").stderr
    monkeypatch.setenv("RAMEAU_SKOS_LANG", "de")
    assert run("rules").exit_code == 2


def test_the_locale_changes_nothing_and_is_left_as_it_was(run, monkeypatch):
    for name in ("LANGUAGE", "LC_ALL", "LANG"):
        monkeypatch.setenv(name, "fr_FR.UTF-8")
    run("--lang", "fr", "--help")
    assert os.environ["LANGUAGE"] == "fr_FR.UTF-8"
    assert "Show this message and exit." in run("--help").stdout
    assert "Error: Missing argument" in run("diff").stderr


@pytest.mark.parametrize("encoding", ["cp850", "cp1252"])
def test_help_prints_in_the_code_pages_of_windows(encoding):
    command = [sys.executable, "-m", "rameau_skos", "fix", "--help", "--lang", "fr"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": encoding})
    # On Windows itself, a pipe always gets UTF-8.
    assert "«\xa0validate\xa0»" in printed.decode("utf-8" if IS_WINDOWS else encoding)


def test_the_summary_keeps_its_keys(french, run):
    french("convert abime.txt -o a.ttl --summary fr.json")
    run("convert", "abime.txt", "-o", "a.ttl", "--summary", "en.json")
    fr, en = (json.loads(Path(name).read_bytes()) for name in ("fr.json", "en.json"))
    assert "a person (100)" in fr["skipped"]
    assert fr | {"damaged": 0, "notices": 0} == en | {"damaged": 0, "notices": 0}
    assert "étiquette" in fr["damaged"][0]["cause"]


def test_the_sample_is_reported_in_french_to_its_last_line(run):
    said = run("validate", rameau_skos.SAMPLE, "--lang", "fr").stdout
    assert ("et 41 notices selon" in said, english_in(said.splitlines()[-1])) == (True, [])
