"""From one release to the next: no URI dies, no change goes unlisted, and no run is lost."""

import io
import json
import random
from pathlib import Path

import pytest
import rdflib
from rdflib import DCTERMS, OWL, RDF, SKOS

import rameau_skos
from helpers import W, graph, link, marc21, number, place, unimarc, uri, vocabulary

DELETED = "000 00000d0 am22000002  45  "


def record(n, month, *absorbed, fields=(), deleted=False):
    mergers = [f"996 $o OPP $a {number(other)}" for other in absorbed]
    fixed = f"830131{10 + month // 12}{month % 12 + 1:02}01 200"
    return place(n, f"Lieu {n}", *[DELETED] * deleted, *mergers, *fields, fixed=fixed)


def publish(text, output, previous=None, **options):
    options |= {"previous": previous, "max_loss": 100, "select": "skos", "fail_on": "never"}
    rameau_skos.publish(io.StringIO(text), output=output, **options)
    return rdflib.Graph().parse(Path(output, "vocabulary.nt"))


def redirects(of):
    return set(of.subject_objects(DCTERMS.isReplacedBy))


def test_a_record_that_a_later_one_has_absorbed_is_deprecated():
    before, delta = record(1, 1) + record(2, 2, fields=[link("502", 1, "Lieu 1")]), record(1, 3, 2)
    for text in (before + delta, delta + before):
        g = graph(text)
        assert (set(g.subjects(OWL.deprecated)), redirects(g)) == ({uri(2)}, {(uri(2), uri(1))})
        assert (None, SKOS.narrower, None) not in g
    assert "has absorbed it" in vocabulary(before + delta).summary.notices[0].cause


def test_a_record_that_came_back_after_its_merger_is_live():
    converted = vocabulary(record(1, 1, 2) + record(2, 2))
    assert (converted.summary.concepts, len(converted.summary.notices)) == (2, 1)
    assert (None, DCTERMS.replaces, None) not in converted.graph()


def test_a_reversed_merger(run):
    publish(record(1, 0) + record(2, 0), "r")
    assert redirects(publish(record(1, 1, 2), "r", "r")) == {(uri(2), uri(1))}
    g = publish(record(1, 2, 2, deleted=True) + record(2, 2, 1), "r", "r")
    assert redirects(g) == {(uri(1), uri(2))}
    assert set(g.subject_objects(DCTERMS.replaces)) == {(uri(2), uri(1))}


def gnd(digits, heading, *fields):
    return marc21(digits, heading, "003 DE-101", f"035 ## $a(DE-588){digits}", *fields)


GND_REDIRECT = (
    "LDR 00000xz  a2200000n  4500\n001 1\n003 DE-101\n035 ## $a(DE-588)7655914-2\n"
    "682 ## $iUmlenkung$0(DE-101)2$0(DE-588)1098274-7$0https://d-nb.info/gnd/1098274-7\n\n"
)
ALT, NEU = gnd("7655914-2", "Alt"), gnd("1098274-7", "Neu")


@pytest.mark.parametrize(
    "later",
    [
        ALT + NEU + GND_REDIRECT,
        NEU + GND_REDIRECT,
        gnd("1098274-7", "Neu", "035 ## $z(DE-588)7655914-2"),
    ],
    ids=["682 with the old record", "682 alone", "035"],
)
def test_the_redirects_of_the_gnd(run, later):
    publish(ALT + NEU, "r")
    [pair] = redirects(publish(later, "r", "r"))
    assert [iri.removeprefix("https://d-nb.info/gnd/") for iri in pair] == [
        "7655914-2",
        "1098274-7",
    ]


def test_a_redirect_in_unimarc_with_no_heading():
    redirect = f"000 00000dx  c2200000   45  \n001 FRBNF900000016\n835 ## $9{number(2)}\n"
    assert redirects(graph(unimarc(1, "A") + unimarc(2, "B") + redirect)) == {(uri(1), uri(2))}


def test_a_new_uri_template_redirects_every_uri_once_it_is_confirmed(run):
    text, template = record(1, 0), "https://example.org/{number}"
    own = rdflib.URIRef("https://example.org/90000001")
    publish(text, "r")
    with pytest.raises(rameau_skos.RefusedError, match="URIs are meant to change"):
        rameau_skos.publish(io.StringIO(text), output="r", previous="r", uri_template=template)
    assert redirects(publish(text, "r", "r", uri_template=template)) == {(uri(1), own)}
    assert redirects(publish(text, "r", "r")) == {(own, uri(1))}


class Agency:
    """The model: a file of records, and what has truly become of each."""

    def __init__(self, chance):
        self.chance = chance
        self.live = {1, 2, 3, 4}
        self.absorbed = {n: [] for n in range(1, 7)}  # as its 996s have it
        self.successor = {}
        self.left_in_file = None
        self.texts = {n: record(n, 0) for n in self.live}

    def change(self, month):
        one, other = self.chance.sample(range(1, 7), 2)
        self._save(one, month)
        if other in self.live and self.chance.random() < 0.8:
            if self.chance.random() < 0.8:
                self.absorbed[one].append(other)
                self.successor[other] = one
                self._save(one, month)
            self._remove(other, month, is_merged=other in self.successor)

    def _save(self, n, month):
        self.live.add(n)
        self.successor.pop(n, None)
        self.absorbed[n] = [other for other in self.absorbed[n] if self.successor.get(other) == n]
        self.texts[n] = record(n, month, *self.absorbed[n])

    def _remove(self, n, month, is_merged):
        self.live.remove(n)
        way = self.chance.choice(["drop", "mark", *["leave"] * is_merged])
        if way == "mark":
            self.texts[n] = record(n, month, *self.absorbed[n], deleted=True)
        elif way == "drop":
            del self.texts[n]
        else:
            self.left_in_file = n

    def export(self):
        """A record that was left in the file as it was is there for one month."""
        text = "".join(self.texts.values())
        self.texts.pop(self.left_in_file, None)
        self.left_in_file = None
        return text


@pytest.mark.parametrize("seed", range(6))
def test_random_chains_of_releases(run, seed):
    agency = Agency(random.Random(seed))
    published = set(publish(agency.export(), "r").subjects(RDF.type, SKOS.Concept))
    for month in range(1, 9):
        agency.change(month)
        g = publish(agency.export(), "r", "r", version=str(month))
        concepts = set(g.subjects(RDF.type, SKOS.Concept))
        assert published <= concepts
        assert concepts - set(g.subjects(OWL.deprecated)) == set(map(uri, agency.live))
        for former, later in agency.successor.items():
            assert (uri(former), uri(later)) in redirects(g)
        for former, later in redirects(g):
            assert (later in concepts, (former, OWL.deprecated, None) in g) == (True, True)
            assert former not in g.transitive_objects(later, DCTERMS.isReplacedBy)
        published = concepts


def test_previous_does_not_lift_the_guard_on_another_release(run):
    Path("one.txt").write_text(record(1, 0))
    publish(record(1, 0), "t1")
    publish(record(1, 0) + record(2, 0), "t2")
    result = run("publish", "one.txt", "-o", "t2", "--previous", "t1")
    assert (result.exit_code, "--previous t2" in result.stderr) == (1, True)
    assert "90000002" in rameau_skos.load("t2")


def test_the_guard_covers_a_concept_that_has_become_a_stub(run):
    publish(record(1, 0) + record(2, 0), "r")
    publish(record(1, 1, fields=[link("301", 2, "Lieu 2")]), "r", "r")
    with pytest.raises(rameau_skos.RefusedError, match="1 concept"):
        publish(record(1, 2), "r")


def test_a_release_that_is_named_is_read_beside_records(run):
    publish(record(1, 0), "r")
    assert rameau_skos.convert(["r", io.StringIO(record(2, 0))]).summary.concepts == 2


def test_an_identifier_that_other_peoples_skos_uses_again_is_no_merger(run):
    concept = f'<urn:{{}}> a <{SKOS.Concept}> ; <{DCTERMS.identifier}> "1" .'
    publish(concept.format("a"), "r")
    assert not redirects(publish(concept.format("b"), "r", "r"))


def test_a_second_run_into_one_folder_is_refused(run):
    results = []

    def meanwhile(*_):
        if not results:
            results.append(run("publish", "--sample", "-o", "r"))

    publish(record(1, 0), "r", progress=meanwhile)
    assert (results[0].exit_code, "Another publish" in results[0].stderr) == (2, True)
    assert ([path.name for path in Path().iterdir()], len(rameau_skos.load("r"))) == (["r"], 1)


def test_a_file_of_updates_is_told_to_come_with_the_full_one(run):
    publish(record(1, 0) + record(2, 0), "r")
    result = run("publish", "-", "-o", "r", "--previous", "r", stdin=record(1, 1))
    assert (result.exit_code, "give the full file as well" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("field", "kind", "shown"),
    [
        ("042 $d E0023000 $e E0023000 $f N0483000 $g N0483000", "coordinates", "POINT(2.5 48.5)"),
        (link("510", 9, "Personne"), "matches", "+ Personne <"),
        ("620 $a Somewhere $v LCSH, 2020-01-01", "equivalents", "Somewhere"),
        (link("302", 9, "Dessous"), "narrower", "+ Dessous <"),
        ("624 $a 914", "other", "+ domain: Geography of Europe <"),
    ],
)
def test_each_concept_whose_triples_changed_is_listed(field, kind, shown):
    changes = rameau_skos.diff(io.StringIO(record(1, 0)), io.StringIO(record(1, 0, fields=[field])))
    assert [entry["uri"] for entry in changes.as_dict()[kind]] == [str(uri(1))]
    changes.write(text := io.BytesIO())
    assert shown in text.getvalue().decode()


def hidden_labels(of):
    return sorted(map(str, of.objects(uri(1), SKOS.hiddenLabel)))


def test_a_renamed_concept_is_found_by_each_heading_that_it_has_had(run):
    publish(place(1, "Châlons-sur-Marne"), "r")
    assert hidden_labels(publish(place(1, "Chaalons"), "r", "r")) == ["Châlons-sur-Marne"]
    # While the record has it as a variant, it cannot be a hidden label too.
    g = publish(place(1, "Châlons-en-Champagne", f"467 {W}$a Chaalons"), "r", "r")
    assert hidden_labels(g) == ["Châlons-sur-Marne"]
    g = publish(place(1, "Châlons-en-Champagne"), "r", "r")
    assert hidden_labels(g) == ["Chaalons", "Châlons-sur-Marne"]
    for suffix in ("ttl", "rdf", "jsonld"):
        assert set(rdflib.Graph().parse(f"r/vocabulary.{suffix}")) == set(g)
    assert rameau_skos.validate("r").findings == ()
    for cache in (True, False):
        with rameau_skos.load("r", cache=cache) as places:
            assert [c.label for c in places.search("Châlons-sur-Marne")] == ["Châlons-en-Champagne"]

    publish(place(1, "Châlons-en-Champagne"), "r", "r")
    assert json.loads(Path("r/changes.json").read_bytes())["subjects"] == []
    assert hidden_labels(publish(place(1, "Chaalons"), "r", "r")) == [
        "Châlons-en-Champagne",
        "Châlons-sur-Marne",
    ]
    assert len(hidden_labels(publish(place(2, "Reims"), "r", "r"))) == 2


def test_a_heading_that_has_passed_to_another_concept_links_to_that_one(run):
    publish(place(1, "Congo"), "r")
    publish(place(1, "Zaïre") + place(2, "Congo"), "r", "r")
    Path("books.txt").write_text("001 1\n200 1# $aTitre\n607 ## $aCongo$2rameau\n")
    links = run("link", "books.txt", "--authorities", "r", "--to", "nt").stdout
    assert (str(uri(1)) in links, str(uri(2)) in links) == (False, True)


def test_neither_a_dropped_variant_nor_the_name_of_a_stub_is_a_former_heading(run):
    publish(place(2, "B", f"467 {W}$a Variante", link("502", 1, "Faux nom")), "r")
    assert (None, SKOS.hiddenLabel, None) not in publish(place(1, "A") + place(2, "B"), "r", "r")


def test_a_heading_outlasts_the_releases_in_which_its_concept_is_a_stub(run):
    publish(place(1, "A") + place(2, "B"), "r")
    for _ in range(2):
        assert hidden_labels(publish(place(2, "B", link("502", 1, "A")), "r", "r")) == []
    assert json.loads(Path("r/changes.json").read_bytes())["subjects"] == []
    assert hidden_labels(publish(place(1, "C") + place(2, "B"), "r", "r")) == ["A"]


def test_a_changed_successor_is_listed(run):
    publish(record(1, 0) + record(2, 0) + record(3, 0), "r")
    publish(record(1, 1, 3) + record(2, 0), "r", "r")
    publish(record(1, 2) + record(2, 2, 3), "r", "r")
    [entry] = json.loads(Path("r/changes.json").read_bytes())["successors"]
    assert [entry[key][0]["label"] for key in ("removed", "added")] == ["Lieu 1", "Lieu 2"]
