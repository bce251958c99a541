"""One set of house rules: a user's shapes change ours, and every command follows them."""

import io
import json
from pathlib import Path

import pyshacl
import pytest
import rdflib
from rdflib import SH

import rameau_skos
from helpers import check, place, unimarc
from rameau_skos import SAMPLE, InputError, UsageError
from rule_cases import CASES, PREFIXES, ttl

RULE = rdflib.Namespace("https://w3id.org/rameau-skos/shapes#")
OPENING = f"{PREFIXES} @prefix sh: <{SH}> . @prefix rule: <{RULE}> .\n"
ONE_WAY = CASES["link-not-reciprocal"][0][0]
STOP = place(1, "Albi", "600 $a Une note.", "610 $a Atlas", "624 $a 912")
NO_SOURCES = """rule:sources-too-many sh:targetClass rs:PlaceAuthority ; sh:path rs:sourceNote ;
    sh:maxCount 0 ; sh:message "No {source} here."@en ."""
NO_FIX = """rule:note-final-stop sh:targetClass rs:PlaceAuthority ; sh:path skos:note ;
    sh:maxLength 3 ."""
BOOK = "001 b1\n200 1# $aTitre\n607 ## $aNulle part$2rameau\n"


@pytest.fixture
def house(tmp_path):
    def write(text, opening=OPENING):
        (tmp_path / "house.ttl").write_text(opening + text, "utf-8")
        return tmp_path / "house.ttl"

    return write


def export(**options):
    stream = io.BytesIO()
    rameau_skos.rules(export=stream, **options)
    return stream.getvalue().decode()


def edited(rule, old, new):
    before, name, after = export().partition(f"\nrule:{rule} ")
    assert old in after
    return before + name + after.replace(old, new, 1)


def of_rule(rule, source, **options):
    return [finding for finding in check(source, **options).findings if finding.rule == rule]


def told(report):
    return [finding.as_dict() for finding in report.findings], report.checked, report.notes


def mended(source, **options):
    output = io.BytesIO()
    fixed = rameau_skos.fix(io.StringIO(source), output=output, **options)
    return output.getvalue().decode(), fixed


@pytest.mark.parametrize("form", ["as it is", "saved on Windows", "through another tool"])
def test_an_unedited_export_changes_nothing(house, form):
    text = export()
    if form == "through another tool":
        text = rdflib.Graph().parse(data=text).serialize(format="turtle")
    shapes = house(text.replace("\n", "\r\n") if form == "saved on Windows" else text, "")
    assert rameau_skos.rules(shapes=shapes) == rameau_skos.rules()
    assert export(shapes=shapes) == export()
    records = ONE_WAY + unimarc(7, "Le Nom", "415 ## $aLe Nom")
    assert told(check(records, shapes=shapes)) == told(check(records))
    assert mended(ONE_WAY, shapes=shapes)[0] == mended(ONE_WAY)[0] != ONE_WAY


@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
def test_a_shape_with_our_iri_replaces_ours(house, engine):
    five = place(1, "Albi", *[f"610 $a Atlas {n}" for n in range(5)])
    options = {"shapes": house(NO_SOURCES), "select": "sources-too-many", "engine": engine}
    for records, tag in ((STOP, 610), (five, 610), (unimarc(1, "Albi", "810 ## $aAtlas"), 810)):
        [finding] = check(records, **options).findings
        assert (finding.rule, finding.message) == ("sources-too-many", f"No {tag} here.")


def test_deactivated_turns_a_rule_off_or_on(house):
    shapes = house(
        "rule:note-final-stop sh:deactivated true . rule:concept-orphan sh:deactivated false ."
    )
    usual, ours = ({f.rule for f in check(STOP, shapes=s).findings} for s in ((), shapes))
    assert (usual - ours, ours - usual) == ({"note-final-stop"}, {"concept-orphan"})
    assert mended(STOP, shapes=shapes)[0] == STOP != mended(STOP)[0]
    assert of_rule("note-final-stop", STOP, shapes=shapes, select="note-final-stop")
    assert of_rule("concept-undocumented", place(1, "Albi"), shapes=shapes, select="quality")


def test_a_rule_that_the_user_turns_off_stays_off_for_drafts(house):
    draft, options = place(1, "Albi", "502 $3 90000002 $a Tarn"), {"authorities": SAMPLE}
    assert of_rule("link-target-absent", draft, **options)
    shapes = house("rule:link-target-absent sh:deactivated true .")
    assert not of_rule("link-target-absent", draft, shapes=shapes, **options)


@pytest.mark.parametrize("is_export", [True, False])
def test_other_words_or_another_severity_keep_the_mark_and_the_fix(house, is_export):
    if is_export:
        text = edited("link-not-reciprocal", "sh:Violation", "sh:Info")
        usual = text.partition("\nrule:link-not-reciprocal ")[2].partition("sh:message")[2]
        shapes = house(text.replace(usual.partition("@en")[0], ' "Link back."'), "")
    else:
        shapes = house('rule:link-not-reciprocal sh:severity sh:Info ; sh:message "Link back." .')
    [usual], [ours] = (of_rule("link-not-reciprocal", ONE_WAY, shapes=s) for s in ((), shapes))
    assert (ours.severity, ours.message) == ("info", "Link back.")
    assert (ours.fix, ours.suggestion, ours.field) == ("safe", usual.suggestion, usual.field)
    assert mended(ONE_WAY, shapes=shapes)[0] == mended(ONE_WAY)[0]


def test_a_rule_with_another_test_has_no_fix(house):
    shapes = house(NO_FIX)
    result, fixed = mended(STOP, shapes=shapes)
    [left] = [each for each in fixed.report.findings if each.rule == "note-final-stop"]
    assert (result, left.fix, left.field.tag) == (STOP, None, "600")
    assert "no fix: note-final-stop." in fixed.report.notes[0]
    assert rameau_skos.rules("note-final-stop", shapes=shapes)[0].fix is None


def test_an_edited_query_keeps_its_unnamed_target_and_can_be_turned_off(house):
    text = edited("link-not-reciprocal", "FILTER (?value != $this)", "FILTER isIRI(?value)")
    [usual] = of_rule("link-not-reciprocal", ONE_WAY)
    report = check(ONE_WAY, shapes=house(text, ""))
    [ours] = [finding for finding in report.findings if "reciprocal" in finding.rule]
    assert (ours.message, ours.fix, report.checked) == (usual.message, None, check(ONE_WAY).checked)
    off = house(text + "rule:link-not-reciprocal sh:deactivated true .", "")
    assert not of_rule("link-not-reciprocal", ONE_WAY, shapes=off)
    assert of_rule("link-not-reciprocal", ONE_WAY, shapes=off, select="link-not-reciprocal")


def test_one_rule_can_be_copied_without_its_prefixes_and_parts(house):
    for name in ("link-not-reciprocal", *(each.id for each in rameau_skos.rules("record"))):
        shown = io.BytesIO()
        rameau_skos.rules(name, output=shown)
        prefixes = "".join(line + "\n" for line in export().splitlines() if line[:7] == "@prefix")
        shapes = house(shown.getvalue().decode().split("\n\n", 2)[2], prefixes)
        assert rameau_skos.rules(name, shapes=shapes) == rameau_skos.rules(name)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("rule:note-final-stpo sh:deactivated true .", r'house.ttl:\d+: .*"note-final-stop"'),
        ("rule:self-link sh:path skos:note ; sh:maxCount 1 .", "self-link, and has no target"),
        ('rule:self-link sh:deactivated "true" .', "true or false"),
        ("", "no shape with a target"),
    ],
)
def test_a_change_that_would_do_nothing_is_refused(house, text, error):
    with pytest.raises(InputError, match=error):
        check(STOP, shapes=house(text, OPENING if text else ""))


@pytest.mark.parametrize(
    "test",
    [
        'sh:targetClass rs:PlaceAuthority ; sh:path skos:note ; sh:pattern "[.]$"',
        """sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?this a ?kind }" ] ;
            sh:path skos:note ; sh:pattern "[.]$" """,
    ],
)
def test_no_fix_breaks_a_rule_of_the_house(house, test):
    result, fixed = mended(STOP, shapes=house(f":stop {test} ."))
    assert (result, [each.would_cause for each in fixed.withheld]) == (STOP, ["stop"])


def test_fix_on_skos_follows_the_shapes(house):
    data = ttl(
        ':a a skos:Concept ; skos:prefLabel " A"@fr ; skos:altLabel " B"@fr ; skos:related :a .'
    )
    shapes = house("""rule:self-link sh:deactivated true .
        :plain sh:targetClass skos:Concept ; sh:path skos:altLabel ; sh:in () .""")
    result, fixed = mended(data, shapes=shapes, unsafe=True)
    assert "skos:related" in result
    assert [each.value for each in fixed.report.findings if each.rule == "plain"] == ["B"]


def test_the_names_of_a_second_copy_still_serve(house, tmp_path):
    shapes, baseline = house(NO_SOURCES), tmp_path / "accepted.json"
    check(STOP, shapes=shapes, select="house", write_baseline=baseline)
    text = baseline.read_text("utf-8")
    baseline.write_text(text.replace('"sources-too-many', '"house:sources-too-many'), "utf-8")
    report = check(STOP, shapes=shapes, select="house:sources-too-many", baseline=baseline)
    assert (report.findings, len(report.accepted)) == ((), 1)


def test_link_follows_the_shapes(house):
    def found(text):
        links = rameau_skos.link(io.StringIO(BOOK), authorities=SAMPLE, shapes=house(text))
        return {(finding.rule, finding.field.tag) for finding in links.report.findings}

    assert found(NO_SOURCES) == {("subject-unlinked", "607")}
    own = ":one sh:targetObjectsOf rs:subjectField ; sh:path rs:element ; sh:minCount 2 ."
    assert found(own + "rule:subject-unlinked sh:deactivated true .") == {("one", "607")}
    with pytest.raises(UsageError, match="link cannot run the rule one"):
        found(":one sh:targetObjectsOf rs:subjectField ; sh:node :one .")


SETTINGS = """[validate]
shapes = ["house.ttl"]
ignore = ["domain-missing"]
severity = { self-link = "info", noted = "warning" }
[link]
ignore = ["subject-unlinked"]
"""
NOTED = """:noted sh:targetClass skos:Concept ;
    sh:property [ sh:path skos:definition ; sh:minCount 1 ] ."""


def test_rules_lists_and_exports_what_the_settings_say(run, house):
    house(NO_SOURCES + NOTED)
    Path("rameau-skos.toml").write_text(SETTINGS, "utf-8")
    lines = {line.split()[0]: line for line in run("rules").stdout.splitlines() if line}
    assert "[off]" in lines["domain-missing"]
    assert "[off]" in lines["subject-unlinked"]
    assert "[replaced]" in lines["sources-too-many"]
    assert (lines["self-link"].split()[1], lines["noted"].split()[1]) == ("info", "warning")
    assert "sh:maxCount 0" in run("rules", "sources-too-many").stdout

    records = STOP + place(2, "Tarn", "301 $3 90000002 $a Tarn")
    Path("places.txt").write_text(records, "utf-8")
    followed = json.loads(run("validate", "places.txt", "--format", "json").stdout)["findings"]
    run("rules", "--export", "all.ttl")
    Path("rameau-skos.toml").unlink()
    again = run("validate", "places.txt", "--format", "json", "--shapes", "all.ttl")
    assert json.loads(again.stdout)["findings"] == followed


def test_a_release_has_the_house_rules_that_apply_to_it(house, tmp_path):
    data = ttl(':a a skos:Concept ; skos:prefLabel "A"@fr ; skos:broader :a .')
    audit = ":audited sh:targetClass skos:Concept ; sh:path rs:sourceNote ; sh:minCount 1 ."
    off = "rule:self-link sh:deactivated true . rule:hierarchy-cycle sh:severity sh:Info ."
    with pytest.raises(rameau_skos.RefusedError):
        rameau_skos.publish(io.StringIO(data), output=tmp_path / "release")
    release = rameau_skos.publish(
        io.StringIO(data), output=tmp_path / "release", shapes=house(NOTED + audit + off)
    )
    checked = release.manifest["validation"]
    assert (checked["ignored"], checked["own_rules"]) == (["self-link"], ["audited", "noted"])
    assert checked["severities"] == {"hierarchy-cycle": "info"}

    shapes = rdflib.Graph().parse(release.path / "shapes.ttl")
    _, report, _ = pyshacl.validate(str(release.path / "vocabulary.ttl"), shacl_graph=shapes)
    assert rdflib.SKOS.definition in report.objects(None, SH.resultPath)
    assert RULE["self-link"] not in report.objects(None, SH.sourceShape)
    assert "sourceNote" not in (release.path / "shapes.ttl").read_text("utf-8")


def test_a_house_rule_on_a_drafts_field_or_text_is_reported_against_authorities(tmp_path):
    shapes = tmp_path / "house.ttl"
    shapes.write_text(
        """@prefix sh: <http://www.w3.org/ns/shacl#> .
        @prefix rs: <https://w3id.org/rameau-skos/def#> .
        <urn:x#node> sh:targetObjectsOf rs:sourceNote ; sh:path rs:text ; sh:pattern "Robert" .
        <urn:x#text> sh:targetObjectsOf rs:entryElement ; sh:pattern "^Y" ."""
    )
    draft = "167 $a Zorg $g Équateur\n502 $3 11974504 $a Azuay $g Équateur\n610 $a Larousse\n"
    report = rameau_skos.validate(
        io.StringIO(draft), authorities=rameau_skos.SAMPLE, shapes=shapes, select="house"
    )
    # Azuay breaks both rules too, and is no draft.
    assert sorted((each.rule, each.value) for each in report.findings) == [
        ("node", "Larousse"),
        ("text", "Zorg"),
    ]
