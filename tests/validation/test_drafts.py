import io
from pathlib import Path

import pytest

import rameau_skos
from helpers import W, check, dump, link, number, place, unimarc, uri
from rameau_skos import SAMPLE, InputError, UsageError

SLIPS = [
    *["display-punctuation"] * 2,
    *["location-misspelt"] * 3,
    *("qualifier-order", "subfield-order"),
    *["head-use-kind-mismatch"] * 2,
    *("town-variant-missing", "variant-location-differs", "qualifier-case"),
    *("former-state-subdivided", "domain-country-mismatch", "tag-unknown"),
    *("heading-is-variant", "heading-nearly-shared"),
]
FILE = (
    place(1, "France", link("302", 2, "Bretagne $g France"), link("502", 20, "Pays $y Europe"))
    + place(2, "Bretagne $g France", link("502", 1, "France"), link("302", 3, "Brest $g Finistère"))
    + place(3, "Brest $g Finistère", link("502", 2, "Bretagne $g France"), f"996 $a {number(9)}")
    + place(4, "Léon $g Finistère", f"467 {W}$a Bro Leon $g Finistère")
    + place(5, "Ailleurs", "624 $a 1")
)
RULES = {"select": ["skos", "headings", "links"]}


def draft(heading, *fields):
    return "\n".join(["008 261224261224 200", f"167 {W}$a {heading}", *fields]) + "\n\n"


@pytest.fixture(scope="module", params=["records", "release", "rdf", "vocabulary"])
def authorities(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("authorities")
    (folder / "records").write_text(FILE, "utf-8")
    if request.param == "vocabulary":
        return rameau_skos.load(folder / "records", cache=False)
    if request.param == "release":
        rameau_skos.publish(folder / "records", output=folder / "release", cache=False)
    (folder / "rdf").write_bytes(dump(FILE, "turtle"))
    return folder / request.param


def found(text, authorities):
    findings = check(text, authorities=authorities, **RULES).findings
    return sorted((finding.rule, finding.label, finding.suggestion or "") for finding in findings)


def test_seventeen_slips_are_found_and_the_clean_record_passes():
    report = check(Path(__file__).with_name("drafts.txt"), authorities=SAMPLE)
    assert [(f.record, f.rule) for f in report.findings] == list(enumerate(SLIPS, 1))
    assert (report.checked["records"], report.checked["authorities"]) == (18, 41)
    assert all(finding.field and finding.number is None for finding in report.findings)


def test_a_sound_draft_has_no_finding_whatever_is_wrong_in_the_file(authorities):
    assert found(draft("Morlaix $g Finistère"), authorities) == []
    # The file has only a stub for this target, which an info says.
    linked = found(draft("Morlaix $g Finistère", link("502", 20, "Pays $y Europe")), authorities)
    assert [rule for rule, *_ in linked] == ["link-back-unchecked"]


@pytest.mark.parametrize(
    ("heading", "rule"),
    [
        ("Léon $g Finistère", "pref-label-shared"),
        ("Bro Leon $g Finistère", "heading-is-variant"),
        ("Leon $g Finistère", "heading-nearly-shared"),
    ],
)
def test_a_heading_that_the_file_has(authorities, heading, rule):
    [finding] = check(draft(heading), authorities=authorities, **RULES).findings
    assert (finding.rule, finding.value_label or finding.value) == (rule, "Léon (Finistère)")


def test_the_other_record_needs_the_reciprocal_link(authorities):
    text = draft("Morlaix $g Finistère", link("502", 2, "Bretagne $g France"))
    [finding] = check(text, authorities=authorities, **RULES).findings
    assert (finding.rule, finding.focus) == ("link-not-reciprocal", str(uri(2)))
    assert finding.suggestion == f"302 ## {W}$a Morlaix $g Finistère"


@pytest.mark.parametrize(
    ("field", "rule", "suggestion"),
    [
        (link("301", 77, "Léon $g Finistère"), "link-number-wrong", (4, "Léon $g Finistère")),
        (link("301", 4, "Léonais"), "link-heading-stale", (4, "Léon $g Finistère")),
        (link("301", 9, "Brest $g Finistère"), "link-to-deprecated", (3, "Brest $g Finistère")),
        (f"301 {W}$a Léon $g Finistère", "link-number-missing", (4, "Léon $g Finistère")),
        (link("301", 77, "Inconnu"), "link-target-absent", None),
    ],
)
def test_a_wrong_or_stale_number(authorities, field, rule, suggestion):
    expected = link("301 ##", *suggestion) if suggestion else ""
    assert (rule, "Nom", expected) in found(draft("Nom", field), authorities)


def test_a_cycle_through_records_that_the_draft_does_not_name(authorities):
    text = draft("Nom", link("502", 3, "Brest $g Finistère"), link("302", 1, "France"))
    [cycle] = check(text, authorities=authorities, select="hierarchy-cycle").findings
    assert cycle.cycle == ("Nom", "Brest (Finistère)", "Bretagne (France)", "France", "Nom")


def test_a_draft_with_an_existing_number_stands_in_for_that_record(authorities):
    upwards = link("502", 2, "Bretagne $g France")
    assert found(place(3, "Brest $g Finistère", upwards), authorities) == []
    assert found(place(3, "Brest $g Finistère"), authorities) == [
        ("link-not-reciprocal", "Brest (Finistère)", link("502 ##", 2, "Bretagne $g France"))
    ]
    renamed = found(place(3, "Brest-même $g Finistère", upwards), authorities)
    assert [row[:2] for row in renamed] == [
        ("heading-replaces-another", "Brest-même (Finistère)"),
        ("link-heading-stale", "Bretagne (France)"),
    ]


@pytest.mark.parametrize("opening", ["", "001 TMP-1\n"])
def test_a_draft_in_unimarc(authorities, opening):
    text = f"{opening}215 ## $aLeon (Finistère)\n515 ## $3{number(2)}$5g$aBretagne (France)\n"
    assert [row[0] for row in found(text, authorities)] == [
        "heading-nearly-shared",
        "link-not-reciprocal",
    ]


def test_drafts_are_checked_alone_and_against_each_other(run):
    Path("in.txt").write_text(
        draft("Nom") + draft("Nom") + "001 TMP\n" + draft("Autre $g 38"), "utf-8"
    )
    result = run("validate", "in.txt", "--select", "skos,headings")
    assert result.exit_code == 0
    assert [line for line in result.stdout.splitlines() if line.startswith("in.txt")] == [
        "in.txt:2: warning pref-label-shared: Nom",
        "in.txt:5: warning pref-label-shared: Nom",
        "in.txt:9: warning location-misspelt: Autre (38) (TMP)",
    ]
    assert "w3id.org" not in result.stdout
    assert "Not ready to publish: 3 records with no number" in result.stdout


def test_local_numbers_are_ready_to_publish_with_the_template_that_the_report_names(run):
    Path("in.txt").write_text(unimarc("11", "A") + unimarc("12", "B"), "utf-8")
    assert (
        "Not ready to publish: 2 records with no number, or with a local one and no --uri-template."
    ) in run("validate", "in.txt").stdout
    named = run("validate", "in.txt", "--uri-template", "https://example.org/place/{id}")
    assert "2 records" in named.stdout
    assert "Not ready" not in named.stdout


def test_local_drafts_link_to_each_other_by_their_numbers():
    text = unimarc("11", "A", "515 ## $312$5g$aB") + unimarc("12", "B")
    [finding] = check(text, select="links").findings
    assert (finding.number, finding.suggestion) == ("12", "515 ## $3 11 $5 h $a A")


def test_a_draft_is_never_converted_or_published(run):
    Path("in.txt").write_text(place(1, "A") + draft("Nom"), "utf-8")
    for command in ("convert", "publish"):
        result = run(command, "in.txt", "-o", f"{command}.nt")
        assert (result.exit_code, "no record number" in result.stderr) == (1, True)


def test_a_baseline_knows_a_draft_that_has_moved(tmp_path):
    check(draft("Nom"), write_baseline=tmp_path / "accepted.json")
    report = check(draft("Autre") + draft("Nom"), baseline=tmp_path / "accepted.json")
    assert {finding.label for finding in report.findings} == {"Autre"}


def test_a_damaged_authority_fails_the_check():
    damaged = io.BytesIO(FILE.encode() + b"001 FRBNF900000070\n1 67 $a A\n")
    assert not check(draft("Nom"), authorities=damaged, **RULES).passed


def test_what_cannot_be_drafts_or_authorities_is_refused(run):
    with pytest.raises(UsageError, match="Drafts are records"):
        check(dump(FILE), authorities=SAMPLE)
    with pytest.raises(InputError, match="no concept"):
        check(draft("Nom"), authorities=io.BytesIO(b"<urn:a> <urn:b> <urn:c> ."))
    Path("in.txt").write_text(draft("Nom"), "utf-8")
    Path("file.txt").write_text(FILE, "utf-8")
    assert run("validate", "in.txt", "--authorities", "file.txt", "-o", "file.txt").exit_code == 2


def test_a_heading_that_the_file_only_links_to(authorities):
    assert found(draft("Pays $y Europe"), authorities) == [
        ("pref-label-shared", "Pays -- Europe", "")
    ]


def test_a_variant_that_is_a_heading_of_the_file(authorities):
    text = draft("Nom", f"467 {W}$a Autre", f"467 {W}$a France")
    [finding] = check(text, authorities=authorities, **RULES).findings
    assert (finding.rule, finding.label, finding.field.occurrence) == (
        "variant-is-heading",
        "Nom",
        2,
    )


def test_a_suggested_link_keeps_the_kinds_of_its_subdivisions(authorities):
    findings = found(draft("Nom", link("502", 20, "Pays $y Eurpoe")), authorities)
    assert [each for *_, each in findings if each] == [link("502 ##", 20, "Pays $y Europe")]


def test_a_suggested_link_to_rdf_has_the_key_of_its_period():
    heading = "Perse $z +*-0550......--0330......+:550-330 av. J.-C.:"
    file = io.BytesIO(dump(place(1, heading)))
    [finding] = check(
        draft("Nom", link("301", 1, "Iran")), authorities=file, select="link-heading-stale"
    ).findings
    assert finding.suggestion == link("301 ##", 1, heading)


def test_no_draft_is_passed_over():
    text = (
        "001 NEW\n"
        + draft("Un")
        + "001 NEW\n"
        + draft("Deux")
        + draft("Trois").replace("167", "176")
    )
    report = check(text, authorities=SAMPLE, select="domain-missing")
    assert [finding.label for finding in report.findings] == ["Un", "Deux"]
    assert [(problem.line, "176" in problem.cause) for problem in report.summary.damaged] == [
        (9, True)
    ]


def test_no_number_is_asked_for_that_a_link_cannot_give():
    text = "001 L1\n" + draft("A", f"301 $3 L2 {W}$a B") + "001 L2\n" + draft("B", f"301 {W}$a A")
    assert check(text, select="links").findings == ()


@pytest.mark.parametrize(
    ("rule", "firing", "near_miss"),
    [
        ("heading-replaces-another", place(5, "Autre part"), place(5, "Ailleurs")),
        (
            "link-back-unchecked",
            draft("Brinland", link("502", 20, "Pays $y Europe")),
            draft("Brinland", link("502", 1, "France")),
        ),
    ],
)
def test_a_rule_that_needs_the_authority_file(authorities, rule, firing, near_miss):
    def rules(text):
        return [each.rule for each in check(text, authorities=authorities, **RULES).findings]

    assert (rules(firing).count(rule), rules(near_miss).count(rule)) == (1, 0)
