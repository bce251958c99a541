"""A user's shapes never pass for want of being read."""

import io
import json
import zipfile
from pathlib import Path
from typing import get_args

import pyshacl
import pytest

from helpers import as_turtle, check, place
from rameau_skos import InputError
from rameau_skos._validation.export import exported
from rameau_skos._validation.reports import Format
from rameau_skos._validation.rules import builtin_rules
from rule_cases import PREFIXES, ttl

DATA = ttl(':a a skos:Concept ; skos:prefLabel "A"@fr ; skos:inScheme :s .')
DEFINED = "sh:path skos:definition ; sh:minCount 1"
ENGINES = pytest.mark.parametrize("engine", ["auto", "pyshacl"])


@pytest.fixture
def write(tmp_path):
    def shapes(name, text):
        path = tmp_path / f"{name}.ttl"
        more = """@prefix sh: <http://www.w3.org/ns/shacl#> .
            @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."""
        path.write_text(PREFIXES + more + text, "utf-8")
        return path

    return shapes


def faults(report):
    return [(finding.rule, finding.focus[-1], finding.severity) for finding in report.findings]


@ENGINES
@pytest.mark.parametrize(
    ("use", "definition"), [("sh:node", f"sh:property [ {DEFINED} ]"), ("sh:property", DEFINED)]
)
def test_all_the_files_are_one_graph(write, engine, use, definition):
    first = write("first", f":rule sh:targetClass skos:Concept ; {use} :part .")
    second = write("second", f":part {definition} .")
    report = check(DATA, shapes=[first, second], select="first", engine=engine)
    assert faults(report) == [("rule", "a", "violation")]


def test_a_file_that_nothing_uses_is_refused(write):
    rule = write("first", f":rule sh:targetClass skos:Concept ; {DEFINED} .")
    with pytest.raises(InputError, match=r"idle\.ttl has no shape with a target"):
        check(DATA, shapes=[rule, write("idle", f":part {DEFINED} .")])


@ENGINES
def test_local_imports_are_followed_even_in_a_ring(write, engine):
    write(
        "règles 2", f"<> owl:imports <main.ttl> . :rule sh:targetClass skos:Concept ; {DEFINED} ."
    )
    main = write("main", "<> owl:imports <r%C3%A8gles%202.ttl> .")
    report = check(DATA, shapes=main, select="main", engine=engine)
    assert (faults(report), report.notes) == ([("rule", "a", "violation")], ())


@pytest.mark.parametrize("iri", ["urn:example:shapes", "absent.ttl"])
def test_any_other_import_is_reported(write, iri):
    main = write("main", f"<> owl:imports <{iri}> . :rule sh:targetNode :a ; sh:nodeKind sh:IRI .")
    [note] = check(DATA, shapes=main).notes
    assert f"{iri}, which was not read" in note


def test_an_import_that_another_file_holds_is_not_reported(write):
    main = write("main", "<> owl:imports :house . :rule sh:targetNode :a ; sh:nodeKind sh:IRI .")
    assert not check(DATA, shapes=[main, write("copy", ":house a owl:Ontology .")]).notes


@pytest.mark.parametrize(
    "use", ["sh:node :typo", "sh:property :typo", "sh:not [ sh:or ( [ sh:class :K ] :typo ) ]"]
)
def test_a_shape_that_is_defined_nowhere_is_an_error(write, use):
    main = write("main", f":rule sh:targetClass skos:Concept ; {use} .")
    with pytest.raises(
        InputError, match=r"main\.ttl:8: .*example.org/typo, which is defined nowhere"
    ):
        check(DATA, shapes=main)


@ENGINES
def test_a_class_of_a_kind_of_class_targets_its_instances(write, engine):
    main = write(
        "main",
        f""":Kind rdfs:subClassOf :Wider . :Wider rdfs:subClassOf rdfs:Class .
        skos:Concept a :Kind, sh:NodeShape ; sh:property [ {DEFINED} ] .
        [] sh:targetNode :a ; sh:nodeKind sh:Literal .""",
    )
    report = check(DATA, shapes=main, select="main", engine=engine)
    assert faults(report) == [("Concept", "a", "violation"), ("main-1", "a", "violation")]


@ENGINES
def test_a_custom_severity_fails_and_keeps_its_name(write, engine):
    main = write("main", f":rule sh:targetNode :a ; sh:severity :Fatal ; {DEFINED} .")
    report = check(DATA, shapes=main, select="main", engine=engine)
    assert (faults(report), report.passed) == ([("rule", "a", "violation")], False)
    assert "sh:resultSeverity <http://example.org/Fatal>" in as_turtle(report)


@ENGINES
def test_they_judge_what_the_file_states_and_ours_what_it_means(write, engine):
    main = write(
        "main", ":rule sh:targetClass skos:Concept ; sh:path skos:prefLabel ; sh:minCount 1 ."
    )
    data = ttl(
        """@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
        :a a skos:Concept ; xl:prefLabel [ xl:literalForm "A"@fr ] ."""
    )
    report = check(data, shapes=main, select=["main", "pref-label-missing"], engine=engine)
    assert faults(report) == [("rule", "a", "violation")]


def test_they_see_the_code_lists_as_a_dump_has_them(write):
    main = write("main", ":rule sh:targetObjectsOf rs:domain ; sh:class rs:Domain .")
    report = check(place(1, "A", "624 $a 912"), shapes=main, select="main")
    assert (report.findings, report.checked["rules"]) == ((), 1)


def asking(where):
    return f'sh:sparql [ sh:select """SELECT $this {{ {where} }}""" ]'


@pytest.mark.parametrize(
    ("said", "shape"),
    [
        ("sh:mincount is not in SHACL 1.0.* sh:minCount", "sh:path :p ; sh:mincount 1"),
        ("sh:targetclass .* sh:targetClass", "sh:targetclass skos:Concept"),
        ("sh:Class .* sh:class", "sh:Class skos:Concept"),
        ("sh:warning .* sh:Warning", "sh:severity sh:warning"),
        ("sh:Nodeshape .* sh:NodeShape", "a sh:Nodeshape"),
        ("shacl#minCount> .* sh:minCount", "<https://www.w3.org/ns/shacl#minCount> 1"),
        ("rs:PlaceAuthorty .* rs:PlaceAuthority", "sh:targetClass rs:PlaceAuthorty"),
        ("rs:sourcenote .* rs:sourceNote", "sh:path ( rs:sourcenote rs:text ) ; sh:minCount 1"),
        ("rs:concern .* rs:concerns", 'rs:concern "heading"'),
        ("domain/9122> .*domain/912>", "sh:hasValue <https://w3id.org/rameau-skos/domain/9122>"),
        ("rs:stubb .* rs:stub", asking("$this <https://w3id.org/rameau-skos/def#stubb> ?x")),
        (
            "rs:stubb .* rs:stub",
            'sh:sparql [ sh:select """PREFIX r: <https://w3id.org/rameau-skos/def#> '
            'SELECT $this { $this !r:stubb ?x }""" ]',
        ),
        (
            "rs:stubb .* rs:stub",
            'sh:sparql [ sh:select "SELECT $this { $this r:stubb ?x }" ; sh:prefixes [ sh:declare '
            '[ sh:prefix "r" ; sh:namespace "https://w3id.org/rameau-skos/def#" ] ] ]',
        ),
        ("sh:entailment asks for inference", "sh:entailment <urn:example:rdfs>"),
        ("sh:rule asks for inference", "sh:rule [ sh:construct 'CONSTRUCT {} {}' ]"),
        ("sh:js is SHACL-JS", "sh:js []"),
        ("sh:targetWhere is not in SHACL 1.0", "sh:targetWhere [ sh:class :K ]"),
        ("sh:singleLine is not in SHACL 1.0", "sh:singleLine true"),
        ("sh:ByTypes is not in SHACL 1.0", "sh:closed sh:ByTypes"),
        ("the value of sh:class is an IRI", "sh:class ( :K :L )"),
        ("the value of sh:nodeKind is a kind", "sh:nodeKind ( sh:IRI sh:Literal )"),
        ("the value of sh:targetNode is an IRI or", "sh:targetNode [ sh:path :p ]"),
        ("a constraint has no annotation", "sh:class :K {| sh:deactivated true |}"),
        ("the value of sh:closed is true or false", 'sh:closed "true"'),
        ("the value of sh:targetClass is an IRI", 'sh:targetClass "skos:Concept"'),
        ("the value of sh:node is a shape", 'sh:node "other"'),
        ("a node shape has sh:lessThan", "sh:lessThan :p"),
        ("sh:value means nothing on a shape", "sh:path :p ; sh:value 1"),
        ("sh:select means nothing on a shape", 'sh:select "SELECT $this {}"'),
        (
            "a node shape has sh:qualifiedValueShape",
            "sh:qualifiedValueShape [ sh:class :K ] ; sh:qualifiedMinCount 1",
        ),
    ],
)
def test_a_term_that_would_check_nothing_is_named_with_its_line(write, said, shape):
    main = write("main", f":rule sh:targetNode :a ;\n\n{shape} .\n")
    with pytest.raises(InputError, match=rf"main\.ttl:10: .*{said}"):
        check(DATA, shapes=main)


def test_all_the_wrong_terms_are_listed_even_if_they_leave_no_target(write):
    main = write("main", ":rule sh:targetclass rs:PlaceAuthorty ; sh:path :p ; sh:mincount 1 .")
    with pytest.raises(InputError) as refusal:
        check(DATA, shapes=main)
    nearest = [line.split()[-1] for line in str(refusal.value).splitlines()]
    assert nearest == ["sh:targetClass.", "rs:PlaceAuthority.", "sh:minCount."]


@ENGINES
def test_terms_that_validate_nothing_and_terms_of_ones_own_are_welcome(write, engine):
    main = write(
        "main",
        f"""<> sh:declare [ sh:prefix "sh" ; sh:namespace "http://www.w3.org/ns/shacl#" ] .
        :names a sh:PropertyGroup ; sh:order 1 . rs:mine a owl:DatatypeProperty .
        rs:rule a sh:PropertyShape ; sh:targetNode :a ; sh:name "N" ; sh:description "D" ;
            sh:order 2 ; sh:group :names ; sh:defaultValue 3 ; sh:path rs:mine ; sh:minCount 1 ;
            {asking("FILTER ('rs:nothing' = 'sh:nothing') # sh:nothing" + chr(10))} .""",
    )
    report = check(DATA, shapes=main, select="main", engine=engine)
    assert faults(report) == [("rule", "a", "violation")]


def test_skohubs_shapes_run_with_a_note_on_each_of_their_slips(corpus):
    report = check(DATA, shapes=corpus / "skos" / "skohub.shacl.ttl", select="skohub.shacl")
    slips = [note.split()[-1] for note in report.notes if "is not in SHACL" in note]
    assert (slips, report.passed) == (["sh:message."] * 2 + ["sh:severity."] * 2, False)


def test_a_copy_of_shacls_own_vocabulary_is_welcome(write):
    copy = (Path(pyshacl.__file__).parent / "assets" / "shacl.ttl").as_uri()
    main = write("main", f"<> owl:imports <{copy}> . :rule sh:targetNode :a ; {DEFINED} .")
    assert faults(check(DATA, shapes=main, select="main")) == [("rule", "a", "violation")]


@pytest.mark.parametrize("version", ["first", "current"])
def test_our_own_exports_can_be_given_back(tmp_path, version):
    with zipfile.ZipFile(Path(__file__).parents[1] / "compatibility/version-1/release.zip") as old:
        text = (
            old.read("release/shapes.ttl")
            if version == "first"
            else exported(builtin_rules()).encode()
        )
    (tmp_path / "back.ttl").write_bytes(text)
    report = check(place(1, "A", "467 $a A"), shapes=tmp_path / "back.ttl", select="back")
    assert "domain-missing" in {finding.rule for finding in report.findings}


IDLE = f"""
    :busy sh:targetClass skos:Concept ; sh:node :part . :part sh:nodeKind sh:IRI .
    :no-class sh:targetClass skos:Concpet ; {DEFINED} .
    :no-row sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this {{ ?this a 1 }}" ] ; {DEFINED} .
    :no-target a sh:NodeShape ; sh:property [ {DEFINED} ] .
    :off sh:targetClass :K ; sh:deactivated true ; {DEFINED} ."""


@ENGINES
def test_rules_with_no_focus_node_are_named_and_not_counted(write, engine):
    report = check(DATA, shapes=write("main", IDLE), select="main", engine=engine)
    assert report.as_dict()["without_focus"] == ["no-class", "no-row", "no-target"]
    assert (report.passed, report.checked["rules"]) == (True, 1)


@pytest.mark.parametrize("format", get_args(Format))
def test_every_format_names_a_rule_with_no_focus_node(write, format):
    stream = io.BytesIO()
    check(DATA, shapes=write("main", IDLE), select="main").write(stream, format)
    text = stream.getvalue().decode()
    if format == "json":
        assert "no-class" in json.loads(text)["without_focus"]
    else:
        assert "With no focus node, and so nothing to check: no-class" in text
