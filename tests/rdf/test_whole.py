"""RDF is read whole, or what is left out is named, and `fix` then writes no graph that lacks it."""

import io
import json
import shutil
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pyoxigraph
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.compare import isomorphic

import rameau_skos

pytestmark = pytest.mark.filterwarnings("ignore::rameau_skos.DamageWarning")

CASES = Path(__file__).parent / "cases"
E, SKOS = "http://e.org/", str(rdflib.SKOS)
A, LABEL, NOTE = E + "a", SKOS + "prefLabel", SKOS + "note"
# An object is an IRI, or a text with its language and its datatype. The space calls for a fix.
SOUND = [(A, str(rdflib.RDF.type), SKOS + "Concept"), (A, LABEL, ("A ", "fr", None))]


def as_lines(triples, graph=""):
    def term(value):
        if isinstance(value, str):
            return f"<{value}>"
        text, language, datatype = value
        return f'"{text}"' + (f"@{language}" if language else f"^^<{datatype}>")

    return "".join(f"{' '.join(map(term, triple))} {graph}.\n" for triple in triples)


def as_xml(triples, comment=""):
    lines = []
    for subject, predicate, value in triples:
        start = max(predicate.rfind("#"), predicate.rfind("/")) + 1
        tag = f"p:{predicate[start:]}"
        if isinstance(value, str):
            rest = f"r:resource={quoteattr(value)}/>"
        else:
            kind = f'xml:lang="{value[1]}"' if value[1] else f"r:datatype={quoteattr(value[2])}"
            rest = f"{kind}>{value[0][:1]}{comment}{value[0][1:]}</{tag}>"
        lines.append(
            f"<r:Description r:about={quoteattr(subject)}>"
            f"<{tag} xmlns:p={quoteattr(predicate[:start])} {rest}</r:Description>\n"
        )
    return f'<r:RDF xmlns:r="{rdflib.RDF}">{"".join(lines)}</r:RDF>'


def as_json(triples):
    def term(value):
        if isinstance(value, str):
            return {"@id": value}
        return {"@value": value[0]} | ({"@language": value[1]} if value[1] else {"@type": value[2]})

    return "[" + ",\n".join(json.dumps({"@id": s, p: term(o)}) for s, p, o in triples) + "]"


SYNTAXES = {
    "N-Triples": as_lines,
    "Turtle": lambda triples: f"@prefix e: <{E}> . {as_lines(triples)}",
    "TriG": lambda triples: f"<{E}g> {{ {as_lines(triples)} }}",
    "N-Quads": lambda triples: as_lines(triples, f"<{E}g> "),
    "RDF/XML": as_xml,
    "RDF/XML that only rdflib reads": lambda triples: as_xml(triples, "<!-- c -->"),
    "JSON-LD": as_json,
}
BAD_IRIS = [E + "Saint Flour", E + "a|b", E + "100%", E + "a\\b", E + "{id}", E + 'a"b']
BAD_TAGS = ["en_GB", "français", "fr-", "frenchlanguage", "1"]
FAULTS = [
    *((iri, (iri, NOTE, ("n", "fr", None))) for iri in BAD_IRIS[:2]),
    *((iri, (A, SKOS + "related", iri)) for iri in BAD_IRIS),
    *((iri, (A, NOTE, ("n", None, iri))) for iri in BAD_IRIS[:2]),
    (E + "a|b/p", (A, E + "a|b/p", A)),
    ("Bassin parisien", (A, SKOS + "broader", "Bassin parisien")),
    *((tag, (A, NOTE, ("n", tag, None))) for tag in BAD_TAGS),
]


def read(source):
    """Return the graph as N-Triples, and the line and cause of each piece of damage."""
    source, output = io.StringIO(source) if isinstance(source, str) else source, io.BytesIO()
    with rameau_skos.load(source) as vocabulary:
        vocabulary.write(output, "nt")
        return output.getvalue(), [(each.line, each.cause) for each in vocabulary.summary.damaged]


def fixed(source, **options):
    output = io.BytesIO()
    source = io.StringIO(source) if isinstance(source, str) else source
    rameau_skos.fix(source, output=output, **options)
    return output.getvalue()


@pytest.mark.parametrize(("value", "triple"), FAULTS)
def test_a_fault_gives_the_same_result_in_every_syntax(value, triple):
    results = {name: read(write([SOUND[0], triple, SOUND[1]])) for name, write in SYNTAXES.items()}
    graph, [(line, cause)] = results["Turtle"]
    assert (graph, line, cause.startswith(repr(value))) == (read(as_lines(SOUND))[0], 2, True)
    assert results == dict.fromkeys(SYNTAXES, results["Turtle"])


@pytest.mark.parametrize("syntax", SYNTAXES)
@settings(max_examples=4)
@given(st.lists(st.sampled_from(FAULTS), min_size=1, max_size=4), st.randoms())
def test_every_fault_is_named_once_and_stops_a_fix(syntax, faults, chance):
    triples = [*SOUND, *(triple for _, triple in faults)]
    chance.shuffle(triples)
    text = SYNTAXES[syntax]([SOUND[0], *triples])
    graph, damage = read(text)
    named = sorted(cause.partition(" is not")[0] for _, cause in damage)
    assert (graph, named) == (read(as_lines(SOUND))[0], sorted({repr(v) for v, _ in faults}))
    with pytest.raises(rameau_skos.RefusedError) as refusal:
        fixed(text)
    assert all(value in str(refusal.value) for value in named)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_file_that_opens_with_its_fault_is_still_rdf(syntax):
    assert len(read(SYNTAXES[syntax]([FAULTS[0][1], *SOUND]))[1]) == 1


def test_the_graphs_of_other_libraries_give_the_same_result():
    text = as_lines([*SOUND, (A, NOTE, E + "a%zz"), (A, NOTE, ("n", "frenchlanguage", None))])
    graph, damage = read(text)
    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    for source in (rdflib.Graph().parse(data=text, format="nt"), pyoxigraph.Dataset(quads)):
        ours, found = read(source)
        assert (ours, sorted(found)) == (graph, sorted((None, cause) for _, cause in damage))


def test_what_only_looks_like_a_fault_is_none():
    text = f"""@prefix e: <{E}> . # it's "x"@en_GB <
    e:a a <{SKOS}Concept> ; e:p "\\"@en_GB", '''"x"@en_GB
    <''', \"""a"b""c\""", e:it\\'s, e:a\\@b_c, <{E}\\u00e9#'>, ("a"@fr_:b), "b"@ar--rtl, "c"@fr."""
    graph, damage = read(text)
    assert (graph.count(b"\n"), graph.count(b"@en_GB"), damage) == (14, 2, [])


@pytest.mark.parametrize("unclosed", ['"b .\ne:a e:p c" .', f"<{E}b .\ne:a e:p <{E}c> ."])
def test_an_unclosed_term_does_not_swallow_the_next_line(unclosed):
    with pytest.raises(rameau_skos.InputError, match="<stream>:3: "):
        read(SYNTAXES["Turtle"](SOUND) + f"e:a e:p {unclosed}")


def test_a_bad_iri_in_a_triple_term_is_damage():
    [(line, cause)] = read(as_lines(SOUND) + f"<{A}> <{NOTE}> <<( <{A} b> <{NOTE}> 1 )>> .")[1]
    assert (line, f"{A} b" in cause) == (3, True)


def json_ld(members, context=None, beside=()):
    concept = {"@id": A, "@type": "Concept", "label": "A ", **members}
    terms = {"e": E, "Concept": SKOS + "Concept", "label": {"@id": LABEL, "@language": "fr"}}
    return json.dumps({"@context": terms | (context or {}), "@graph": [concept, *beside]}, indent=1)


def rdf_xml(content):
    opening = f'<r:Description r:about="{A}" xmlns:e="{E}">'
    return as_xml(SOUND).replace("</r:RDF>", f"{opening}\n{content}</r:Description></r:RDF>")


DROPPED = [
    ("altLabel", json_ld({"altLabel": "B"})),
    ("parts", json_ld({"parts": [{"@id": "e:b"}, {"@id": "e:c"}]})),
    ("inner", json_ld({"@reverse": {"inner": {"@id": "e:b"}}})),
    ("_:p", json_ld({"_:p": "B"})),
    ("@Type", json_ld({"@Type": "e:T"})),
    ("@lang", json_ld({"e:p": {"@value": "B", "@lang": "fr"}})),
    ("@none", json_ld({"@none": "B"})),
    ("@vocab", json_ld({"@vocab": E})),
    ("@b", json_ld({"e:p": {"@id": "@b"}})),
    ("@b", json_ld({"link": "@b"}, {"link": {"@id": "e:p", "@type": "@id"}})),
    ("@b", json_ld({"e:p": {"uri": "@b"}}, {"uri": "@id"})),
    ("b", json_ld({"e:p": {"@id": "b"}}, {"@base": None})),
    ("loose", json_ld({}, beside=["loose"])),
    ("loose", json_ld({}, beside=[{"@value": "loose"}])),
    ("@list", json_ld({}, beside=[{"@list": [{"@id": "e:b", "e:p": 1}]}])),
    ("en_GB", json_ld({"m": {"en_GB": "B"}}, {"m": {"@id": "e:p", "@container": "@language"}})),
    ("before", rdf_xml("<e:p>before <e:B/></e:p>")),
    ("beside", rdf_xml(f'<e:p r:resource="{E}b">beside</e:p>')),
    ("B", rdf_xml('<e:p lang="fr">B</e:p>')),
    ("loose", rdf_xml("loose<e:p>B</e:p>")),
]


@pytest.mark.parametrize(("value", "text"), DROPPED, ids=[value for value, _ in DROPPED])
def test_what_a_parser_would_drop_is_damage(value, text):
    graph, [(line, cause)] = read(text)
    assert (repr(value) in cause, value in text.split("\n")[line - 1]) == (True, True)
    assert b'"A "@fr' in graph
    with pytest.raises(rameau_skos.RefusedError, match=value):
        fixed(text)


UNKEPT = [
    ("'memo' ignored", json_ld({"memo": {"any": "@thing"}}, {"memo": None})),
    ("'Old' ignored", json_ld({"@type": ["Concept", "Old"]}, {"Old": {"@id": None}})),
    ("index", json_ld({"e:p": {"@value": "B", "@index": "i"}})),
    ("index", json_ld({"m": {"i": "B"}}, {"m": {"@id": "e:p", "@container": "@index"}})),
    ("@direction", json_ld({"e:p": {"@value": "B", "@direction": "rtl"}})),
    ("xml:lang", rdf_xml(f'<e:p xml:lang="fr" r:datatype="{rdflib.XSD.string}">B</e:p>')),
    ("named graphs", SYNTAXES["TriG"](SOUND)),
    ("named graphs", SYNTAXES["N-Quads"](SOUND)),
    ("named graphs", json_ld({}).replace("{", f'{{"@id": "{E}g",', 1)),
    *(
        ("relative", write([*SOUND, triple]))
        for write in (as_lines, as_xml, SYNTAXES["RDF/XML that only rdflib reads"], as_json)
        for triple in (("#b", NOTE, A), (A, NOTE, "../b"), (A, NOTE, ("n", None, "date")))
    ),
    ("relative", as_lines(SOUND) + f"<{A}> <{NOTE}> <<( <#b> <{NOTE}> 1 )>> ."),
]


@pytest.mark.parametrize(("said", "text"), UNKEPT, ids=[said for said, _ in UNKEPT])
def test_what_a_graph_cannot_hold_is_no_damage_but_stops_a_fix(said, text):
    graph, damage = read(text)
    assert (damage, b"x-relative" in graph) == ([], False)
    with pytest.raises(rameau_skos.RefusedError, match=said):
        fixed(text, select="label-malformed")
    assert said in "".join(rameau_skos.fix(io.StringIO(text), dry_run=True).notes)
    assert fixed(text, select="self-link") == text.encode()  # which changes nothing


def test_a_dataset_or_a_vocabulary_with_named_graphs_stops_a_fix():
    text = SYNTAXES["TriG"](SOUND)
    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.TRIG)
    with rameau_skos.load(io.StringIO(text)) as vocabulary:
        dataset = rdflib.Dataset().parse(data=text, format="trig")
        for source in (vocabulary, dataset, pyoxigraph.Dataset(quads)):
            with pytest.raises(rameau_skos.RefusedError, match="named graphs"):
                fixed(source)
    assert b'"A"@fr' in fixed(rdflib.Dataset().parse(data=as_lines(SOUND), format="nt"))


UNTAGGED = (A, NOTE, ("n", None, str(rdflib.RDF.langString)))
KEPT = [
    ("turtle", f"@base <{E}> . {as_lines([*SOUND, (A, NOTE, '#b')])}"),
    ("turtle", as_lines([*SOUND, (A, NOTE, "file:///maps/a.png"), UNTAGGED])),
    ("turtle", f'@base <{E}> . {as_lines(SOUND)} [] <p> "n"^^<{rdflib.RDF.langString}> .'),
    ("xml", as_xml([*SOUND, UNTAGGED])),
    ("xml", rdf_xml('<e:p r:parseType="Literal">a <b>c</b></e:p><e:p xml:lang="">d</e:p>')),
    ("json-ld", as_json([*SOUND, UNTAGGED, (A, NOTE, "skos:b"), (A, NOTE, "rdf:p")])),
    ("json-ld", json_ld({"e:p": ["@handle", None, {"@list": ["b"]}]}, {"unused": None})),
    (
        "json-ld",
        json_ld(
            {"text": "B", "form": {"text": "C", "@language": "fr"}},
            {"text": "e:p", "form": {"@id": "e:q", "@context": {"text": "@value"}}},
        ),
    ),
    ("json-ld", json_ld({"j": {"@any": 1}}, {"j": {"@id": "e:p", "@type": "@json"}})),
    (
        "json-ld",
        json_ld(
            {"altLabel": {"id": ["@b"], "@none": "C"}, "example": [{"id": "e:b", "type": "e:T"}]},
            {"@vocab": SKOS, "id": "@id", "type": "@type", "altLabel": {"@container": "@language"}},
        ),
    ),
]


@pytest.mark.parametrize(("syntax", "text"), KEPT, ids=[syntax for syntax, _ in KEPT])
def test_a_fix_keeps_all_else(syntax, text):
    after = rdflib.Graph().parse(data=fixed(text, select="label-malformed"), format=syntax)
    assert isomorphic(after, rdflib.Graph().parse(data=text.replace("A ", "A"), format=syntax))


def test_a_language_on_a_node_is_damage():
    [(_, cause)] = read(json_ld({"@language": "fr"}))[1]
    assert "'@language'" in cause


def test_html_in_a_note_is_damage():
    causes = [cause for _, cause in read(rdf_xml("<e:p>a <b>x</b> c <i>y</i></e:p>"))[1]]
    assert sorted(cause.split("'")[1] for cause in causes) == ["<i>", "a c", "x", "y"]


def test_both_values_of_a_repeated_key_are_read():
    graph, damage = read(json_ld({"e:p": "B", "e:q": "C"}).replace("e:q", "e:p"))
    assert (graph.count(f"<{E}p>".encode()), damage) == (2, [])


def test_a_language_is_read_beside_its_own_datatype():
    content = f'<e:p xml:lang="fr" r:datatype="{rdflib.RDF.langString}">B</e:p>'
    assert b'"B"@fr' in read(rdf_xml(content))[0]


NAMED = {
    "badlang.jsonld": [":2: 'en_GB'", ":3: 'http://ex.org/v/Saint Flour'"],
    "unmapped.jsonld": [":2: the key 'altLabel'", ":2: 'http://ex.org/v/b c'"],
    "iri-with-space.rdf": [":3: 'Bassin parisien'"],
}


@pytest.mark.parametrize("name", NAMED)
@pytest.mark.parametrize(
    "command",
    [
        "validate {}",
        "convert {}",
        "query {} -q ASK{{}}",
        "diff {0} {0}",
        "publish {} -o release",
        "fix {0} -o {0}",
        "fix {} -o other.ttl --changes changes.csv",
    ],
)
def test_every_command_names_the_damage_and_harms_nothing(run, name, command):
    shutil.copy(CASES / name, name)
    for _ in range(2 if command.startswith("query") else 1):  # the second time, from its cache
        result = run(*command.format(name).split())
        assert result.exit_code == 1
        assert all(name + said in result.stdout + result.stderr for said in NAMED[name])
    assert Path(name).read_bytes() == (CASES / name).read_bytes()
    assert not any(Path(each).exists() for each in ("release", "other.ttl", "changes.csv"))


@pytest.mark.parametrize("command", ["validate", "convert", "fix --dry-run", "publish -o r"])
def test_damage_is_named_when_it_leaves_no_concept(run, command):
    Path("in.jsonld").write_text(json_ld({"@id": "e:a b"}))
    result = run(*command.split(), "in.jsonld")
    assert (result.exit_code, f"'{E}a b'" in result.stdout + result.stderr) == (1, True)


def test_relative_iris_never_become_local_paths_in_a_fixed_file(run):
    shutil.copy(CASES / "rel-iri.ttl", "in.ttl")
    result = run("fix", "in.ttl", "-o", "in.ttl")
    assert (result.exit_code, "such as <#s>" in result.stderr) == (1, True)
    assert Path("in.ttl").read_bytes() == (CASES / "rel-iri.ttl").read_bytes()
    result = run("convert", "in.ttl")
    assert Path("in.ttl").absolute().as_uri() in result.stdout
    assert (result.exit_code, "such as <#s>" in result.stderr) == (0, True)


@pytest.mark.parametrize("command", ["validate --shapes", "convert --alignments"])
def test_shapes_and_alignments_must_be_whole(run, command):
    result = run(*command.split(), CASES / "badlang.jsonld", "--sample")
    assert (result.exit_code > 1, ":2: 'en_GB'" in result.stderr) == (True, True)


@pytest.mark.parametrize(
    "element",
    [
        '<s:note r:resource="e:b" r:datatype="e:lost"/>',
        '<s:note s:example="e:lost" r:datatype="e:t">text</s:note>',
        '<s:note r:datatype="e:t" xmlns:x="e:" x:p="e:lost">text</s:note>',
        '<s:note r:datatype="e:lost"> <s:Concept r:about="e:b"/></s:note>',
        '<s:note r:parseType="Resource" xmlns:x="e:" x:lost="text"/>',
    ],
)
def test_an_xml_attribute_that_another_hides_is_named(element):
    text = (
        f'<r:RDF xmlns:r="{rdflib.RDF}" xmlns:s="{SKOS}"><s:Concept r:about="{A}">'
        f'<s:prefLabel xml:lang="fr">A </s:prefLabel>{element}</s:Concept></r:RDF>'
    )
    with pytest.raises((rameau_skos.RefusedError, rameau_skos.InputError), match="e:lost"):
        rameau_skos.fix(io.StringIO(text), output=io.BytesIO())


def test_a_key_whose_prefix_the_context_lacks_is_named():
    concept = {"@id": A, "@type": SKOS + "Concept", "skos:altLabel": "B", "urn:x:y": "sound"}
    [damage] = rameau_skos.validate(io.StringIO(json.dumps(concept))).summary.damaged
    assert "'skos:altLabel' is not in the JSON-LD context" in str(damage)
