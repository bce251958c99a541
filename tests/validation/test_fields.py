import io
import json
import re

import pymarc
import pytest

import helpers
from helpers import W, check, dump, link, number, place, unimarc, uri
from rameau_skos._validation.rules import builtin_rules
from rule_cases import CASES, PREFIXES, domains, having, one, variants

FAULTY = place(1, "Nom") + place(
    2, "Anguilla", f"467 {W}$a A", "467 $w....b.xxx.$a Anguilla", "610 $a Source $u x $d 2011"
)
# These are about a field that is not there, or about the graph.
WITH_NO_FIELD = {
    *("link-not-reciprocal", "parallel-not-reciprocal", "grouping-link-missing"),
    *("indirect-use-note-missing", "source-missing", "lc-equivalent-missing", "domain-missing"),
    *("domain-geographic-missing", "domain-history-missing"),
}
# In one case of each the record lacks the field: its 008, or a link that only the other end states.
WITH_A_FIELD_OR_NONE = {"fixed-field-invalid", "period-outside-broader"}
INTERMARC_TAGS = re.compile(r"\b(167|46[67]|502|30[012]|202|61[012]|62[04]|008)\b|\$[wog]\b")


def written(report, format, **options):
    stream = io.BytesIO()
    report.write(stream, format, **options)
    return stream.getvalue().decode()


def marked(text, rule):
    """The field of the one finding, with its mark in square brackets."""
    lines = written(check(text, select=rule), "text").splitlines()
    field, carets = (line[6:] for line in lines if line.startswith("    |"))
    start, end = carets.index("^"), len(carets)
    return f"{field[:start]}[{field[start:end]}]{field[end:]}"


@pytest.mark.parametrize(
    "carrier", ["xml", "json", "marcmaker", "yaz_lines", "aleph", "turbomarc", "iso2709"]
)
def test_each_carrier_gives_the_field_and_its_line(carrier):
    data = getattr(helpers, f"as_{carrier}")(helpers.to_pymarc(FAULTY))
    data = re.sub(rb"(<datafield|<d[0-9])", rb"\n\1", data)
    [finding] = check(data, select="variant-language-unknown").findings
    field = finding.as_dict()["field"]
    assert (field["tag"], field["occurrence"], field["subfield"]) == ("467", 2, "w")
    assert re.search("xxx.*Anguilla", field["text"])
    if carrier == "iso2709":
        assert field["line"] is None
    else:
        lines = data.decode().splitlines()
        assert field["line"] == [n for n, line in enumerate(lines, 1) if "467" in line][1]


@pytest.mark.parametrize(
    "rule",
    [r.id for r in builtin_rules() if r.id in CASES and not CASES[r.id][0][0].startswith(PREFIXES)],
)
def test_every_rule_on_records_finds_its_field(rule):
    findings = [each for text in CASES[rule][0] for each in check(text, select=rule).findings]
    expected = {True, False} if rule in WITH_A_FIELD_OR_NONE else {rule in WITH_NO_FIELD}
    assert {finding.field is None for finding in findings} == expected
    assert not any(re.search(r"\{[a-zA-Z]+\}", finding.message) for finding in findings)


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        ("source-url-invalid", having("610 $a x $u x $d 2011"), "610 $a x $u [x] $d 2011"),
        ("empty-subfield", having("610 ## $aUn$a$aDeux"), "610 ## $aUn[$a]$aDeux"),
        ("empty-subfield", having("611 $a Secret $a"), "611 […]"),
        ("tag-unknown", having("691 $a Secret"), "[691] …"),
        ("empty-subfield", unimarc(1, "Nom", "909 ## $aSecret$b"), "909 […]"),
        (
            "location-misspelt",
            one("Vif $g Isere", *variants("V $g Isere")),
            f"167 {W}$a Vif $g [Isere]",
        ),
        ("fixed-field-invalid", one("Nom", codes="207"), "008 830131110627 20[7]"),
        ("fixed-field-invalid", one("Nom", fixed="830229110627 200"), "008 [830229]110627 200"),
        ("fixed-field-invalid", unimarc(1, "Nom", "106 ## $a270"), "106 ## $a2[7]0"),
        ("fixed-field-invalid", unimarc(1, "Nom", "106 ## $a2$b7$c0"), "106 ## $a2$b[7]$c0"),
        (
            "leader-code-invalid",
            having("000 00000c4 am22000002  45  "),
            "000 00000c[4] am22000002  45",
        ),
        ("qualifier-case", unimarc(1, "Naples (royaume)"), "215 ## $aNaples ([royaume])"),
        ("domain-unknown", having(*domains(912, 999)), "624 $a [999]"),
        (
            "note-final-stop",
            having("600 $a Une ville dont la note est assez longue pour se\ncontinuer."),
            "600 $a [Une ville dont la note est assez longue pour se continuer.]",
        ),
    ],
)
def test_the_fault_is_marked_in_the_field_as_it_was_typed(rule, text, expected):
    assert marked(text, rule) == expected


def test_the_repeat_is_the_field_at_fault():
    links = link("301", 2, "B"), link("301", 2, "B"), link("502", 2, "B")
    [finding] = check(having(*links), select="link-duplicate").findings
    assert (finding.field.tag, finding.field.occurrence) == ("301", 2)


def test_sarif_html_and_csv_show_the_field():
    report = check(FAULTY, select="source-url-invalid")
    [result] = json.loads(written(report, "sarif"))["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["region"] == {"startLine": 10}
    assert "<code>610 $a Source $u <mark>x</mark> $d 2011</code>" in written(report, "html")
    assert ";610 $a Source $u x $d 2011;" in written(report, "csv")


def test_a_users_shape_gets_its_field_too(tmp_path):
    (tmp_path / "own.ttl").write_text(
        PREFIXES + "@prefix sh: <http://www.w3.org/ns/shacl#> . :rule sh:targetClass "
        "rs:PlaceAuthority ; sh:path rs:sourceNote ; sh:in () ; sh:message 'No {source}.' ."
    )
    [finding] = check(FAULTY, shapes=tmp_path / "own.ttl", select="own").findings
    assert (finding.field.line, finding.message) == (10, "No {source}.")


@pytest.mark.parametrize(
    ("rule", "text", "suggestion"),
    [
        (
            "natural-order-variant-missing",
            one("Paris-Granville $o Chemin de fer $g France", codes="210"),
            f"467 ## {W}$a Chemin de fer Paris-Granville $g France",
        ),
        ("inverted-variant-missing", one("L'Isle $g Gers"), f"467 ## {W}$a Isle $o L' $g Gers"),
        ("inverted-variant-missing", unimarc(1, "Le Mans (Sarthe)"), "415 ## $a Mans, Le (Sarthe)"),
        (
            "town-variant-missing",
            one("Reims $g Marne $x Porte Mars"),
            f"467 ## {W}$a Porte Mars $g Reims, Marne",
        ),
        (
            "link-not-reciprocal",
            having()
            + place(2, "B $z +* 1870......- 1871......+:1870-1871:", link("502", 1, "Nom")),
            link("302 ##", 2, "B $z +* 1870......- 1871......+:1870-1871:"),
        ),
        (
            "link-not-reciprocal",
            unimarc(1, "Nom") + unimarc(2, "B (Ain)$xHistoire", f"515 ## $3{number(1)}$aNom"),
            f"515 ## $3 {number(2)} $5 z $a B (Ain) $x Histoire",
        ),
    ],
)
def test_a_suggested_field_clears_its_finding_when_it_is_pasted(rule, text, suggestion):
    [finding] = check(text, select=rule).findings
    assert finding.suggestion == suggestion
    mended = text.replace("\n\n", f"\n{suggestion}\n\n", 1)
    assert check(mended, select=[rule, "link-heading-stale", "coded-form-invalid"]).findings == ()


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_advice_on_unimarc_has_no_tag_of_intermarc(lang):
    links = [f"515 ## $3{number(n)}$5g$aLacs$yPays {n}" for n in range(3, 7)]
    fields = ["106 ## $a2$b7$c1", "305 ## $aVoir.", "415 ## $8frexxx$aLa Nom", "451 ## $ax", *links]
    fields += ["810 ## $aBnF Service", "810 ## $aLCSH", "822 ## $aB$vx", "822 ## $aA$vx"]
    fields += [f"686 ## $a{code}$2Note de regroupement par domaine" for code in (5, 4, 3, 2, 1)]
    text = unimarc(1, "La Nom (ville ancienne)", *fields)
    text += unimarc(2, "B$z1870", f"515 ## $3{number(1)}$aX", "815 ## $aLaval RVM", "106 ## $a200")
    for source in (text, dump(text, profile="audit")):
        findings = check(source, lang=lang).findings
        assert len({finding.rule for finding in findings}) > 20
        said = [f"{finding.message} {finding.value}" for finding in findings]
        assert [text for text in said if INTERMARC_TAGS.search(text)] == []
    rules = json.loads(written(check(text, select="source-missing"), "sarif"))["runs"][0]["tool"]
    assert ("810" in str(rules), "610" in str(rules)) == (True, False)


def test_a_records_own_words_are_never_taken_for_a_tag():
    text = unimarc(1, "Nom", f"515 ## $3{number(2)}$5g$a167 = x") + unimarc(2, "Le {source}")
    [finding] = check(text, select="link-heading-stale").findings
    assert finding.value == "167 = x"
    assert '"Le {source}"' in finding.message


@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
def test_a_code_has_the_position_of_its_format_even_in_an_audit_dump(engine):
    text = unimarc(1, "Nom", "106 ## $a2$b7$c7")
    for source in (text, dump(text, profile="audit")):
        findings = check(source, select="fixed-field-invalid", engine=engine).findings
        assert [finding.value for finding in findings] == ["106 $b = 7", "106 $c = 7"]


def test_a_variable_that_a_users_message_does_not_show_makes_no_second_finding(tmp_path):
    query = (
        "SELECT $this ?label WHERE { $this <http://www.w3.org/2004/02/skos/core#altLabel> ?label }"
    )
    data = PREFIXES + ':a a skos:Concept ; skos:altLabel "A", "B" .'
    for message, expected in (("No.", ["No."]), ("No {?label}.", ["No A.", "No B."])):
        (tmp_path / "own.ttl").write_text(
            PREFIXES + "@prefix sh: <http://www.w3.org/ns/shacl#> . :rule sh:targetClass "
            f"skos:Concept ; sh:message '{message}' ; sh:sparql [ sh:select '{query}' ] ."
        )
        findings = check(data, shapes=tmp_path / "own.ttl", select="own").findings
        assert [finding.message for finding in findings] == expected


def test_advice_on_rdf_and_on_marc_21_has_their_terms():
    skos = PREFIXES + ":a skos:broader :b, :c . :b skos:broader :c ."
    up = "551 ## $wg$0(DLC)sh8500000{0}$aN{0}"
    marc = helpers.marc21("sh85000001", "N1", up.format(2), up.format(3))
    marc += helpers.marc21("sh85000002", "N2", up.format(3))
    for text, term in ((skos, "(skos:broader)"), (marc, "(551 $w g)")):
        [finding] = check(text, select="broader-redundant").findings
        assert term in finding.message


def test_idrefs_findings_are_cleared_by_following_their_advice(corpus):
    """A cataloguer who reads only the finding: its message, its field and its suggestion."""
    records = pymarc.parse_xml_to_array(str(corpus / "unimarc/idref-places.xml"))
    first = check(records).findings
    assert len(first) > 70
    for _ in range(20):  # each round moves a misplaced variant one step further
        if not (findings := check(records).findings):
            break
        assert not any(INTERMARC_TAGS.search(finding.message) for finding in findings)
        fields = [
            f.field and records[f.record - 1].get_fields(f.field.tag)[f.field.occurrence - 1]
            for f in findings
        ]
        for finding, field in zip(findings, fields, strict=True):
            follow_advice(finding, records[finding.record - 1], field)
    assert check(records).findings == ()


def follow_advice(finding, record, field):
    def add(tag, **subfields):
        pairs = [pymarc.Subfield(*pair) for pair in subfields.items()]
        record.add_ordered_field(pymarc.Field(tag, [" ", " "], pairs))

    advice = finding.message
    if finding.suggestion and finding.suggestion[:3] == getattr(finding.field, "tag", None):
        field.subfields = helpers.to_pymarc(finding.suggestion)[0].fields[0].subfields
    elif finding.suggestion:
        record.add_ordered_field(helpers.to_pymarc(finding.suggestion)[0].fields[0])
    elif match := re.search(r'Add (?:field|a) (\d{3})(?: "(.*)")?', advice):
        add(match[1], a=match[2] or "Grand Larousse universel")
    elif match := re.search(r"Move its heading to field (\d{3}).* in \$(\w)", advice):
        record.remove_field(field)
        add(match[1], **{"a": "Heading", match[2]: "LCSH, 1988-06"})
    elif match := re.search(r"number in \$(\d)", advice):
        field.add_subfield(match[1], made_up_ppn(finding.record * 50 + finding.field.occurrence), 0)
    elif match := re.search(r"(\d{3}) \$(\w) does not suit.* otherwise use (\d)", advice):
        record[match[1]][match[2]] = match[3]
    elif "Remove one field" in advice:
        record.remove_field(field)
    elif "full stop. Remove it" in advice:
        field[finding.field.subfield] = field[finding.field.subfield].removesuffix(".")
    elif "Add a qualifier" in advice:
        field["a"] = field["a"].replace(")", f" ; ville {finding.record})")
    elif "Give it the heading's location" in advice:
        location = re.search(r"\(([^;)]*)", finding.label)[1]
        field["a"] = re.sub(r"\([^;)]*", f"({location} ", field["a"])
    else:
        assert "sorts before the one above it" in advice
        variants = record.get_fields(field.tag)
        above = variants[variants.index(field) - 1]
        field.subfields, above.subfields = above.subfields, field.subfields


def made_up_ppn(rank):
    digits = f"9900{rank:04}"
    total = sum(int(digit) * weight for digit, weight in zip(digits, range(9, 1, -1), strict=True))
    return digits + "0123456789X"[-total % 11]


def test_a_baseline_of_the_first_release_accepts_the_findings_that_have_moved(tmp_path):
    links = link("502", 2, "B"), link("301", 2, "B"), link("301", 9, "C"), link("302", 9, "D")
    text = having(*links) + place(2, "B")
    text += place(3, "B", link("301", 9, "E"), fixed="830131110627 220") + place(4, "B")
    text += unimarc(5, "Suisse", f"715 $3{number(6)}$aX", "106 ## $a2$b7") + unimarc(6, "X")
    entries = [
        ("link-not-reciprocal", uri(1), uri(2)),
        ("parallel-not-reciprocal", uri(5), uri(6)),
        ("link-heading-conflict", uri(9), "C ≠ E"),
        ("head-use-mismatch", uri(3), "008/62 = 2"),
        ("fixed-field-invalid", uri(5), "008/62 = 7"),
        *(("pref-label-shared", uri(a), uri(b)) for a in (2, 3, 4) for b in (2, 3, 4) if a != b),
    ]
    accepted = [dict(zip(("rule", "focus", "value"), entry, strict=True)) for entry in entries]
    (tmp_path / "old.json").write_text(json.dumps({"format_version": 1, "accepted": accepted}))
    report = check(text, baseline=tmp_path / "old.json", select=[entry[0] for entry in entries])
    assert (report.findings, len(report.accepted)) == ((), 10)


def test_a_rule_that_fires_a_thousand_times_is_folded():
    concepts = "".join(f":c{n} a skos:Concept ." for n in range(1001))
    report = check(PREFIXES + concepts + ":c0 skos:related :c0 .", ignore="scheme-missing")
    for format in ("text", "html"):
        folded, whole = written(report, format), written(report, format, show_all=True)
        assert "pref-label-missing: 981 more" in folded
        assert [page.count("Add a skos:prefLabel") for page in (folded, whole)] == [20, 1001]
        assert "links to itself" in folded


@pytest.mark.parametrize("format", ["text", "json", "csv", "html", "turtle", "sarif", "junit"])
def test_every_format_says_what_was_skipped_or_damaged(format):
    text = place(1, "A", *variants("B")) + place(2, "B", tag="166") + "001 X\n1 67 $a A\n"
    page = written(check(text), format)
    assert "a topic, which --topics converts" in page
    assert "is not a field with subfields" in page
