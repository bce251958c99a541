"""Findings depend neither on the batches nor on the number of processes."""

import io
import pickle
from itertools import chain

import pytest

import generate
from helpers import check, dump, link, place, verdicts
from rameau_skos import SAMPLE
from rameau_skos._api.input_sources import reading
from rameau_skos._mapping.term_labels import labelled_terms
from rameau_skos._rdf.terms import TYPE
from rameau_skos._shacl.data import Data, columns_of
from rameau_skos._support.run import Run
from rameau_skos._validation import passes
from rameau_skos._validation.rules import builtin_rules
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Sink, View
from rule_cases import PREFIXES, ttl


@pytest.mark.parametrize("as_rdf", [False, True])
def test_batches_give_the_findings_of_the_whole_graph(tmp_path, monkeypatch, as_rdf):
    sources = [generate.write(200, tmp_path / "places.xml"), SAMPLE]
    sources = dump(sources, profile="audit") if as_rdf else sources
    monkeypatch.setattr(passes, "SUBJECTS_AT_ONCE", 10_000)
    whole = check(sources).as_dict()
    monkeypatch.setattr(passes, "SUBJECTS_AT_ONCE", 20)
    assert check(sources, jobs=2).as_dict() == whole
    assert len({finding["rule"] for finding in whole["findings"]}) > 4


def test_a_territory_in_another_batch_of_an_audit_dump(monkeypatch):
    records = place(1, "Nancy $g Meurthe-et-Moselle, France") + place(2, "Bath $g Grande-Bretagne")
    monkeypatch.setattr(passes, "SUBJECTS_AT_ONCE", 1)
    found = verdicts(check(dump(records, profile="audit"), select="headings"))
    assert [row[0] for row in found] == ["location-country-redundant", "location-form"]


@pytest.mark.parametrize(
    ("constraint", "data", "values"),
    [
        # A helper node that two subjects share is in the batch of neither.
        (
            'sh:path ( rs:heading rs:text ) ; sh:in ( "right" )',
            ':a a :K ; rs:heading :h . :b rs:heading :h . :h rs:text "wrong" .',
            ["wrong"],
        ),
        (
            "sh:path ( rs:heading [ sh:inversePath rs:heading ] ) ; sh:in ( :a )",
            ":a a :K ; rs:heading :h . :b rs:heading :h . :h rs:code 1 .",
            ["http://example.org/b"],
        ),
        (
            "sh:path :p ; sh:maxCount 0",
            ":a a :L ; :p 1 . :L <http://www.w3.org/2000/01/rdf-schema#subClassOf> :K .",
            [None],
        ),
        ("sh:path :p ; sh:class :M", ":a a :K ; :p :b, :c . :b a :M .", ["http://example.org/c"]),
        ("sh:path :p ; sh:node [ sh:closed true ]", ':a a :K ; :p :b . :b rs:text "B" .', ["B"]),
    ],
)
def test_what_lies_in_another_batch_is_read(tmp_path, monkeypatch, constraint, data, values):
    shapes = tmp_path / "own.ttl"
    prefix = "@prefix sh: <http://www.w3.org/ns/shacl#> ."
    shapes.write_text(f"{PREFIXES}{prefix} :s sh:targetClass :K ;\n\n{constraint} .")
    monkeypatch.setattr(passes, "SUBJECTS_AT_ONCE", 1)
    assert [f.value for f in check(ttl(data), shapes=shapes, select="own").findings] == values


def test_a_concept_with_many_narrower_ones(monkeypatch):
    ranks = range(2, 41)
    text = place(1, "Hub", *(link("302", n, f"Lieu {n}") for n in ranks[1:]))
    text += "".join(place(n, f"Lieu {n}", link("502", 1, "Hub")) for n in ranks)
    monkeypatch.setattr(passes, "SUBJECTS_AT_ONCE", 7)
    [finding] = check(text, select=["skos", "links"]).findings
    assert (finding.rule, finding.label, finding.value_label) == (
        "link-not-reciprocal",
        "Hub",
        "Lieu 2",
    )


def test_the_helper_nodes_that_are_left_out_change_no_finding(tmp_path, monkeypatch):
    sources = [generate.write(300, tmp_path / "places.xml"), SAMPLE]
    usual = check(sources).as_dict()
    monkeypatch.setattr(passes._Pass, "_out_of_reach", lambda *_: set())
    assert check(sources).as_dict() == usual


def test_no_rule_reads_the_details_that_a_check_leaves_out(tmp_path):
    terms = labelled_terms()
    sources = [generate.write(100, tmp_path / "places.xml"), SAMPLE]
    with reading(sources, {}, "check", Run()) as stored:
        whole, checked = (
            Data(columns_of(d for d in stored.graph.descriptions(view) if d[0] not in terms))
            for view in (View.ANY_SHAPES, View.OUR_RULES)
        )
    reads = [rule.check.reads for rule in builtin_rules()]
    left_out = whole.columns.keys() - checked.columns.keys()
    classes = whole.subjects(TYPE).keys() - checked.subjects(TYPE).keys()
    assert len(left_out) > 5
    assert left_out.isdisjoint(name for each in reads for name in each.predicates)
    assert classes.isdisjoint(name for each in reads for name in each.classes)


@pytest.mark.parametrize(
    ("rule", "text", "count"),
    [
        ("broader-redundant", ttl(":a skos:broader :a, :b . :b skos:broader :a ."), 0),
        ("skos-term-undefined", ttl(':a a skos:Concept, skos:note ; skos:Concept "A" .'), 0),
        ("laval-note-misplaced", place(1, "France $x Histoire", *["610 $a Laval RVM"] * 2), 1),
    ],
)
def test_no_more_findings_than_an_earlier_baseline_holds(rule, text, count):
    assert len(check(text, select=rule).findings) == count


def test_each_repeated_label_is_named():
    text = ttl(':a skos:prefLabel "A"@fr, "B"@fr, "C"@fr, "D"@en, "E", "F" .')
    report = check(text, select="pref-label-repeated")
    assert [finding.value for finding in report.findings] == ["B", "C", "F"]


@pytest.mark.parametrize("there", ["broader", "narrower", "related"])
@pytest.mark.parametrize("back", ["broader", "narrower", "related"])
def test_a_link_in_return_is_the_inverse_or_a_violation(there, back):
    text = ttl(f":a skos:{there} :b . :b skos:{back} :a .")
    report = check(text, select=["inverse-missing", "hierarchy-cycle", "related-in-hierarchy"])
    is_inverse = {there, back} in ({"broader", "narrower"}, {"related"})
    assert report.passed == is_inverse


def test_a_check_can_be_sent_to_a_spawned_worker(tmp_path):
    sources = [generate.write(100, tmp_path / "places.xml"), SAMPLE]
    with reading(sources, {}, "check", Run()) as stored:
        data = Data(columns_of(stored.graph.descriptions(View.OUR_RULES)))
    broken = set()
    for rule in builtin_rules():
        sent = pickle.loads(pickle.dumps(rule.check))
        results = rule.check.run(data) or []
        assert (sent.reads, set(sent.run(data) or [])) == (rule.check.reads, set(results))
        broken.update([rule.id] if results else [])
    assert len(broken) > 4


@pytest.mark.parametrize("with_rdf", [False, True])
def test_sinks_that_share_a_traversal_get_what_each_gets_alone(with_rdf):
    views = (View.DUMP, View.ANY_SHAPES)
    secret = place(1, "Nancy $g Meurthe-et-Moselle", "601 $a Not for the public")
    sources = [SAMPLE, io.StringIO(secret), *[io.StringIO(ttl(":a a skos:Concept ."))] * with_rdf]
    with reading(sources, {}, "check", Run()) as stored:
        steps = list(stored.graph.traverse([Sink(Batch.stated, view) for view in views], Run()))
        together = [list(chain(*batches)) for batches in zip(*steps, strict=True)]
        assert together == [list(stored.graph.descriptions(view)) for view in views]
    assert ["Not for the public" in repr(seen) for seen in together] == [False, True]
