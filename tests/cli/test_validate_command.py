import csv
import gzip
import io
import json
from pathlib import Path

import pyoxigraph
import pytest
import rdflib
from lxml import etree, html
from rdflib import RDF, SH, SKOS

from helpers import RS, check, dump, place, uri, verdicts
from rameau_skos import SAMPLE
from rule_cases import ttl

GOOD = ["610 $a Source", "620 $a B $v LCSH, 2011-06", "624 $a 912"]
HOSTILE = '=1+1 <script>alert`"x"`</script> & é'
RECORDS = place(1, "Bon", *GOOD) + place(2, HOSTILE, "610 $a S $u x $d 2011", "624 $a 912")


@pytest.fixture
def validate(run):
    Path("in.txt").write_text(RECORDS, "utf-8")
    return lambda *arguments: run("validate", "in.txt", *arguments)


def test_text_report(validate):
    result = validate()
    assert result.exit_code == 1
    assert result.stdout.splitlines()[:5] == [
        f"in.txt:8: violation lc-equivalent-missing: {HOSTILE} (FRBNF900000023)",
        "    The record has no 620, and no 622 for an LC file. Add the LC heading, or "
        '"Pas d\'équivalent". (Mémento RAMEAU 167, 4.7.1)',
        f"in.txt:11: warning source-url-invalid: {HOSTILE} (FRBNF900000023)",
        "    | 610 $a S $u x $d 2011",
        "    |             ^",
    ]
    assert "Checked 2 concepts, 0 stubs and 2 records" in result.stdout
    assert "La notice n'a ni 620" in validate("--lang", "fr").stdout


def test_a_long_text_report_is_abridged_until_all_is_asked_for(run):
    Path("in.txt").write_text("".join(place(n, f"N{n}", *GOOD[1:]) for n in range(1, 151)))
    short = run("validate", "in.txt").stdout
    assert short.count("warning source-missing") == 5
    assert "150  warning        source-missing" in short
    assert "145 findings not shown: use --all" in short
    assert run("validate", "in.txt", "--all").stdout.count("warning source-missing") == 150


def test_json_report(validate):
    report = json.loads(validate("--format", "json").stdout)
    assert (report["conforms"], report["checked"]["concepts"]) == (False, 2)
    finding = report["findings"][1]
    assert finding["source"] == {"file": "in.txt", "record": 2, "line": 8}
    assert [finding[key] for key in ("rule", "severity", "focus", "label", "value")] == [
        *("source-url-invalid", "warning", str(uri(2)), HOSTILE, "x")
    ]


def test_csv_report_is_text_to_a_french_excel(validate):
    validate("-o", "report.csv")
    data = Path("report.csv").read_bytes()
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter=";"))
    assert data.startswith(b"\xef\xbb\xbf")
    assert [(row["Heading"], row["Line"]) for row in rows] == [("'" + HOSTILE, "8")] * 2


def test_html_report_keeps_text_as_text_and_needs_no_other_file(validate):
    page = html.fromstring(validate("--format", "html").stdout)
    assert page.xpath("//tbody//a/text()") == [HOSTILE] * 2
    assert page.xpath("//option/@value") == ["", "lc-equivalent-missing", "source-url-invalid"]
    assert (len(page.xpath("//script")), page.xpath("//@src | //link")) == (1, [])


def test_shacl_report(validate):
    data = validate("--format", "turtle").stdout_bytes
    report = rdflib.Graph().parse(data=data)
    assert list(report.objects(None, SH.conforms)) == [rdflib.Literal(False)]
    assert {
        tuple(report.value(result, verb) for verb in (SH.focusNode, SH.resultSeverity, SH.value))
        for result in report.objects(None, SH.result)
    } == {(uri(2), SH.Violation, uri(2)), (uri(2), SH.Warning, rdflib.Literal("x"))}
    assert len(list(pyoxigraph.parse(data, pyoxigraph.RdfFormat.TURTLE))) == len(report)


def test_sarif_report(validate):
    [log] = json.loads(validate("--format", "sarif").stdout)["runs"]
    assert [result["level"] for result in log["results"]] == ["error", "warning"]
    assert {r["ruleId"] for r in log["results"]} < {r["id"] for r in log["tool"]["driver"]["rules"]}
    assert log["results"][0]["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "in.txt"},
        "region": {"startLine": 8},
    }


@pytest.mark.parametrize(("level", "failures"), [("violation", 1), ("warning", 2), ("never", 0)])
def test_junit_report_fails_as_the_status_does(validate, level, failures):
    result = validate("--format", "junit", "--fail-on", level)
    root = etree.fromstring(result.stdout_bytes)
    assert int(root.get("failures")) == len(root.xpath("//failure")) == failures
    assert result.exit_code == min(failures, 1)


@pytest.mark.parametrize(
    ("arguments", "rules", "status"),
    [
        (["--ignore", "lc-equivalent-missing"], ["source-url-invalid"], 0),
        (["--ignore", "notes"], [], 0),
        (
            ["--select", "skos,source-url-invalid", "--fail-on", "warning"],
            ["source-url-invalid"],
            1,
        ),
        (["--select", "source-url-invalid", "--ignore", "notes"], ["source-url-invalid"], 0),
    ],
)
def test_choosing_rules(validate, arguments, rules, status):
    result = validate("--format", "json", *arguments)
    assert [finding["rule"] for finding in json.loads(result.stdout)["findings"]] == rules
    assert result.exit_code == status


def test_a_rule_that_is_off_runs_only_by_its_id():
    for select, count in (("links", 0), ("link-target-absent", 99)):
        rules = [finding.rule for finding in check(SAMPLE, select=select).findings]
        assert min(rules.count("link-target-absent"), 99) == count


def test_severities_in_the_settings(validate):
    Path("rameau-skos.toml").write_text(
        '[validate.severity]\nsource-url-invalid = "violation"\nnotes = "info"'
    )
    findings = json.loads(validate("--format", "json").stdout)["findings"]
    assert {finding["rule"]: finding["severity"] for finding in findings} == {
        "source-url-invalid": "violation",
        "lc-equivalent-missing": "info",
    }


def test_a_baseline_fails_only_new_faults_wherever_the_old_ones_move(validate):
    assert validate("--write-baseline", "base.json").exit_code == 0
    assert validate("--baseline", "base.json", "--fail-on", "info").exit_code == 0
    moved = RECORDS.replace(HOSTILE, "Renommé").replace("610 $a S $u x $d 2011", "610 $a S")
    Path("in.txt").write_text(place(3, "Neuf", GOOD[0], GOOD[2]) + moved, "utf-8")
    result = validate("--baseline", "base.json", "--format", "json")
    report = json.loads(result.stdout)
    assert (result.exit_code, [f["label"] for f in report["findings"]]) == (1, ["Neuf"])
    assert report["baseline"] == {"accepted": 1, "mended": 1}


def test_a_baseline_of_format_1_opens(validate):
    entry = {"rule": "lc-equivalent-missing", "focus": uri(2), "value": None}
    Path("base.json").write_text(json.dumps({"format_version": 1, "accepted": [entry]}), "utf-16")
    assert validate("--baseline", "base.json").exit_code == 0


def test_a_damaged_record_fails_the_run(run):
    result = run(
        "validate", "-", "--fail-on", "never", stdin=place(1, "A", *GOOD) + "001 x\n167 $a"
    )
    assert (result.exit_code, "record 2" in result.stderr) == (1, True)


@pytest.mark.parametrize("name", ["text", "json", "csv", "html", "turtle", "sarif", "junit"])
def test_no_report_quotes_a_confidential_note(name):
    notes = ["611 $a FNPR SECRET", "611 $a Laval SECRET", "621 $a SECRET", "909 $a SECRET"]
    report, stream = check(place(1, "A", *GOOD, *notes)), io.BytesIO()
    report.write(stream, format=name)
    assert len(report.findings) == 3
    assert b"SECRET" not in stream.getvalue()


@pytest.mark.parametrize("syntax", ["turtle", "nt", "rdfxml", "jsonld"])
def test_a_dump_in_any_syntax_gives_the_finding_and_its_line(syntax):
    data = dump(place(1, "A", "502 $3 90000001 $a A"), syntax)
    [finding] = check(gzip.compress(data), select="self-link").findings
    assert (finding.label, finding.number) == ("A", "FRBNF900000016")
    if syntax == "jsonld":
        assert finding.line is None
        return
    nearby = data.splitlines()[finding.line - 2 : finding.line]
    assert any(uri(1)[-11:].encode() in line for line in nearby)


def test_other_peoples_rdf():
    concept = "<http://example.org/a> <http://www.w3.org/2004/02/skos/core#broader> <http://example.org/a>"
    xml = (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n'
        '<!DOCTYPE r [<!ENTITY s "http://www.w3.org/2004/02/skos/core#">]>\n'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="&s;">'
        '<rdf:Description rdf:about="http://example.org/a"><s:note xml:lang="fr">é</s:note>'
        '<s:broader rdf:resource="http://example.org/a"/></rdf:Description></rdf:RDF>'
    )
    imports = ttl(f"{concept} . :s owl:imports <urn:nowhere> .")
    for data in (
        f"{concept} <urn:g> .",
        ttl(f":g {{ {concept} }}"),
        xml.encode("latin-1"),
        imports,
        f"<urn:g> {{ {concept} }}",
        f'<s:Concept xmlns:s="{SKOS}" xmlns:rdf="{RDF}" rdf:about="http://example.org/a">'
        '<s:broader rdf:resource="http://example.org/a"/></s:Concept>',
    ):
        for engine in ("auto", "pyshacl"):
            report = check(data, select="self-link", engine=engine)
            assert [row[:2] for row in verdicts(report)] == [
                ("self-link", "<http://example.org/a>")
            ]


RDF_XML = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">\n'
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "the file is empty"),
        (ttl(":a a :Person ."), "hold no SKOS concept"),
        (ttl(f":a a <{RS}x> ; skos:note 'n' ."), "hold no SKOS concept"),
        (place(1, "A", tag="170"), "file for maps"),
        (ttl(":a a skos:Concept ;\n nope:x 1 ."), "in:8: The prefix nope"),
        (RDF_XML + "<rdf:Description>\n</oops>", "in:3: "),
        (RDF_XML + "<rdf:Description/>\n", "never closed"),
        (f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]>{RDF_XML}</rdf:RDF>', "not expanded"),
        (f'<!DOCTYPE r [<!ENTITY e SYSTEM "absent.txt">]>{RDF_XML}</rdf:RDF>', "not expanded"),
        ('{"@context": "urn:nowhere", "@id": "urn:a"}', "nothing is fetched"),
    ],
)
def test_nothing_checked_is_status_3(run, content, said):
    Path("in").write_text(content)
    result = run("validate", "in")
    assert (result.exit_code, result.stdout) == (3, "")
    assert said in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["--ignore", "lc-equivalant-missing"], 2, 'Did you mean "lc-equivalent-missing"'),
        (["--select", "notes", "--ignore", "notes"], 2, "No rule is left"),
        (["-o", "report.docx"], 2, "names no format"),
        (["--baseline", "absent.json"], 3, "--write-baseline"),
        (["--baseline", "in.txt"], 3, "not a baseline"),
        (["--shapes", "in.txt"], 3, "in.txt:1: "),
    ],
)
def test_wrong_options(validate, arguments, status, said):
    result = validate(*arguments)
    assert (result.exit_code, said in result.stderr) == (status, True)


def test_rules_command(run):
    assert "domain-order" in run("rules").stdout
    assert "self-link" not in run("rules", "notes").stdout
    explanation = run("rules", "domain-order").stdout
    assert all(text in explanation for text in ("4.10.1", "ordre croissant", "sh:lessThan"))
    assert run("rules", "domain-ordre").exit_code == 2
    run("rules", "--export", "all.ttl")
    assert (None, SH.lessThan, RS.code) in rdflib.Graph().parse("all.ttl")
