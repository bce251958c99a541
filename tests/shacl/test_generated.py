"""Generated shapes, queries, patterns and literals, against libraries that we did not write."""

import random
import re

import pyoxigraph
import pyshacl
import pytest
import rdflib
from lxml import etree

from rameau_skos._rdf.libraries import from_oxigraph, from_rdflib_term, rdflib_quads, to_rdflib
from rameau_skos._rdf.terms import TRUE, XSD, Description, Literal
from rameau_skos._shacl import literals, patterns, reference
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.shapes import SH, Shapes, UncoveredError

EX = "http://example.org/"
PREFIXES = f"PREFIX : <{EX}> PREFIX sh: <{SH}> PREFIX xsd: <{XSD}>\n"
NODES = [f":n{n}" for n in range(5)]


def random_data(chance, values):
    text = ":L <http://www.w3.org/2000/01/rdf-schema#subClassOf> :K . :n0 a :K . :n1 a :L . "
    objects = [*NODES, *NODES, *values]
    return text + "".join(
        f"{chance.choice(NODES)} :{verb} {chance.choice(objects)} . " for verb in "pq" * 9
    )


def described(turtle):
    quads = pyoxigraph.parse(PREFIXES + turtle, pyoxigraph.RdfFormat.TURTLE)
    triples = {
        (from_oxigraph(q.subject), q.predicate.value, from_oxigraph(q.object)) for q in quads
    }
    return [Description(subject, [statement]) for subject, *statement in sorted(triples, key=str)]


def random_path(chance, depth=2):
    if not depth or chance.random() < 0.5:
        return chance.choice([":p", ":q"])
    one, other = (random_path(chance, depth - 1) for _ in range(2))
    repeated = chance.choice(["zeroOrMore", "oneOrMore", "zeroOrOne"])
    return chance.choice(
        [
            f"( {one} {other} )",
            f"[ sh:alternativePath ( {one} {other} ) ]",
            f"[ sh:inversePath {one} ]",
            f"[ sh:{repeated}Path {one} ]",
        ]
    )


def random_shape(chance, depth):
    def inner():
        return f"[ {random_shape(chance, depth - 1)} ]"

    on_values = [
        *("sh:class :K", "sh:nodeKind sh:IRI", "sh:datatype xsd:integer", "sh:datatype xsd:date"),
        *("sh:minInclusive 2", "sh:maxExclusive 2.5", 'sh:pattern "^A" ; sh:flags "i"'),
        *("sh:maxLength 2", "sh:minLength 3", 'sh:in ( :n0 "ab" 1 )', 'sh:languageIn ( "fr" )'),
        *("sh:hasValue :n1", "sh:equals :q", "sh:disjoint :q"),
        "sh:node [ sh:deactivated true ; sh:in () ]",
        "sh:closed true ; sh:ignoredProperties ( :p )",
    ]
    on_paths = ["sh:minCount 2", "sh:maxCount 1", "sh:minCount 1", "sh:uniqueLang true"]
    roll = chance.random()
    if depth and roll < 0.35:
        constraint = chance.choice([*on_paths, *[random_shape(chance, depth - 1)] * 4])
        return f"sh:property [ sh:path {random_path(chance)} ; {constraint} ]"
    if depth and roll < 0.45:
        counts = chance.sample(["MinCount 2", "MinCount 1", "MaxCount 0", "MaxCount 1"], 2)
        disjoint = f"sh:qualifiedValueShapesDisjoint {chance.choice(['true', 'false'])}"
        return " ; ".join(
            f"sh:property [ sh:path :p ; sh:qualified{count} ; {disjoint} ; "
            f"sh:qualifiedValueShape {inner()} ]"
            for count in counts
        )
    if depth and roll < 0.65:
        return f"sh:{chance.choice(['not', 'node'])} {inner()}"
    if depth and roll < 0.85:
        return f"sh:{chance.choice(['and', 'or', 'xone'])} ( {inner()} {inner()} )"
    return chance.choice(on_values)


def shapes_in(graph):
    return Shapes((quad[:3] for quad in rdflib_quads(graph)), {})


def generated_core(chance, values, shapes):
    """Yield each shape's text and graph, the data in rdflib, and what our engine finds."""
    data = described(random_data(chance, values))
    for shape in shapes:
        text = f":s sh:targetSubjectsOf :p ; sh:targetNode :absent ; {shape} ."
        graph = rdflib.Graph().parse(data=PREFIXES + text)
        ours = Check(shapes_in(graph), EX + "s").run(Data(columns_of(data)))
        yield text, graph, to_rdflib(data, {}), {result[:4] for result in ours}


@pytest.mark.parametrize("seed", range(8))
def test_core_shapes_give_what_stock_pyshacl_gives(seed):
    chance = random.Random(seed)
    values = ['"ab"', '"abc"@fr', '"b"@fr', '"b"@en', "1", "3", "2.5"]
    shapes = [random_shape(chance, 3) for _ in range(12)]
    # It follows the inverse of a sequence in the wrong order.
    shapes = [shape for shape in shapes if not re.search(r"inversePath [(\[]", shape)]
    names, found = ("focusNode", "value", "sourceShape", "sourceConstraintComponent"), 0
    for text, graph, data, ours in generated_core(chance, values, shapes):
        _, report, _ = pyshacl.validate(data, shacl_graph=graph)
        results = report.objects(None, rdflib.SH.result)
        rows = ([report.value(result, rdflib.SH[name]) for name in names] for result in results)
        expected = {tuple(t if t is None else from_rdflib_term(t) for t in row) for row in rows}
        assert ours == expected, text
        found += len(expected)
    assert found


@pytest.mark.parametrize("seed", range(8))
def test_both_engines_agree_where_stock_pyshacl_departs_from_the_standard(seed):
    chance = random.Random(seed)
    values = ['"-0052-09-01"^^xsd:date', '"2020"^^xsd:date', '"1_0"^^xsd:integer', "001", "0"]
    values += ['""', "false", '"a"@fr-CA', '"b"@fr-CA', "1e0", "_:b"]
    shapes, found = [random_shape(chance, 3) for _ in range(8)], 0
    shapes.append(f"sh:path {random_path(chance, 3)} ; sh:lessThan :q")
    for text, graph, data, ours in generated_core(chance, values, shapes):
        results = reference.run(shapes_in(graph), EX + "s", data)
        assert ours == {result[:4] for result in results}, text
        found += len(ours)
    assert found


# Oxigraph follows SPARQL 1.2 on the truth of a text with a language, so there is none here.
VALUES = ['"ab"', '""', '"b c"', "0", "1", "3", "2.5", "true", "false", '"-0052-09-01"^^xsd:date']
CALLS = [
    *("({} = {})", "({} != {})", "({} < 2)", '({} >= "b")', "({} && {})", "({} || {})", "!({})"),
    *("({} + {})", "({} * 2)", "({} IN (1, {}))", "({} NOT IN (:n1, {}))", "IF({}, {}, {})"),
    *("COALESCE({}, {})", "sameTerm({}, {})", "isIRI({})", "isLiteral({})", "isNumeric({})"),
    *("STR({})", "STRLEN({})", "UCASE({})", "LANG({})", "DATATYPE({})", "CONCAT({}, {})"),
    *("CONTAINS({}, {})", "STRSTARTS(STR({}), {})", "STRAFTER({}, {})", "SUBSTR({}, 2, 1)"),
    *('STRBEFORE({}, "b")', 'REGEX({}, "^a.$")', 'REPLACE({}, "(a)|B", "$1$1", "i")', "YEAR({})"),
    '({} < "0001-01-01"^^xsd:date)',
]


def random_expression(chance, names, depth):
    if not depth or chance.random() < 0.2:
        return chance.choice([*names, *names, *names, chance.choice(VALUES)])
    call = chance.choice(CALLS)
    parts = (random_expression(chance, names, depth - 1) for _ in range(call.count("{}")))
    return call.format(*parts)


def random_group(chance, names, depth):
    """Make the parts of a group, and add to `names` the variables that they bind."""

    def triple(names):
        path = chance.choice([":p", ":q", ":p", ":q", "^:p", ":p|:q", ":p/:q", ":p+", "(:p|^:q)+"])
        start, end = chance.choice(names), chance.choice([*names, *[f"?v{len(names)}"] * 4])
        names += [end] if end not in names else []
        return f"{start} {path} {end} ."

    parts = [triple(names)]
    for _ in range(chance.randrange(3)):
        kind = chance.choice(["triple", "FILTER", "BIND", "OPTIONAL", "UNION", "EXISTS"])
        if kind == "FILTER":
            parts.append(f"FILTER ({random_expression(chance, names, 2)})")
        elif kind == "BIND":
            parts.append(
                f"BIND ({random_expression(chance, names, 2)} AS ?b{chance.randrange(10**6)})"
            )
        elif kind == "triple" or not depth:
            parts.append(triple(names))
        elif kind == "OPTIONAL":
            parts.append(f"OPTIONAL {{ {random_group(chance, names, depth - 1)} }}")
        elif kind == "UNION":
            one, other = (random_group(chance, list(names), depth - 1) for _ in range(2))
            parts.append(f"{{ {one} }} UNION {{ {other} }}")
        else:
            group = random_group(chance, list(names), depth - 1)
            parts.append(f"FILTER {chance.choice(['', 'NOT'])} EXISTS {{ {group} }}")
    return " ".join(parts)


def in_oxigraph(store, where, names):
    """Run a query for each focus node, which is written in the place of $this."""
    found = set()
    for node in NODES:
        query = f"{PREFIXES} SELECT {' '.join(names)} {{ {where.replace('$this', node)} }}"
        for row in store.query(query):
            bound = {name[1:]: row[name[1:]].value for name in names if row[name[1:]] is not None}
            found.add(tuple(sorted({**bound, "this": EX + node[1:]}.items())))
    return found


def compare_with_oxigraph(data, where, engines):
    """Return how many solutions a query has, once each engine has given the same."""
    names = sorted(set(re.findall(r"\?\w+", where))) or ["?none"]
    query = f"{PREFIXES} SELECT $this {' '.join(names)} {{ {where} }}"
    triples = [(EX + "s", SH + "targetNode", EX + node[1:]) for node in NODES]
    triples += [(EX + "s", SH + "sparql", "_:q"), ("_:q", SH + "select", Literal(query))]
    shapes, store = Shapes(triples, {}), pyoxigraph.Store()
    store.load(PREFIXES + data, pyoxigraph.RdfFormat.TURTLE)
    expected = in_oxigraph(store, where, names)
    for engine in engines:
        if engine == "ours":
            results = Check(shapes, EX + "s").run(Data(columns_of(described(data))))
        else:
            results = reference.run(shapes, EX + "s", to_rdflib(described(data), {}))
        assert {result.bindings for result in results} == expected, (engine, where)
    return len(expected)


@pytest.mark.parametrize("seed", range(8))
def test_queries_give_what_oxigraph_gives(seed):
    chance = random.Random(seed)
    data, counts = random_data(chance, VALUES), []
    for _ in range(25):
        try:
            counts.append(compare_with_oxigraph(data, random_group(chance, ["$this"], 2), ["ours"]))
        except UncoveredError:
            continue
    assert len(counts) > 12
    assert any(counts)


@pytest.mark.parametrize("seed", range(4))
def test_expressions_give_what_oxigraph_gives_in_both_engines(seed):
    chance = random.Random(seed)
    data = "".join(
        f":n0 :p {value} ; :q {value} . " for value in [":n1", *chance.sample(VALUES, 5)]
    )
    for _ in range(8):
        expression = random_expression(chance, ["?x", "?y"], 3)
        where = f"$this :p ?x ; :q ?y BIND ({expression} AS ?z)"
        assert compare_with_oxigraph(data, where, ["ours", "pyshacl"]) == 36


def random_pattern(chance, depth=2):
    def a_class():
        members = [*"ab1 é", "a-c", r"\d", r"\s", r"\S", r"\D", r"\p{Lu}", r"\P{L}", r"\$", r"\\"]
        return chance.choice(["[", "[", "[^"]) + "".join(chance.sample(members, 2)) + "]"

    atoms = [*"abAé1 .", r"\.", r"\s", r"\S", r"\d", r"\w", r"\W", r"\p{Ll}", a_class(), a_class()]
    atoms.append(f"{a_class()[:-1]}-{a_class()}]")
    if depth:
        atoms.append(f"({random_pattern(chance, depth - 1)}|{random_pattern(chance, depth - 1)})")
    counts = ["", "", "", "*", "+", "?", "{2}", "+?"]
    return "".join(
        chance.choice(atoms) + chance.choice(counts) for _ in range(chance.randint(1, 3))
    )


@pytest.mark.parametrize("seed", range(3))
def test_patterns_match_what_oxigraph_matches(seed):
    chance = random.Random(seed)
    # On these characters, its \w and \s are XPath's.
    texts = ["".join(chance.choices("abcAÉé1 .\\\n", k=chance.randrange(4))) for _ in range(20)]
    outcomes = set()
    for _ in range(12):
        pattern = chance.choice(["", "^"]) + random_pattern(chance) + chance.choice(["", "$"])
        flags = chance.choice(["", "", "s", "m"])
        # It writes a subtraction with two hyphens, and negates the difference as a whole.
        its_own = re.sub(r"(\[[^][]+)-(\[[^][]+\])\]", r"[\1]--\2]", pattern)
        for text in texts:
            expected = literals.computed("REGEX({}, {}, {})", *map(Literal, (text, its_own, flags)))
            matches = bool(patterns.compiled(pattern, flags).search(text))
            assert expected is not None
            assert matches == (expected == TRUE), (pattern, flags, text)
            outcomes.add(matches)
    assert outcomes == {True, False}


FORMS = {
    "date": "-1252-09-30",
    "dateTime": "2024-02-29T23:10:59.5+01:00",
    "time": "23:10:59Z",
    "gYear": "1476",
    "gYearMonth": "1476-11",
    "gMonthDay": "--02-29",
    "decimal": "-48.5",
    "integer": "+120",
    "unsignedByte": "250",
    "boolean": "true",
    "hexBinary": "0aF1",
    "language": "fr-CA",
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", FORMS)
def test_lexical_forms_are_those_that_libxml2_takes(name, seed):
    chance = random.Random(seed)
    element = f'<element name="a" type="{name}"/>'
    schema = etree.XMLSchema(etree.XML(f'<schema xmlns="{XSD[:-1]}">{element}</schema>'))
    outcomes = set()
    for _ in range(150):
        text = FORMS[name]
        for _ in range(chance.randrange(3)):
            at, new = chance.randrange(len(text) + 1), chance.choice([*"0123459-+.:_eTZx٣", ""])
            text = text[:at] + new + text[at + chance.randrange(2) :]
        is_right = schema.validate(etree.XML(f"<a>{text}</a>"))
        # XML Schema 1.0, which libxml2 has, allows no sign on an unsigned number.
        if not (name == "unsignedByte" and text.startswith(("+", "-"))):
            assert literals.is_well_formed(Literal(text, None, XSD + name)) == is_right, text
        outcomes.add(is_right)
    assert outcomes == {True, False}
