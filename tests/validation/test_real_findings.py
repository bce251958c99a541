import re

import pytest

from helpers import check, dump
from second_opinion import in_pyshifty, results_of


def by_number(report):
    return sorted((finding.rule, finding.number[5:13]) for finding in report.findings)


@pytest.mark.parametrize("name", ["records.txt", "records-as-pasted.txt"])
def test_the_mementos_own_mistakes(corpus, run, name):
    assert run("validate", corpus / "memento" / name).exit_code == 1
    assert by_number(check(corpus / "memento" / name)) == [
        ("coded-form-invalid", "12015629"),
        ("domain-geographic-missing", "11987453"),
        ("empty-subfield", "11938986"),
        ("laval-note-misplaced", "12170472"),
        ("lc-cited-as-source", "11978178"),
        ("lc-equivalent-missing", "11978178"),
        ("link-duplicate", "11931260"),
        ("link-heading-conflict", "11931260"),
        ("link-heading-conflict", "11931260"),
        ("natural-order-variant-missing", "15017036"),
        ("source-url-invalid", "12206667"),
        ("variant-duplicate", "11968067"),
    ]


def test_the_five_places_of_the_bnfs_sample(corpus):
    assert by_number(check(corpus / "intermarc/authorities-iso5426.mrc")) == [
        ("domain-missing", "11937097"),
        ("laval-note-misplaced", "11970184"),
        ("lc-cited-as-source", "11931077"),
        ("lc-equivalent-missing", "11931077"),
        ("lc-equivalent-missing", "11937097"),
        ("lc-equivalent-missing", "11940858"),
    ]


def test_a_real_dump_with_untagged_literals(corpus):
    report = check(corpus / "skos/rameau-genres.ttl")
    rules = [finding.rule for finding in report.findings]
    assert report.checked["concepts"] == 663
    assert rules.count("related-in-hierarchy") == 2
    assert rules.count("language-tag-missing") > 1000


# For each of qSKOS's files: the rule, the nodes that it reports, and the faults that qSKOS also
# counts but that need inference over mapping, transitive or sub-properties.
QSKOS = [
    ("cycles", "hierarchy-cycle", "F H", "A-B-C (a sub-property), G-I (broadMatch)"),
    ("hierarchicalRedundancy", "broader-redundant", "A F G J", "P (broadMatch)"),
    (
        "relationClashes",
        "related-in-hierarchy",
        "1 5 10 26 31",
        "3 (transitive); 34 36 38 41 (mappings)",
    ),
    (
        "exactVsAssociativeMappingClashes",
        "mapping-clash",
        "17 19 21 22 25",
        "1 (a chain of exactMatch)",
    ),
    ("reflexivelyRelatedConcepts", "self-link", "A", "B (broadMatch)"),
    ("omittedInverseRelations", "inverse-missing", "", "A C M (their targets are not described)"),
    ("topConceptsHavingBroaderConcept", "top-concept-with-broader", "A B", "E G (transitive)"),
    ("ambiguousLabels", "pref-label-repeated", "A A2 A3 A4", ""),
    ("ambiguousLabels", "label-overlap", "D F", ""),
]


@pytest.mark.parametrize(("name", "rule", "found"), [row[:3] for row in QSKOS])
def test_the_faults_of_qskos_that_need_no_inference(corpus, name, rule, found):
    findings = check(corpus / f"skos/qskos/{name}.rdf", select=rule).findings
    names = {finding.focus.rpartition("/")[2] for finding in findings}
    assert {n.removeprefix("concept").removeprefix("resource") for n in names} == set(found.split())


@pytest.mark.parametrize(
    "pattern",
    [
        *("memento/records.txt", "intermarc/authorities-*", "unimarc/*-places.xml", "marc21/*"),
        *("skos/qskos/*", "skos/*.rdf", "skos/nwbib-spatial.ttl", "skos/rameau-genres.ttl"),
    ],
)
def test_pyshifty_gives_the_same_findings(corpus, pattern):
    paths = sorted(corpus.glob(pattern))
    assert paths
    for path in paths:
        template = "https://example.org/{id}" if "gnd" in path.name else None
        data = dump(path, profile="audit", uri_template=template).decode()
        # Its parser refuses this datatype, and it takes no dcterms:isPartOf for skos:inScheme.
        data = re.sub(r"\^\^<[^>]*#langString>|.*/isPartOf> .*", "", data)
        assert results_of(check(data)) == in_pyshifty(data), path.name


def test_the_example_headings_in_the_mementos_prose_raise_no_false_alarm(corpus):
    memento = corpus.parent / "sources/rameau-167-memento.txt"
    if not memento.is_file():
        pytest.skip("the memento is not beside the corpus")
    prose = re.sub(r"[\\*]", "", memento.read_text("utf-8").rpartition("EXEMPLES COMPLETS")[0])
    examples, fields = {}, set()
    for line in prose.splitlines():
        match = re.search(r"\b(167|467|624) ?## ?(?:\$w[^$]*)?(\$.*?)(?: \[.*)?\]?$", line)
        if re.search(r"non ?:|\[167|pas de renvoi|sans lien", line):  # an example of what not to do
            fields = set() if "167" in line else fields
        elif match and match[1] == "167":
            fields = examples.setdefault(match[2].strip(), set())
        elif match:
            fields.add(f"{match[1]} {match[2]}")
    text = "".join("\n".join([f"167 {key}", *sorted(rest), "\n"]) for key, rest in examples.items())
    # The examples show a field or two, so the rules on what a record lacks are left out.
    rules = "subfield-order,display-punctuation,qualifier-case,qualifier-order,location-misspelt"
    rules += ",location-missing,variant-location-differs,heading-is-variant,heading-nearly-shared"
    report = check(text, select=[rules, "domain-country-mismatch", "domain-superfluous"])
    assert report.checked["records"] > 370
    # The memento does spell this one in two ways.
    assert {finding.label for finding in report.findings} == {
        "Sant Marti d'Empúries (Espagne)",
        "Sant Martí d'Empúries (Espagne)",
    }
