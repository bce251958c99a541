import io
import re
from collections import Counter

import pytest

import rameau_skos
from helpers import W, check, dump, link, number, place, unimarc, verdicts
from rameau_skos._validation.rules import builtin_rules
from rule_cases import CASES, NEED_AUTHORITIES

ABOUT_PLACES = re.compile(
    "location-|qualifier-|head-use-|grouping-|laval-|.*-variant-missing|.*-located"
    "|domain-(geographic|france|country|superfluous|history)|local-status|geographic-subdivision"
    "|former-state|subdivided-hierarchy|watercourse|variant-(location|repeated)|indirect-use"
    "|source-missing|subdivision-categories|heading-(same-place|has-namesake)"
)
GROUPS = ("record", "headings", "links", "notes")
RULES = [r.id for r in builtin_rules() if r.group in GROUPS and r.id not in NEED_AUTHORITIES]
# A place may not have these, and the BnF's topics do.
ALLOWED = re.compile("May Subd Geog|008 [0-9]+ ..2")
FAULTY = (
    place(1, "Danses $x Histoire", link("302", 2, "Vieux nom"), "624 $a 999", tag="166")
    + place(2, "Branles", f"466 {W}$a Bransles", f"466 {W}$a Bransles", "610 $a", tag="166")
    + place(3, "19e siècle", "468 $w....b $a Années 1800", fixed="830131110627 222", tag="168")
)


def as_topic(text):
    for old, new in {"167": "166", "467": "466", "215": "250", "415": "450"}.items():
        text = re.sub(f"(?m)^{old} ", f"{new} ", text)
    return text


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_fires_on_a_topic_unless_it_is_about_places(rule):
    text = next(case for case in CASES[rule][0] if not ALLOWED.search(case))
    # Another rule is selected too, so that something is checked.
    report = check(as_topic(text), topics=True, select=[rule, "self-link"])
    fired = rule in {finding.rule for finding in report.findings}
    assert fired == (not ABOUT_PLACES.match(rule))


def test_the_engines_and_an_audit_dump_agree_on_topics():
    ours = verdicts(check(FAULTY, topics=True))
    assert ours == verdicts(check(FAULTY, topics=True, engine="pyshacl"))
    assert ours == verdicts(check(dump(FAULTY, topics=True, profile="audit")))


def test_only_a_place_cannot_have_2_for_its_geographic_use():
    both = "".join(
        place(n, f"Nom {n}", fixed="830131110627 202", tag=tag)
        for n, tag in enumerate(("167", "166"))
    )
    report = check(both, topics=True, select="fixed-field-invalid")
    assert [(each.label, each.value) for each in report.findings] == [("Nom 0", "008/63 = 2")]


def fixed(text):
    output = io.BytesIO()
    result = rameau_skos.fix(io.BytesIO(text.encode()), output=output, topics=True, unsafe=True)
    return Counter(change.rule for change in result.changes), output.getvalue().decode()


def test_topics_are_mended():
    rules, text = fixed(FAULTY)
    assert set(rules) == {
        *("link-heading-stale", "link-not-reciprocal", "variant-duplicate"),
        *("empty-subfield", "coded-form-invalid"),
    }
    assert not set(rules) & {finding.rule for finding in check(text, topics=True).findings}


@pytest.mark.parametrize("tag", ["215", "250", "280", "210"])
def test_a_link_back_in_unimarc_has_the_tag_of_its_targets_kind(tag):
    text = unimarc(1, "Danse", tag="250")
    text += unimarc(2, "Nom$xHistoire", f"550 ## $5g$3{number(1)}$aDanse", tag=tag)
    [finding] = check(text, topics=True, select="link-not-reciprocal").findings
    assert f"Add a 5{tag[1:]} $5 h" in finding.message
    assert re.search(rf"(?m)^5{tag[1:]} .*{number(2)}.*Nom", fixed(text)[1])


def test_advice_names_the_tags_of_the_records_kind():
    text = place(1, "1900", f"168 {W}$a 1901", tag="168")
    [finding] = check(text, topics=True, select="heading-repeated").findings
    assert re.findall("[0-9]{3}", finding.message) == ["168", "468"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("unimarc/bnf-subjects.xml", {"link-heading-conflict": 1}),
        ("intermarc/sru-topics-first-page.xml", {"variant-order": 1}),
        (
            "intermarc/authorities-iso5426.mrc",
            {
                "domain-missing": 6,
                "external-link-untyped": 1,
                "lc-equivalent-malformed": 1,
                "lc-equivalent-missing": 1,
                "variant-order": 1,
            },
        ),
    ],
)
def test_what_topics_adds_on_real_records(corpus, name, expected):
    """Each of these findings was read against its record."""
    findings = check(corpus / name, topics=True).findings
    g = rameau_skos.convert(corpus / name, topics=True, profile="audit").graph()
    places = {str(s) for s, _, o in g if o.endswith("#PlaceAuthority")}
    assert Counter(each.rule for each in findings if each.focus not in places) == expected
