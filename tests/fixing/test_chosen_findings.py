"""A fix that is announced is made, and only that one. Otherwise the user is told why not."""

import io

import pytest

import rameau_skos
from helpers import W, check, link, place
from rule_cases import having, one, ttl, variants

TURIN, MILAN = (
    f"167 {W}$a {name}\n624 $a 912\n\n" for name in ("Turin $g Italie", "Milan $g italie")
)
NAPLES = one("Naples $g royaume", link("302", 2, "B"), "600 $a Ville.") + place(
    2, "B", link("502", 1, "Naples $g royaume")
)


def fixed(text, **options):
    output = io.BytesIO()
    result = rameau_skos.fix(io.BytesIO(text.encode()), output=output, **options)
    return result, output.getvalue().decode()


def found(text, *rules, **options):
    return [each for each in check(text, **options).findings if each.rule in rules]


def reasons(result):
    return [(each.finding.rule, each.reason) for each in result.withheld]


@pytest.mark.parametrize("by_finding", [True, False])
def test_an_unsafe_fix_that_another_brings_to_light_has_to_be_chosen_in_turn(by_finding):
    text = TURIN + MILAN
    chosen = found(text, "location-misspelt")
    choice = {"findings": chosen} if by_finding else {"select": "location-misspelt"}
    result, output = fixed(text, unsafe=True, **choice)
    assert output == text.replace("italie", "Italie")
    [left] = (each.finding for each in result.withheld)
    assert (left.rule, left.label) == ("domain-country-mismatch", "Milan (Italie)")

    result, output = fixed(text, unsafe=True, findings=[*chosen, left])
    assert output == TURIN + MILAN.replace("italie", "Italie").replace("912", "914")
    assert ([each.finding for each in result.changes], result.withheld) == ([*chosen, left], ())


def test_one_finding_of_a_rule_is_fixed_and_not_its_neighbours():
    text = having("600 $a Ville.", "600 $a Commune.") + place(2, "B", "600 $a Ville.")
    findings = found(text, "note-final-stop", lang="fr")
    assert len(findings) == 3
    for finding in findings:
        [change] = fixed(text, findings=[finding])[0].changes
        assert (change.record, change.before) == (finding.record, f"600 ## $a {finding.value}")
        assert change.finding is finding
    assert fixed(text, findings=[])[1] == text


def test_a_chosen_finding_is_still_known_after_another_fix_has_changed_its_field():
    text = one("Austin $g Texas", "467 $w....b$a Waterloo $g Texas")
    result, output = fixed(text, findings=found(text, "location-form", "coded-form-invalid"))
    assert (output, result.withheld) == (one("Austin $g Tex.", *variants("Waterloo $g Tex.")), ())


def test_what_a_fix_causes_is_shown_with_it():
    case, stop = found(NAPLES, "qualifier-case", "note-final-stop")
    for choice in ({}, {"findings": [case, stop]}):
        result = rameau_skos.fix(io.StringIO(NAPLES), dry_run=True, **choice)
        assert [(each.record, each.rule, each.finding) for each in result.changes] == [
            (1, "qualifier-case", case),
            (1, "note-final-stop", stop),
            (2, "link-heading-stale", case),
        ]


def test_a_follow_up_in_a_later_round_keeps_its_cause_and_spares_an_older_finding():
    links = link("301", 1, "Naples $g royaume"), link("301", 3, "Saint Etienne")
    text = one("Naples $g royaume") + place(2, "B", *links) + place(3, "Saint-Étienne")
    [case] = found(text, "qualifier-case")
    result, output = fixed(text, findings=[case])
    assert output == text.replace("royaume", "Royaume")
    assert [each.finding for each in result.changes] == [case, case]


def test_an_ignored_rule_is_not_applied_as_a_follow_up():
    output = fixed(NAPLES, ignore="link-heading-stale,note-final-stop")[1]
    assert output == NAPLES.replace("royaume", "Royaume", 1)


def test_a_finding_that_cannot_be_tried_is_told():
    text = one("Nom $g Isere", "600 $a Ville.", "610 $a A $a")
    rules = "location-misspelt", "note-final-stop", "empty-subfield", "domain-missing"
    edited = text.replace("Ville.", "Ville")
    result, output = fixed(edited, findings=found(text, *rules), ignore="empty-subfield")
    assert output == edited
    assert dict(reasons(result)) == {
        "domain-missing": "it has no fix",
        "empty-subfield": "its rule is ignored, or not selected",
        "location-misspelt": "its fix is unsafe, and only safe ones were asked for",
        "note-final-stop": "it is no longer in the input",
    }
    assert all(any(note.startswith(rule) for note in result.notes) for rule in rules)


def test_a_draft_that_has_taken_the_place_of_another_is_not_taken_for_it():
    rome = TURIN.replace("Turin", "Rome")
    chosen = found(TURIN, "domain-country-mismatch")
    result, output = fixed(rome + TURIN, findings=chosen, unsafe=True)
    assert output == rome + TURIN
    assert reasons(result) == [("domain-country-mismatch", "it is no longer in the input")]


@pytest.mark.parametrize("as_authorities", [False, True])
def test_a_withheld_fix_names_the_finding_that_it_would_cause(as_authorities):
    text, other = one("Amblainville $g Oise, France"), place(2, "Amblainville $g Oise")
    options = {"authorities": io.StringIO(other)} if as_authorities else {}
    result = fixed(text if as_authorities else text + other, unsafe=True, **options)[0]
    [withheld] = result.withheld
    assert withheld.finding.rule == "location-country-redundant"
    assert (result.changes, withheld.would_cause) == ((), "pref-label-shared")
    assert "pref-label-shared" in result.notes[0]
    assert '"Amblainville (Oise)"' in result.notes[0]


def test_a_note_names_ten_concepts_and_the_result_has_all():
    text = ttl("".join(f':c{n} a skos:Concept ; skos:prefLabel "{n}" . ' for n in range(12)))
    result = fixed(text, select="language-tag-missing")[0]
    [note] = result.notes
    assert (len(result.withheld), note.count("<http"), "and 2 more" in note) == (12, 10, True)
    assert "--default-language" in note


def test_findings_of_skos_are_fixed_one_by_one():
    text = ttl(
        ":s a skos:ConceptScheme ; skos:hasTopConcept :a . :b a skos:Concept . "
        ':a a skos:Concept ; skos:altLabel " x"@fr, " x"@en, " y" .'
    )
    labels = found(text, "label-malformed")
    assert len(labels) == 3
    changes = [fixed(text, findings=[each], default_language="de")[0].changes for each in labels]
    assert sorted(change.after.split()[1] for [change] in changes) == ['"x"@en', '"x"@fr', '"y"']

    [homeless] = found(text, "scheme-missing")
    result, output = fixed(text, findings=[homeless])
    assert {each.rule for each in result.changes} == {"scheme-missing", "top-concept-unlisted"}
    assert {each.finding for each in result.changes} == {homeless}
    again = fixed(output, findings=[homeless])[0]
    assert reasons(again) == [("scheme-missing", "it is no longer in the input")]
    ignoring = fixed(text, findings=[homeless], ignore="top-concept-unlisted")[0]
    assert [each.rule for each in ignoring.changes] == ["scheme-missing"]


def test_the_name_of_a_rule_is_no_finding():
    with pytest.raises(rameau_skos.UsageError, match="use select"):
        fixed(NAPLES, findings=["note-final-stop"])


@pytest.mark.parametrize("unsafe", [False, True])
def test_each_announced_fix_of_the_memento_is_made_or_explained(corpus, unsafe):
    text = (corpus / "memento/records.txt").read_text("utf-8")
    announced = [f for f in check(text).findings if f.fix == "safe" or (unsafe and f.fix)]
    assert len(announced) > 3
    for finding in announced:
        result = fixed(text, findings=[finding], unsafe=unsafe)[0]
        assert {each.finding for each in (*result.changes, *result.withheld)} == {finding}


@pytest.mark.parametrize(
    ("text", "rule", "caused"),
    [
        (
            f"167 {W}$a Le Mans\n\n167 {W}$a Mans $o Le\n",
            "inverted-variant-missing",
            "heading-is-variant",
        ),
        (
            one("Naples $g royaume") + place(2, "B", f"301 {W}$a Naples $g royaume"),
            "qualifier-case",
            "link-unidentified",
        ),
    ],
)
def test_a_fix_spoils_no_record_that_knows_its_own_by_no_number(text, rule, caused):
    result, output = fixed(text, findings=found(text, rule))
    assert output == text
    assert [(each.finding.rule, each.would_cause) for each in result.withheld] == [(rule, caused)]
