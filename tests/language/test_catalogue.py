"""That the French catalogue is whole, sound and compiled."""

import re
import string
from pathlib import Path

import click
import lxml.html
import pytest
from babel.messages.extract import extract_from_file

import translations
from rameau_skos._support.resources import PACKAGE, SHAPES
from translations import forms

RUN_IT = "Run: python tests/translations.py"
# For features of click that no command of ours has.
OUT_OF_REACH = (
    *("Invalid value:", "Missing param", "Missing {param", "unknown error", "Could not open"),
    *("Invalid start", "Argument {name!r} takes"),
)


@pytest.fixture(scope="module")
def catalogue():
    return translations.stored()


@pytest.fixture(scope="module")
def entries(catalogue):
    return [entry for entry in catalogue if entry.id]


def placeholders(text):
    parts = string.Formatter().parse(text)
    return {(name, spec, conversion) for _, name, spec, conversion in parts if name}


def test_it_has_the_messages_of_the_source_and_no_others_and_is_compiled(catalogue):
    updated = translations.updated(catalogue)
    assert translations.PO.read_bytes() == translations.as_po(updated), RUN_IT
    assert translations.MO.read_bytes() == translations.as_mo(updated), RUN_IT


def test_every_message_is_translated(catalogue, entries):
    assert translations.untranslated(catalogue) == []
    assert [entry.id for entry in entries if entry.fuzzy] == []


def test_placeholders_agree(entries):
    for entry in entries:
        pairs = zip(forms(entry.id), forms(entry.string), strict=True)
        for english, french in pairs:
            assert placeholders(french) == placeholders(english)


def test_a_windows_console_can_print_it(entries):
    for entry in entries:
        added = "".join(set("".join(forms(entry.string))) - set("".join(forms(entry.id))))
        assert added.encode("cp850", "replace").decode("cp850") == added, entry.id
        assert added.encode("cp1252", "replace").decode("cp1252") == added, entry.id


def test_one_thing_has_one_name(entries):
    """A variant is a terme exclu, as in the memento, and an étiquette is the tag of a field."""
    texts = [text for entry in entries for text in forms(entry.string)]
    texts += [path.read_text("utf-8") for path in SHAPES.glob("*.ttl")]
    assert re.findall("(?i)variante|rejetée|étiquette de langue", " ".join(texts)) == []


def test_the_english_agrees_with_its_numbers(entries):
    assert [entry.id for entry in entries if re.search(r"\(e?s\)", forms(entry.id)[0])] == []


def test_flags_are_kept(entries):
    for entry in entries:
        english, french = (forms(text)[0] for text in (entry.id, entry.string))
        assert set(re.findall(r"--[a-z-]+", english)) <= set(re.findall(r"--[a-z-]+", french))


@pytest.mark.parametrize("module", ["exceptions", "formatting", "parser"])
def test_it_has_the_errors_of_click(catalogue, module):
    path = Path(click.__file__).with_name(f"{module}.py")
    texts = [forms(message)[0] for _, message, *_ in extract_from_file("python", path)]
    assert texts
    assert [t for t in texts if not (catalogue.get(t) or t.startswith(OUT_OF_REACH))] == []


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.html")), ids=lambda path: path.name)
def test_a_template_has_no_words_of_its_own(path):
    bare = re.sub(r"(?s)\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}", " ", path.read_text("utf-8"))
    page = lxml.html.fromstring(f"<div>{bare}</div>")
    shown = "//text()[not(parent::script or parent::style)] | //@aria-label | //@title"
    words = set(re.findall("[A-Za-z][a-z]{2,}", " ".join(page.xpath(shown))))
    names = {"Turtle", "Open", "Street", "Map", "gzip", "sparql", "reconcile", "rameau", "skos"}
    assert words <= names
