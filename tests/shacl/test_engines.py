import itertools
import pickle
import random

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import SH

from helpers import as_turtle, check, dump, place, verdicts
from rameau_skos import InputError
from rameau_skos._rdf.libraries import rdflib_quads, to_rdflib
from rameau_skos._rdf.terms import Description, Literal
from rameau_skos._shacl import reference
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.reachability import Reachability
from rameau_skos._shacl.shapes import Shapes
from rule_cases import CASES, PREFIXES, ttl
from second_opinion import in_pyshifty, results_of

SHAPES = (
    "@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> ."
)


@pytest.fixture
def own(tmp_path):
    """Run a user's shapes alone."""

    def run(shapes, data, **options):
        path = tmp_path / "own.ttl"
        path.write_text(PREFIXES + SHAPES + shapes, "utf-8")
        data = data if data.startswith("001") else PREFIXES + SHAPES + data
        return check(data, shapes=path, select="own", **options)

    return run


@pytest.mark.parametrize("seed", range(6))
def test_engines_agree_on_random_skos(seed):
    chance = random.Random(seed)
    nodes = [f":n{n}" for n in range(7)]
    labels = ['"A"@fr', '"A"@en', '"B"@fr', '"A"', '" "@fr', '""', r'"C\n"@ru-Latn']
    objects = {
        # pyshifty follows no long path to or from a literal.
        **dict.fromkeys(["skos:broader", "skos:narrower"], nodes),
        "skos:related": (*nodes, '"text"'),
        **dict.fromkeys(["skos:exactMatch", "skos:broadMatch", "skos:hasTopConcept"], nodes),
        **dict.fromkeys(["skos:prefLabel", "skos:altLabel", "skos:hiddenLabel", "skos:x"], labels),
        "skos:inScheme": [":s"],
        "owl:deprecated": ["true", "false"],
        "a": ["skos:Concept", "skos:Concept", "skos:Collection"],
    }
    verbs = chance.choices(list(objects), k=50)
    text = ttl(
        "".join(f"{chance.choice(nodes)} {v} {chance.choice(objects[v])} .\n" for v in verbs)
    )
    report = check(text, select=["skos", "quality"])
    assert len({finding.rule for finding in report.findings}) > 5
    assert results_of(report) == in_pyshifty(text, ["skos", "quality"])


@pytest.mark.parametrize("seed", range(4))
def test_engines_agree_on_random_records(seed):
    chance = random.Random(seed)
    texts = [text for sides in CASES.values() for side in sides for text in side]
    lines = sorted({line for text in texts if text[0] == "0" for line in text.splitlines()})
    headings = [line.partition("$a ")[2] for line in lines if line.startswith("167")]
    fields = [line for line in lines if line[:1] in tuple("23456")]
    text = "".join(
        place(n, chance.choice(headings), *chance.sample(fields, 14)) for n in range(1, 5)
    )
    report = check(text)
    assert len({finding.rule for finding in report.findings}) > 10
    assert results_of(report) == in_pyshifty(dump(text, profile="audit").decode())


def select(query):
    return f'sh:sparql [ sh:select """{query}""" ]'


P = "<http://example.org/p>"
ALT = "<http://www.w3.org/2004/02/skos/core#altLabel>"


@pytest.mark.parametrize(
    ("constraint", "data", "count"),
    [
        ("sh:closed true ; sh:property [ sh:path :q ]", ":a :p 1, 2 ; :q 3 .", 2),
        (
            "sh:property [ sh:path :p ; sh:datatype xsd:integer ]",
            ':a :p "5"^^xsd:byte, "01"^^xsd:integer .',
            1,
        ),
        ("sh:property [ sh:path :p ; sh:datatype xsd:integer ]", ':a :p "x"^^xsd:integer .', 1),
        ("sh:property [ sh:path :p ; sh:maxCount 1 ]", ':a :p 1, "01"^^xsd:integer .', 1),
        ("sh:property [ sh:path :p ; sh:minInclusive 1.5 ]", ':a :p 1, 2, 1.7, "3" .', 2),
        ('sh:property [ sh:path :p ; sh:pattern "^(?!b)" ]', ':a :p "a", "b" .', 1),
        (r'sh:property [ sh:path :p ; sh:pattern "^\\p{Lu}" ]', ':a :p "É", "é" .', 1),
        ('sh:property [ sh:path :p ; sh:pattern "^[a$]$" ]', r':a :p "a", "$", "a\n" .', 1),
        (
            select(f'SELECT $this {{ $this {P} ?x FILTER (LANG(?x) = "ru-Latn") }}'),
            ':a :p "a"@ru-Latn .',
            1,
        ),
        (
            select(f'SELECT $this {{ $this {P} ?x FILTER (REGEX(?x, "(?<=a)b")) }}'),
            ':a :p "ab" .',
            1,
        ),
        (select(f'SELECT $this {{ $this {P} "service" }}'), ':a :p "service" .', 1),
    ],
)
def test_literals_are_judged_as_they_were_written(own, constraint, data, count):
    report = own(f":s a sh:NodeShape ; sh:targetNode :a ; {constraint} .", data)
    assert (len(report.findings), report.notes) == (count, ())


QUERIES = [
    "$this :p ?value FILTER (?value = 3 || STRLEN(?value) = 3)",
    "$this :p [ :q ?value ] FILTER (!isIRI(?value) && ?value NOT IN (1, 'ab'))",
    "$this :p* ?value . ?value :q $this",
    "$this :p ?x . ?x ^:q/:p? ?value",
    "?value (:p|^:q)+ $this FILTER NOT EXISTS { $this :q ?value }",
    "$this :p ?x OPTIONAL { ?x :q ?y FILTER (?y != $this) } BIND (COALESCE(?y, 'none') AS ?value)",
    "{ $this :p ?value } UNION { ?value :q $this } "
    "FILTER (isLiteral(?value) != sameTerm(?value, :n1))",
    "$this ?value ?x FILTER (STRENDS(STR(?value), 'q') && isNumeric(?x))",
    "$this :q ?x FILTER isNumeric(?x) BIND (-?x + 2 - 7 AS ?value)",
    "$this :q ?x FILTER langMatches(LANG(?x), 'fr') "
    "BIND (CONCAT(UCASE(?x), SUBSTR(?x, 2, 1)) AS ?value)",
    "$this :p ?value FILTER EXISTS { $this :q ?x . ?x :p+ ?value }",
    "$this :p ?x . ?other :q ?value FILTER (?x = ?value && ?other != $this)",
    "{ SELECT $this (COUNT(DISTINCT ?x) AS ?value) { $this :p|:q ?x } GROUP BY $this } "
    "FILTER (?value > 2)",
]


@pytest.mark.parametrize("where", QUERIES)
def test_engines_agree_on_queries(own, where):
    chance = random.Random(1)
    nodes = [f":n{n}" for n in range(4)]
    values = [*nodes, *nodes, '"ab"', '"abc"@fr', "1", "3"]
    data = "".join(f"{chance.choice(nodes)} :{p} {chance.choice(values)} . " for p in "pq" * 12)
    query = f"PREFIX : <http://example.org/> SELECT $this ?value {{ {where} }}"
    shape = f":s sh:targetSubjectsOf :p ; {select(query)} ."
    report = own(shape, data)
    assert report.findings
    assert not report.notes
    assert verdicts(report) == verdicts(own(shape, data, engine="pyshacl"))


@pytest.mark.parametrize(
    ("constraint", "data", "count"),
    [
        ("sh:property [ sh:path :p ; sh:node :s ; sh:class :K ]", ":a :p :b .", 1),
        (select(f"SELECT $this {{ $this !{P} ?x }}"), ":a :q 1 .", 1),
        (select(f"SELECT $this {{ $this {P} ?x {{ BIND (?x AS ?y) }} }}"), ":a :p 1 .", 1),
        (select(f"SELECT $this {{ OPTIONAL {{ $this {ALT} ?x }} $this {P} ?x }}"), ":a :p 1 .", 1),
        (
            'sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?x ?y ?this }" ] ; '
            "sh:class :K",
            ":a :p :b .",
            2,
        ),
    ],
)
def test_what_our_engine_does_not_cover_goes_to_pyshacl(own, constraint, data, count):
    report = own(f":s a sh:NodeShape ; sh:targetNode :a ; {constraint} .", data)
    assert len(report.findings) == count
    assert "ran in pySHACL" in report.notes[0]


def test_a_users_sparql_runs_in_our_engine_with_its_message(own):
    query = f"SELECT $this ?value {{ $this {ALT} ?value {{ FILTER (BOUND($this)) }} }}"
    shape = f':s sh:targetClass skos:Concept ; sh:message "No {{?value}}" ; {select(query)} .'
    report = own(shape, place(1, "A", "467 $a B"))
    assert ([finding.message for finding in report.findings], report.notes) == (["No B"], ())


@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
@pytest.mark.parametrize(
    ("constraint", "said"),
    [
        (select("SELECT $this { SERVICE <urn:nowhere> { $this ?p ?o } }"), "nothing is fetched"),
        (
            select(r"SELECT $this { \\u0053ervice<urn:nowhere>{ $this ?p ?o } }"),
            "nothing is fetched",
        ),
        (select("SELECT $this FROM <urn:nowhere> { $this ?p ?o }"), "nothing is fetched"),
        (select("SELECT $this {"), "cannot be parsed"),
        (select("SELECT $this { $this nowhere:p ?o }"), "cannot be run"),
        ('sh:property [ sh:path :p ; sh:minCount "x" ]', "sh:minCount is an integer"),
        ('sh:pattern "("', "cannot be run"),
    ],
)
def test_a_broken_or_fetching_shape_is_refused_with_its_line(own, constraint, said, engine):
    with pytest.raises(InputError, match=rf"own\.ttl:8: .*{said}"):
        own(f"\n:s sh:targetNode :a ; {constraint} .\n", ":a :p 1 .", engine=engine)


def test_a_users_shape_shows_no_confidential_note_that_it_did_not_read(own):
    shape = ":s sh:targetClass rs:PlaceAuthority ; sh:path rs:divergenceNote ; sh:in () ."
    [finding] = own(shape, place(1, "A", "611 $a SECRET")).findings
    assert "/field/" in finding.value


def test_the_w3c_suite(corpus):
    sht = rdflib.Namespace("http://www.w3.org/ns/shacl-test#")
    kinds = (SH.focusNode, SH.value, SH.sourceConstraintComponent, SH.resultSeverity)

    def results(report):
        rows = ([report.value(r, kind) for kind in kinds] for r in report.objects(None, SH.result))
        return {tuple("_:" if isinstance(t, rdflib.BNode) else t for t in row) for row in rows}

    passed = 0
    for path in sorted((corpus / "shacl-tests").rglob("*.ttl")):
        test = rdflib.Graph().parse(path)
        for action, data in test.subject_objects(sht.dataGraph):
            data, shapes = (
                path.with_name(g.rpartition("/")[2])
                for g in (data, test.value(action, sht.shapesGraph))
            )
            report = check(data, shapes=shapes, select=shapes.stem)
            written = rdflib.Graph().parse(data=as_turtle(report))
            assert results(written) == results(test), path.name
            assert not [note for note in report.notes if "pySHACL" in note], path.name
            passed += 1
    assert passed > 55


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=16))
def test_reachability_is_the_transitive_closure(edges):
    closure = set(edges)
    for middle, start, end in itertools.product(range(9), repeat=3):
        if (start, middle) in closure and (middle, end) in closure:
            closure.add((start, end))
    graph = Reachability({start: [b for a, b in set(edges) if a == start] for start, _ in edges})
    assert {
        pair for pair in itertools.product(range(9), repeat=2) if graph.reaches(*pair)
    } == closure
    for start, second in edges:
        if (second, start) in closure:
            nodes, _ = graph.cycle_through(start, second, 99)
            assert set(itertools.pairwise([*nodes, start])) <= set(edges)


def test_a_cycle_shows_its_path():
    text = ttl(
        ':a skos:broader :b ; skos:prefLabel "A"@fr . :c skos:narrower :b ; skos:broader :a .'
    )
    [first] = [f for f in check(text, select="hierarchy-cycle").findings if f.label == "A"]
    assert first.cycle == ("A", "http://example.org/b", "http://example.org/c", "A")


def test_a_very_deep_hierarchy_and_a_very_long_cycle():
    chain = "".join(f":n{n} skos:broader :n{n + 1} .\n" for n in range(3000))
    rules = ["hierarchy-cycle", "related-in-hierarchy"]
    report = check(ttl(chain + ":n0 skos:related :n3000 ."), select=rules)
    assert [finding.rule for finding in report.findings] == ["related-in-hierarchy"]
    report = check(ttl(chain + ":n3000 skos:broader :n0 ."), select=rules)
    assert len(report.findings) == 3001
    assert report.findings[0].cycle[-2] == "… (+2,989)"


def test_a_concept_with_thousands_of_parents():
    parents = "".join(f":a skos:broader :n{n} . :n{n} skos:broader :top .\n" for n in range(3000))
    report = check(ttl(parents + ":n7 skos:broader :n8 ."), select="broader-redundant")
    assert [(f.focus[-2:], f.value[-3:]) for f in report.findings] == [("/a", "/n8"), ("n7", "top")]
    chain = "".join(
        f":a skos:broader :n{n} . :n{n} skos:broader :n{n + 1} .\n" for n in range(3000)
    )
    assert len(check(ttl(chain), select="broader-redundant").findings) == 2999


def test_clusters_that_need_a_long_walk():
    ranks = random.Random(1).sample(range(1000, 4000), 3000)
    links = [f":n{a} skos:related :n{b} .\n" for a, b in itertools.pairwise(ranks)]
    report = check(ttl("".join(links[:999] + links[1000:])), select="cluster-disconnected")
    first, second = sorted([min(ranks[:999]), min(ranks[1000:-1])])
    assert [(f.focus[-4:], f.value[-4:]) for f in report.findings] == [(str(second), str(first))]


def test_a_list_of_thousands_of_values(own):
    listed = " ".join(map(str, range(8000)))
    shape = f":s sh:targetSubjectsOf :p ; sh:path :p ; sh:in ( {listed} ) ."
    report = own(shape, "".join(f":n{n} :p {n} . " for n in range(7000, 8001)))
    assert [finding.value for finding in report.findings] == ["8000"]


@pytest.mark.parametrize("engine", ["ours", "pyshacl"])
def test_a_result_has_its_bindings_whatever_its_message_shows(engine):
    where = f"$this {P} ?value BIND (CONCAT('x=', ?value) AS ?code) OPTIONAL {{ $this {ALT} ?no }}"
    query = select(f"SELECT $this ?value ?code ?no {{ {where} }}")
    text = f':s sh:targetNode :a ; sh:message "Not {{?value}} {{?no}}"@en ; {query} .'
    quads = rdflib_quads(rdflib.Graph().parse(data=PREFIXES + SHAPES + text))
    shapes = Shapes((quad[:3] for quad in quads), {})
    shape, focus = "http://example.org/s", "http://example.org/a"
    data = [Description(focus, [(P.strip("<>"), Literal("b"))])]
    if engine == "ours":
        [result] = Check(shapes, shape).run(Data(columns_of(data)))
    else:
        [result] = reference.run(shapes, shape, to_rdflib(data, {}))
    assert dict(result.bindings) == {"this": focus, "value": "b", "code": "x=b"}
    assert result.templates == (("en", "Not {?value} {?no}"),)
    assert result.fill("{?code} {$value} {?no}") == "x=b b {?no}"
    assert {pickle.loads(pickle.dumps(result))} == {result}


def test_both_engines_find_nothing_where_our_grouped_queries_have_no_solution():
    text = place(1, "A") + place(2, "B")
    assert not check(text, select="skos", ignore="top-concept-missing", engine="pyshacl").findings
