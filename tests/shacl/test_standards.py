"""What SHACL, SPARQL, XPath and XML Schema say, whichever engine runs the shape."""

import pytest

from helpers import as_turtle, check
from rameau_skos import InputError
from rule_cases import PREFIXES

MORE = """@prefix sh: <http://www.w3.org/ns/shacl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> ."""


@pytest.fixture(params=["auto", "pyshacl"])
def own(request, tmp_path):
    """Run on the node :a a shape with these constraints."""

    def run(constraints, data, others=""):
        path = tmp_path / "own.ttl"
        path.write_text(f"{PREFIXES}{MORE} :s sh:targetNode :a ; {constraints} . {others}", "utf-8")
        return check(PREFIXES + MORE + data, shapes=path, select="own", engine=request.param)

    return run


def quoted(text):
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def select(where, variables="?value"):
    query = f"PREFIX : <http://example.org/> SELECT $this {variables} {{ {where} }}"
    return f"sh:sparql [ sh:select {quoted(query)} ]"


def values(report):
    return sorted(finding.value for finding in report.findings)


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("?value", ["0.1", "1", "Albi", "true", "x"]),
        ("!?value", ["", "", "0", "NaN", "TRUE", "abc", "false"]),
        ("!BOUND(?no) && COALESCE(IF(?value, false, false), true)", ["2020-01-01", "urn:b"]),
    ],
)
def test_the_truth_of_a_value(own, condition, expected):
    data = """:a :p "Albi"@fr, ""@fr, "x", "", 0, 0.1, true, false, "1"^^xsd:boolean,
        "NaN"^^xsd:double, "abc"^^xsd:integer, "TRUE"^^xsd:boolean, "2020-01-01"^^xsd:date,
        <urn:b> ."""
    assert values(own(select(f"$this :p ?value FILTER ({condition})"), data)) == expected


@pytest.mark.parametrize(
    ("pattern", "flags", "matching", "other"),
    [
        ("^[a-z-[aeiou]]+$", "", "bcd", "abc"),
        ("^[a-z-[b-y-[c]]]+$", "", "acz", "b"),
        ("^[^a-z-[0-9]]$", "", "A", "1"),
        (r"^\p{IsBasicLatin}+$", "", "abc", "é"),
        (r"^[\p{IsGreek}\d-]+$", "", "α-1", "a"),
        (r"^\p{Lu}", "i", "É", "é"),
        (r"^\p{Cyrillic}+$", "", "Київ", "Kyiv"),
        (r"^\i\c*$", "", "é-1", "1a"),
        (r"^\w+$", "", "é+1", "a_b"),
        (r"^[.\w-_]$", "", "-", "/"),
        (r"^\S+$", "", "a\u00a0b", "a b"),
        (r"^[^a\D]$", "", "1", "b"),
        (r"^[\$]$", "", "$", "\\"),
        ("^a$", "", "a", "a\n"),
        ("^a$", "m", "b\na", "ba"),
        ("^a.b$", "s", "a\nb", "ab"),
        ("(?s)^a.b$", "", "a\nb", "ab"),
        ("^a b [ ]#$", "x", "ab #", "a b #"),
        ("a.b", "q", "a.b", "axb"),
        (r"^(.)\1$", "", "aa", "ab"),
    ],
)
def test_a_pattern_means_what_xpath_says(own, pattern, flags, matching, other):
    data, both = f":a :p {quoted(matching)}, {quoted(other)} .", (quoted(pattern), quoted(flags))
    in_core = "sh:path :p ; sh:pattern {} ; sh:flags {}".format(*both)
    in_query = select("$this :p ?value FILTER (!REGEX(?value, {}, {}))".format(*both))
    replacing = select(
        "$this :p ?value FILTER (REPLACE(?value, {}, '', {}) = ?value)".format(*both)
    )
    for constraint in (in_core, in_query, replacing):
        assert values(own(constraint, data)) == [other]


@pytest.mark.parametrize("pattern", [r"\p{IsNowhere}", "[[:alpha:]]", "[a-[b]c]", "[a", "a{2,1}"])
def test_what_is_no_pattern_is_refused_and_quoted(own, pattern):
    computed = select(f"BIND ({quoted(pattern)} AS ?value) FILTER REGEX('a', ?value)")
    for constraint in (f"sh:pattern {quoted(pattern)}", computed):
        with pytest.raises(InputError, match="is no regular expression") as refusal:
            own(constraint, ":a :p 1 .")
        assert pattern in str(refusal.value)


def test_a_replacement_names_groups_as_xpath_does(own):
    where = r"""BIND (REPLACE("ab", "(a)(x)?", "[$1$2$3$10\\$\\\\$0]") AS ?value)"""
    assert values(own(select(where), ":a :p 1 .")) == ["[aa0$\\a]b"]


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        (
            "date",
            ["-0052-09-01", "0000-02-29", "12020-02-29", "2020-01-01+01:00"],
            ["2020-1-1", "20200101", "2020-01-01T10:00:00", "2020", "1900-02-29", " 2020-01-01"],
        ),
        ("gYear", ["-0052", "0000", "0476"], ["19xx", "476", "00476"]),
        ("gYearMonth", ["-0052-09"], ["2020-13"]),
        ("dateTime", ["-0043-03-15T24:00:00Z"], ["2020-01-01", "2020-01-01 10:00:00"]),
        ("decimal", ["48.5", "-.5", "5."], ["1e3", "48,5", "NaN"]),
        ("float", ["1e3", "1.5", "-INF", "NaN"], ["inf", "1_0", ""]),
        ("integer", ["+01", "1" * 30], ["1_000", "1.0", "٣", "1\n"]),
        ("positiveInteger", ["1"], ["0"]),
        ("boolean", ["1", "false"], ["TRUE"]),
        ("duration", ["-P1Y2DT3.5S"], ["P", "P1W"]),
        ("language", ["fr-CA"], ["fr_CA", " fr"]),
        ("anyURI", ["http://example.org/a b", "%"], []),
    ],
)
def test_lexical_forms_are_those_of_xml_schema(own, name, right, wrong):
    data = "".join(f":a :p {quoted(text)}^^xsd:{name} . " for text in right + wrong)
    assert values(own(f"sh:path :p ; sh:datatype xsd:{name}", data)) == sorted(wrong)


def test_dates_bc_are_in_order(own):
    data = ':a :p "-0052-09-01"^^xsd:date, "0476-09-04"^^xsd:date ; :q "-0027-01-16"^^xsd:date .'
    for constraint in (
        'sh:path :p ; sh:maxInclusive "-0027-01-16"^^xsd:date',
        "sh:path :p ; sh:lessThan :q",
        select("$this :p ?value ; :q ?end FILTER (?value > ?end && YEAR(?end) = -27)"),
    ):
        assert values(own(constraint, data)) == ["0476-09-04"]


def test_the_inverse_of_a_sequence_is_followed_from_its_end(own):
    report = own("sh:path [ sh:inversePath ( :p :q ) ] ; sh:in ()", ":c :p :b . :b :q :a .")
    assert values(report) == ["http://example.org/c"]


def test_a_path_to_zero_is_no_path_to_anything(own):
    report = own(
        select("$this :q ?value FILTER EXISTS { $this :p+ ?value }"), ":a :p 1, 2 ; :q 0, 2 ."
    )
    assert values(report) == ["2"]


def test_nothing_to_group_makes_no_solution(own):
    grouping = (
        "SELECT $this (MIN(?x) AS ?value) ('m' AS ?message) { $this <urn:p> ?x } GROUP BY $this"
    )
    for constraint in (f"sh:sparql [ sh:select {quoted(grouping)} ]", select(grouping)):
        assert values(own(constraint, ":a :q 1 .")) == []
        assert values(own(constraint, ":a <urn:p> 1, 2 .")) == ["1"]


def test_a_query_gives_its_message_where_it_binds_one(own):
    query = select("$this :p ?value OPTIONAL { ?value :q ?message }", "?value ?message")
    report = own(f'sh:message "Usual" ; {query}', ':a :p :b, :c . :b :q "Voir {?value}"@fr .')
    assert [finding.message for finding in report.findings] == ["Voir {?value}", "Usual"]
    assert 'sh:resultMessage "Voir {?value}"@fr' in as_turtle(report)


def test_a_query_that_reports_a_failure_stops_the_run(own):
    query = select("$this :p ?failure", "?failure")
    assert len(own(query, ":a :p false .").findings) == 1
    for constraint in (query, f"sh:not [ {query} ]"):
        with pytest.raises(InputError, match=r"reports a failure for http://example\.org/a"):
            own(constraint, ":a :p true .")


def test_a_function_that_nobody_has_is_refused(own):
    with pytest.raises(InputError, match=r"it calls <http://example\.org/isOdd>"):
        own(select("$this :p ?value FILTER :isOdd(?value)"), ":a :p 1 .")


def test_a_function_that_the_shapes_define_is_called(own):
    function = """:isOne a sh:SPARQLFunction ; sh:parameter [ sh:path :n ] ;
        sh:returnType xsd:boolean ; sh:ask "ASK { FILTER ($n = 1) }" ."""
    report = own(select("$this :p ?value FILTER :isOne(?value)"), ":a :p 1, 2 .", function)
    assert values(report) == ["1"]


@pytest.mark.parametrize(
    "target",
    [
        'a sh:SPARQLTarget ; sh:select "SELECT ?this { ?this ?p 3 }"',
        "a :Having ; :number 3",
    ],
)
def test_a_custom_target_is_enough_to_make_a_shape(own, target):
    others = f""":t sh:target [ {target} ] ; sh:class :K .
        :Having a sh:SPARQLTargetType ; rdfs:subClassOf sh:Target ;
            sh:parameter [ sh:path :number ] ; sh:select "SELECT ?this {{ ?this ?p $number }}" ."""
    report = own("sh:nodeKind sh:IRI", ":a :p 1 . :b :p 3 .", others)
    assert [(finding.rule, finding.focus[-1]) for finding in report.findings] == [("t", "b")]


TEXTS = [r"C:\data", r"a\1", r"a\nb"]
COMPONENT = """:Component a sh:ConstraintComponent ;
    sh:parameter [ sh:path :most ], [ sh:path :unit ; sh:optional true ] ; {} ."""
MESSAGE = 'sh:message "{$value} > {$most}"'


def test_a_backslash_in_a_value_stays_in_the_message(own):
    data = f":a :p {', '.join(map(quoted, TEXTS))} ."
    report = own(f'sh:message "No {{?value}}" ; {select("$this :p ?value")}', data)
    assert [finding.message for finding in report.findings] == [f"No {text}" for text in TEXTS]


@pytest.mark.parametrize(
    "validator",
    [
        f'sh:validator [ sh:ask "ASK {{ FILTER (STRLEN($value) <= $most) }}" ; {MESSAGE} ]',
        f"""{MESSAGE} ; sh:propertyValidator [ sh:select
            "SELECT $this ?value {{ $this $PATH ?value FILTER (STRLEN(?value) > $most) }}" ]""",
    ],
)
def test_a_component_gives_each_value_its_own_message(own, validator):
    data = f':a :p "", {", ".join(map(quoted, TEXTS))} .'
    report = own("sh:path :p ; :most 0", data, COMPONENT.format(validator))
    assert [finding.message for finding in report.findings] == [f"{text} > 0" for text in TEXTS]


def test_a_recursion_that_is_given_up_is_an_error(own):
    shape = "sh:property [ sh:path :q ; sh:minCount 1 ], [ sh:path :p ; sh:node :s ]"
    assert len(own(shape, ":a :q 1 ; :p :b .").findings) == 1
    chain = "".join(f":n{n} :q 1 ; :p :n{n + 1} . " for n in range(9))
    with pytest.raises(InputError, match="the check is incomplete"):
        own(shape, f":a :q 1 ; :p :n0 . {chain}")
