"""No code reads a message: with other words in every shape, all else stays the same."""

import io
from contextlib import contextmanager
from dataclasses import replace

import pyoxigraph
import pytest

import rameau_skos
from catalogues import AUTHORITIES, LC_PLACES
from helpers import check, link, number, place, unimarc
from linking.test_subject_rules import CASES as SUBJECT_CASES
from rameau_skos._support.resources import SHAPES
from rameau_skos._validation import rules
from rameau_skos._validation.reports.rulebook import best_fix
from rule_cases import CASES, having

# It quotes no variable, and has all that would mislead a search.
REWORDED = "Reworded: $q 008/63 = 9, not {related} or {narrower} or {broader}."
MORE_CASES = {
    "link-not-reciprocal": [
        having() + place(2, "B", link("502", 1, "Nom"), link("301", 1, "Nom")),
        *(having() + place(2, "B", link(tag, 1, "Nom")) for tag in ("301", "302", "502")),
        unimarc(1, "Nom") + unimarc(2, "B", f"515 ## $3{number(1)}$5g$aNom"),
    ],
    "fixed-field-invalid": [unimarc(1, "Nom", "106 ## $a2$b7$c8")],
}
# In French, one case of each rule is enough.
in_each_language = pytest.mark.parametrize(("lang", "most"), [("en", None), ("fr", 1)])


@pytest.fixture(scope="module")
def reworded(tmp_path_factory):
    """Give a context in which the built-in rules are those of the reworded shapes."""
    folder = tmp_path_factory.mktemp("shapes")
    for path in SHAPES.glob("*.ttl"):
        triples = map(with_other_message, pyoxigraph.parse(path=path))
        pyoxigraph.serialize(triples, folder / path.name, pyoxigraph.RdfFormat.TURTLE)

    @contextmanager
    def context():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(rules, "SHAPES", folder)
            rules.builtin_rules.cache_clear()
            try:
                yield
            finally:
                rules.builtin_rules.cache_clear()

    return context


def with_other_message(quad):
    if quad.predicate.value != "http://www.w3.org/ns/shacl#message":
        return quad.triple
    text = pyoxigraph.Literal(REWORDED, language=quad.object.language)
    return pyoxigraph.Triple(quad.subject, quad.predicate, text)


def all_but_messages(report, is_reworded):
    """The findings with their marks, in an order that owes nothing to the messages."""
    assert all(f.message.startswith("Reworded") == is_reworded for f in report.findings)
    rows = [(replace(f, message=""), f.field and f.field._mark) for f in report.findings]
    return sorted(repr(row) for row in rows)


def cases(most):
    for rule, (firing, _) in CASES.items():
        # A blank node has another name at each reading.
        texts = [text for text in firing if "[" not in text or "@prefix" not in text]
        yield from ((rule, text) for text in (*texts[:most], *MORE_CASES.get(rule, ())))


@in_each_language
def test_validate_finds_the_same_fields_marks_and_suggestions(reworded, lang, most):
    def found(is_reworded):
        reports = (check(text, select=rule, lang=lang) for rule, text in cases(most))
        return [all_but_messages(report, is_reworded) for report in reports]

    before = found(False)
    assert all(before)
    with reworded():
        assert found(True) == before


def test_fix_makes_the_same_changes(reworded):
    def fixed(rule, text, is_reworded):
        output = io.BytesIO()
        options = {"select": rule, "unsafe": True, "default_language": "fr"}
        result = rameau_skos.fix(io.BytesIO(text.encode()), output=output, **options)
        return result.changes, output.getvalue(), all_but_messages(result.report, is_reworded)

    with_a_fix = {rule.id for rule in rules.builtin_rules() if best_fix(rule)}
    fixable = [(rule, text) for rule, text in cases(2) if rule in with_a_fix and has_concepts(text)]
    before = [fixed(*case, False) for case in fixable]
    assert len({change.rule for changes, *_ in before for change in changes}) > 40
    with reworded():
        assert [fixed(*case, True) for case in fixable] == before


def has_concepts(text):
    """`fix` refuses RDF in which nothing is a concept."""
    counts = check(text, select="skos", fail_on="never").checked
    return counts["concepts"] or counts["stubs"]


@in_each_language
def test_link_finds_the_same_elements_marks_and_corrections(reworded, lang, most, tmp_path):
    authorities = tmp_path / "places.txt"

    def linked(rule, text, is_reworded):
        books, mended = tmp_path / "books.txt", tmp_path / "mended.txt"
        books.write_text(text, "utf-8")
        authorities.write_text(LC_PLACES if "650 #0" in text else AUTHORITIES, "utf-8")
        options = {"authorities": authorities, "list_unchecked": True, "lang": lang}
        topics = rule == "subject-topic-unsuited"
        report = rameau_skos.link(books, write_marc=mended, topics=topics, **options).report
        return mended.read_bytes(), all_but_messages(report, is_reworded)

    catalogues = [
        (rule, text) for rule, (firing, _) in SUBJECT_CASES.items() for text in firing[:most]
    ]
    before = [linked(*case, False) for case in catalogues]
    assert [case for case, (_, found) in zip(catalogues, before, strict=True) if not found] == []
    with reworded():
        assert [linked(*case, True) for case in catalogues] == before
