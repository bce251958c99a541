"""Whatever a shape does with a subject's words, `link` finds the same as on the audit graph."""

import io
import random
from collections import Counter
from functools import cache

import pytest

import rameau_skos
from catalogues import AUTHORITIES, bnf_book, book, by, marc21_book
from rameau_skos._linking.subject_checks import SubjectChecker
from rameau_skos._support.resources import SHAPES
from rameau_skos._validation import rules

RECORDS = "sh:targetSubjectsOf rs:subjectField"
ELEMENTS = "( rs:subjectField rs:element )"
NAMES = "( rs:subjectField rs:element rs:text )"


def query(where, select="DISTINCT $this ?value ?name", after=""):
    return f'''{RECORDS} ; sh:sparql [ sh:prefixes group:subjects ; sh:select """
        SELECT {select} WHERE {{
            $this rs:subjectField ?field . ?field rs:text ?value ; rs:element ?element .
            ?element rs:text ?name . {where}
        }} {after}""" ]'''


def on_elements(constraint):
    return f"{RECORDS} ; sh:path {ELEMENTS} ; sh:node [ sh:property [ {constraint} ] ]"


ADDED = {
    "pattern": f'{RECORDS} ; sh:path ( rs:subjectField rs:text ) ; sh:pattern "^[A-M]"',
    "in": f'{RECORDS} ; sh:path {NAMES} ; sh:in ( "France" "Histoire" "Vienne" )',
    "min-length": f"{RECORDS} ; sh:property [ sh:path {NAMES} ; sh:minLength 6 ]",
    "has-value": on_elements('sh:path rs:text ; sh:hasValue "France"'),
    "equals": on_elements("sh:path rs:text ; sh:equals rs:authorityHeading"),
    "less-than": on_elements("sh:path rs:text ; sh:lessThanOrEquals rs:authorityHeading"),
    "system": f'{RECORDS} ; sh:path ( rs:subjectField rs:subjectSystem ) ; sh:in ( "rameau" )',
    "closed": f"{RECORDS} ; sh:path {ELEMENTS} ; sh:node [ sh:closed true ; sh:ignoredProperties"
    " ( rs:role rs:text rs:previous ) ]",
    "regex": query('FILTER REGEX(?name, "^[A-Z]+$")'),
    "starts": query('?element rs:numberAsTyped ?number FILTER STRSTARTS(?number, "9000000")'),
    "constant": query('FILTER (?name = "Vienne")'),
    "constant-in-pattern": query('?element rs:authorityHeading "France"'),
    "listed": query('FILTER (?name IN ("Rome", "Lutèce"))'),
    "unequal": query("?element rs:authorityHeading ?heading FILTER (?name != ?heading)"),
    "ordered": query("?element rs:previous/rs:text ?before FILTER (?name < ?before)"),
    "join": query("?element rs:authorityHeading ?name"),
    "join-of-two-elements": query("?element rs:previous/rs:text ?name"),
    "join-with-the-field": query("?field rs:text ?name"),
    "join-with-a-code": query("?element rs:role ?name"),
    "join-with-an-examined-text": query(
        '?element rs:authorityHeading ?name, ?heading FILTER CONTAINS(?heading, "(")'
    ),
    "repeated-path": query("?element rs:previous+ ?earlier . ?earlier rs:text ?name"),
    "alternative-path": query('?element (rs:text|rs:authorityHeading) "Paris (France)"'),
    "any-predicate": query('?element ?any ?text FILTER (?text = "Europe")'),
    "computed": query("BIND (UCASE(?name) AS ?upper)", "DISTINCT $this ?value ?name ?upper"),
    "computed-in-select": query("", "DISTINCT $this ?value ?name (STRLEN(?name) AS ?upper)"),
    "coalesce": query('BIND (COALESCE(?name, "") AS ?text) FILTER (STRLEN(?text) > 6)'),
    "in-exists": query('FILTER EXISTS { ?field rs:subjectSystem ?s FILTER (?s != "rameau") }'),
    "least": query("", "$this ?value (MIN(?name) AS ?upper)", "GROUP BY $this ?field ?value"),
}

BEYOND_A_FIELD = {
    "count": f"{RECORDS} ; sh:path rs:subjectField ; sh:maxCount 1",
    "some-field": f'{RECORDS} ; sh:path {NAMES} ; sh:hasValue "France"',
    "title": f"{RECORDS} ; sh:property [ sh:path dcterms:title ; sh:minLength 9 ]",
    "either": f"{RECORDS} ; sh:not [ sh:path rs:subjectField ; sh:class rs:OtherSubject ]",
    "two-fields": query("$this rs:subjectField ?other FILTER (?other != ?field)"),
    "other-records": query("?other rs:text ?name"),
    "grouped": query("", "$this (COUNT(?name) AS ?upper)", "GROUP BY $this"),
    "other-target": "sh:targetClass rs:PlaceSubject ; sh:path rs:component ; sh:maxCount 2",
}


def made_up_catalogue(size):
    """Make records of one to three fields, many of which differ only in their words."""
    chance = random.Random(1)
    names = ["France", "FRANCE", "Vienne", "Rome", "Europe", "Lutèce", "Paris (France)", "Histoire"]
    names += ["place", "0", "Nulle part"]

    def field():
        tag, codes = chance.choice([("607", "axy"), ("607", "ayy"), ("606", "ayy"), ("617", "abd")])
        numbers = ["", "", "", "", "", "$30", *map(by, (1, 8, 9, 13, 16, 26, 77))]
        size = chance.randint(1, 3)
        elements = [f"{chance.choice(numbers)}${c}{chance.choice(names)}" for c in codes[:size]]
        return f"{tag} ## {''.join(elements)}{chance.choice(['$2rameau', '$2ram', ''])}"

    books = [book(*(field() for _ in range(chance.randint(1, 3))), n=n) for n in range(size)]
    books += [bnf_book("607 1# $aFrance$qRome", kind="e"), marc21_book("651 #7 $qA$2ram")]
    return "".join(books)


CATALOGUE = made_up_catalogue(150)


@pytest.fixture
def add_shape(tmp_path, monkeypatch):
    """Return a function that adds the rule `added` to subjects.ttl, for one test."""

    def add(shape):
        text = (SHAPES / "subjects.ttl").read_text("utf-8")
        text += f'rule:added sh:message "{{?name}}, {{?upper}}" ; {shape} .'
        (tmp_path / "subjects.ttl").write_text(text, "utf-8")
        monkeypatch.setattr(rules, "SHAPES", tmp_path)
        rules.builtin_rules.cache_clear()

    yield add
    rules.builtin_rules.cache_clear()


def linked(catalogue, **options):
    links = rameau_skos.link(
        io.StringIO(catalogue), authorities=io.StringIO(AUTHORITIES), **options
    )
    return list(links.report.findings)


@cache
def audit_graph():
    dump = io.BytesIO()
    linked(CATALOGUE, output=dump, to="nt", profile="audit")
    return dump.getvalue()


def found_on_the_audit_graph(*selected):
    return rameau_skos.validate(io.BytesIO(audit_graph()), select=selected).findings


def said(findings):
    # Two fields of a record can have the same fault, which is one result on the graph.
    return {(f.rule, f.severity, f.focus, text_at_fault(f), f.message) for f in findings}


def text_at_fault(finding):
    """Return the value, unless it is the IRI of an element with no text, which `link` omits."""
    return None if str(finding.value).startswith("https://") else finding.value


@pytest.mark.parametrize("name", ADDED)
def test_an_added_shape_finds_the_same_as_on_the_audit_graph(add_shape, name):
    add_shape(ADDED[name])
    findings = linked(CATALOGUE, select="added")
    assert findings
    assert said(findings) == said(found_on_the_audit_graph("added"))


def test_the_rules_find_the_same_as_on_the_audit_graph():
    findings = linked(CATALOGUE, list_unchecked=True)
    assert len({finding.rule for finding in findings}) > 12
    assert said(findings) == said(found_on_the_audit_graph("subjects", "subject-unchecked"))


def test_a_shape_that_examines_every_text_changes_no_other_finding(add_shape):
    before = linked(CATALOGUE)
    add_shape(ADDED["any-predicate"])
    after = linked(CATALOGUE)
    assert Counter(finding for finding in after if finding.rule != "added") == Counter(before)


@pytest.mark.parametrize(
    "shape",
    [
        query('FILTER (?name = "Rome")'),
        on_elements('sh:path rs:text ; sh:pattern "^[^R]"'),
        'sh:targetObjectsOf rs:element ; sh:path rs:text ; sh:pattern "^[^R]"',
    ],
)
def test_an_added_shape_marks_the_element_at_fault(add_shape, shape):
    add_shape(shape)
    [finding] = linked(book("607 ## $aFrance$yRome$xHistoire"), select="added")
    assert (finding.heading, finding.field.subfield) == ("Rome", "y")


@pytest.mark.parametrize(("name", "outlines"), [(None, 1), ("join", 1), ("regex", 30)])
def test_fields_are_checked_once_unless_a_shape_examines_their_words(
    add_shape, monkeypatch, name, outlines
):
    if name:
        add_shape(ADDED[name])
    checked, run_shapes = [], SubjectChecker._run_shapes
    monkeypatch.setattr(
        SubjectChecker,
        "_run_shapes",
        lambda self, new: checked.extend(new) or run_shapes(self, new),
    )
    findings = linked("".join(book(f"607 ## $aZzz{n}$2rameau", n=n) for n in range(30)))
    assert len(checked) == outlines
    assert {f.number: f.value for f in findings} == {str(n): f"Zzz{n}" for n in range(30)}


@pytest.mark.parametrize("name", BEYOND_A_FIELD)
def test_a_shape_that_reads_more_than_one_field_is_refused(add_shape, name):
    add_shape(BEYOND_A_FIELD[name])
    with pytest.raises(rameau_skos.UsageError, match="the rule added may read more"):
        linked(book("607 ## $aFrance"))
