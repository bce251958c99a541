import io
from collections import Counter

import pytest
import rdflib
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from rdflib.compare import isomorphic

import rameau_skos
from helpers import check
from rule_cases import ttl

SCHEME = ':s a skos:ConceptScheme ; skos:prefLabel "S"@fr . '
TOP = ":s skos:hasTopConcept :a . :a skos:topConceptOf :s ; skos:inScheme :s . "


def fixed(source, **options):
    output = io.BytesIO()
    data = source.encode() if isinstance(source, str) else source
    return rameau_skos.fix(io.BytesIO(data), output=output, **options), output.getvalue()


@pytest.mark.parametrize(
    ("unsafe", "before", "after"),
    [
        (False, ":a skos:broader :b . :b :p [ :q 1 ] ; a :T .", "+ :b skos:narrower :a ."),
        (False, SCHEME + ":a a skos:Concept .", "+" + TOP),
        (False, ":s skos:hasTopConcept :a . :a a skos:Concept .", "+" + TOP),
        (False, ':a skos:prefLabel " A" ; skos:altLabel "A"@fr .', ':a skos:prefLabel "A"@fr .'),
        (False, ":a skos:related :a, :x .", ":a skos:related :x ."),
        (False, ':a skos:prefLabel "A"@fr, "B"@fr, "C" ; skos:note 1 .', "+"),
        (False, ":a skos:broader :b ; owl:deprecated true . :b a :T .", "+"),
        (
            True,
            ':a skos:prefLabel "Long"@fr, "B"@fr .',
            ':a skos:prefLabel "B"@fr ; skos:altLabel "Long"@fr .',
        ),
        (
            True,
            ":a skos:broader :b . :b skos:broader :a, :x .",
            ":a skos:broader :b . :b skos:narrower :a ; skos:broader :x .",
        ),
        (True, ":a skos:broader :x ; skos:related :x .", ":a skos:broader :x ."),
    ],
)
def test_repairs(unsafe, before, after):
    output = fixed(ttl(before), unsafe=unsafe, default_language="fr")[1]
    expected = ttl(before + after[1:] if after.startswith("+") else after)
    graphs = (rdflib.Graph().parse(data=data, format="turtle") for data in (output, expected))
    assert isomorphic(*graphs)


NODES = st.sampled_from([":a", ":b", ":c", ":d"])
LINKS = st.tuples(NODES, st.sampled_from(["skos:broader", "skos:narrower", "skos:related"]), NODES)
LABELS = st.tuples(
    NODES,
    st.sampled_from(["skos:altLabel", "skos:hiddenLabel"]),
    st.sampled_from(['"a"', '"a "@fr', '"a"@fr', '""', '"b"@fr']),
)


@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "json-ld"])
@settings(max_examples=15, phases=[Phase.generate])
@given(triples=st.lists(LINKS | LABELS, min_size=4, max_size=12), unsafe=st.booleans())
def test_a_fix_removes_its_finding_adds_none_and_is_made_once(syntax, triples, unsafe):
    text = "".join(f':{n} a skos:Concept ; skos:prefLabel "{n}"@fr . ' for n in "abcd")
    text = ttl(SCHEME + text + "".join(f"{' '.join(triple)} . " for triple in sorted(triples)))
    source = rdflib.Graph().parse(data=text, format="turtle").serialize(format=syntax)
    result, output = fixed(source, unsafe=unsafe, default_language="fr")
    before, after, told = (
        Counter((finding.focus, finding.rule) for finding in report.findings)
        for report in (check(source), check(output), result.report)
    )
    assert (after, after - before) == (told, Counter())
    # Where every concept is in a cycle or under one, there is no top concept to list.
    has_cycle = any(finding.cycle for finding in result.report.findings)
    left = {f.fix for f in result.report.findings if not (has_cycle and f.focus.endswith("/s"))}
    assert not left & ({"safe", "unsafe"} if unsafe else {"safe"})
    assert len(rdflib.Graph().parse(data=output, format=syntax)) > 9
    assert fixed(output, unsafe=unsafe, default_language="fr")[1] == output


@pytest.mark.parametrize("choice", [{}, {"select": "skos,quality"}, {"ignore": "scheme-missing"}])
def test_the_report_is_that_of_validate_on_the_result(choice):
    text = ttl(
        SCHEME + ":a a skos:Concept ; skos:broader :b ; skos:related :b . "
        ':b a skos:Concept ; skos:prefLabel "B", "C" ; skos:narrower :c . :c a skos:Collection .'
    )
    result, output = fixed(text, **choice)
    told, found = result.report.as_dict(), check(output, **choice).as_dict()
    for report in (told, found):
        # Only a file has lines, and its findings come in their order.
        report["findings"] = sorted(repr(each | {"source": None}) for each in report["findings"])
    assert told == found
    assert result.changes
    assert len(told["findings"]) > 3


def test_an_audit_dump_is_reported_as_validate_reports_it():
    dump = io.BytesIO()
    rameau_skos.convert(rameau_skos.SAMPLE, output=dump, profile="audit")
    source = dump.getvalue() + b"<urn:a> <http://www.w3.org/2002/07/owl#imports> <urn:b> ."
    result, output = fixed(source)
    told, found = (each.as_dict(findings=False) for each in (result.report, check(output)))
    assert told == found
    assert told["checked"]["records"]
    assert told["notes"]


@pytest.mark.parametrize(
    ("select", "changes", "rules", "not_applicable"),
    [("self-link", 1, 1, []), ("links", 0, 0, ["links"])],
)
def test_a_result_with_nothing_left_to_check_is_no_error(select, changes, rules, not_applicable):
    result = fixed(ttl(":a skos:related :a ."), select=select)[0]
    report = result.report.as_dict()
    assert (len(result.changes), report["checked"]["rules"]) == (changes, rules)
    assert report["not_applicable"] == not_applicable


def test_real_skos_is_left_with_no_finding(corpus):
    source = (corpus / "skos/rameau-genres.ttl").read_bytes()
    result, output = fixed(source, unsafe=True, default_language="fr")
    assert result.report.findings == check(output).findings == ()
