"""A user's shapes never pass for want of being read."""

import pytest

from helpers import as_turtle, check, place
from rameau_skos import InputError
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
