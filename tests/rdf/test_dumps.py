import itertools
import os
import subprocess
import sys

import pyoxigraph
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import RDF, RDFS, SKOS

import rameau_skos
from helpers import (
    RS,
    as_iso2709,
    as_json,
    as_xml,
    assert_one_graph_in_every_syntax,
    dump,
    graph,
    link,
    place,
    texts,
    to_pymarc,
    uri,
    vocabulary,
)
from rameau_skos import SAMPLE
from rameau_skos._support.resources import VOCAB


@pytest.mark.parametrize("profile", ["skos", "full", "audit"])
def test_the_sample_is_one_graph_in_every_syntax(profile):
    assert_one_graph_in_every_syntax(SAMPLE, profile=profile)


@pytest.mark.parametrize("template", [None, "https://example.org/a&b/{id}"])
def test_hostile_text_stays_text(template):
    hostile = 'A "b" <c> & \\d\\\n"""e\r\n]]> \\u0041 \u2028\x85 f'
    [record] = to_pymarc(place(1, "A", "610 $a S $u x", "622 $a L $u x", link("502", 2, "B")))
    record["167"]["a"] = record["502"]["3"] = hostile
    record["610"]["u"] = 'http://example.org/> <a "b" {c}'
    record["622"]["u"] = "skos:Concept"
    assert_one_graph_in_every_syntax([record], profile="audit", uri_template=template)
    assert texts(graph(as_xml([record])), uri(1), SKOS.prefLabel) == [hostile]


any_text = st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]) | st.sampled_from('"\\<\n'))


@given(heading=any_text, note=any_text, address=any_text)
def test_any_text_gives_one_graph_through_every_carrier(heading, note, address):
    [record] = to_pymarc(place(1, "A $x B", "610 $a S $u x $d y"))
    record["167"]["x"], record["610"]["a"] = heading, note
    record["610"]["u"] = "http://" + address
    assert_one_graph_in_every_syntax([record], profile="audit")
    for write in (as_iso2709, as_xml, as_json):
        assert dump(write([record]), encoding="utf-8") == dump([record])


@given(st.randoms())
def test_order_never_matters(random):
    records = SAMPLE.read_text("utf-8").strip().split("\n\n")[-12:]
    shuffled = random.sample(records, len(records))
    assert dump("\n\n".join(shuffled), profile="audit") == dump(
        "\n\n".join(records), profile="audit"
    )


def test_neither_the_hash_seed_nor_the_locale_matters():
    command = [sys.executable, "-m", "rameau_skos", "convert", "--sample", "--profile", "audit"]
    for seed in "12":
        env = os.environ | {"PYTHONHASHSEED": seed, "LC_ALL": "C", "PYTHONUTF8": "0"}
        output = subprocess.run(command, env=env, capture_output=True, check=True).stdout
        assert output == dump(SAMPLE, "turtle", profile="audit")


def test_each_profile_holds_the_one_before():
    skos, full, audit = (set(graph(SAMPLE, profile=name)) for name in ("skos", "full", "audit"))
    assert skos < full < audit
    assert {verb for _, verb, _ in skos if verb.startswith(RS)} == {RS.stub}


def test_subjects_are_grouped_and_concepts_open_with_their_type():
    triples = vocabulary(SAMPLE, profile="audit").triples()
    groups = [list(group) for _, group in itertools.groupby(triples, lambda t: t.subject)]
    assert len({group[0].subject for group in groups}) == len(groups)
    concept = pyoxigraph.NamedNode(SKOS.Concept)
    opening = [group for group in groups if group[0].object == concept]
    assert len(opening) == len(list(graph(SAMPLE).subjects(RDF.type, SKOS.Concept)))


def test_every_term_of_ours_is_defined_and_labelled_in_both_languages():
    ontology = rdflib.Graph().parse(VOCAB / "ontology.ttl")
    g = graph(SAMPLE, profile="audit")
    used = {term for triple in g for term in triple if term.startswith(RS)}
    assert used <= set(ontology.subjects(RDF.type))
    for where, terms in ((g, used), (ontology, set(ontology.subjects(RDFS.label)))):
        for term in terms:
            assert sorted(label.language for label in where.objects(term, RDFS.label)) == [
                "en",
                "fr",
            ]
    # Opentheso matches predicates by their local name.
    for name in ("note", "source", "related", "identifier", "member", "lat"):
        assert (RS[name], None, None) not in ontology


def test_the_sample_has_its_places():
    summary = vocabulary(SAMPLE).summary
    assert (summary.concepts, summary.damaged, summary.notices) == (41, (), ())


def test_the_api_warns_of_damage_and_refuses_wrong_use(tmp_path):
    with pytest.warns(rameau_skos.DamageWarning, match="record 2"):
        converted = rameau_skos.convert([*to_pymarc(place(1, "A")), None])
    converted.write(tmp_path / "a.nt")
    assert (tmp_path / "a.nt").read_bytes() == dump(place(1, "A"))
    converted.close()
    with pytest.raises(rameau_skos.UsageError, match="closed"):
        converted.graph()
    with pytest.raises(rameau_skos.UsageError, match="profile"):
        rameau_skos.convert(SAMPLE, profile="all")
    with pytest.raises(rameau_skos.InputError, match="absent: "):
        rameau_skos.convert(tmp_path / "absent")
