"""Files as people save them give the clean file's result, or a message that names the cause."""

import codecs
import html
import json
import os
import re
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from test_carriers import RECORDS, TEXT

from helpers import as_marcmaker, as_xml, dump

SYNTAXES = ["turtle", "nt", "rdfxml", "jsonld"]
CLEAN = {
    "text": TEXT,
    "marcmaker": as_marcmaker(RECORDS).decode(),
    "json": json.dumps([record.as_dict() for record in RECORDS], indent=1, ensure_ascii=False),
    "xml": '<?xml version="1.0" encoding="UTF-8"?>\n'
    + html.unescape(as_xml(RECORDS).decode()).replace("><datafield", ">\n  <datafield"),
    **{syntax: dump(TEXT, syntax, profile="skos").decode() for syntax in SYNTAXES},
    "settings": '[scheme]\ntitle = "Évreux 👩\u200d🌾"\n\n[convert]\n  profile = "skos"\n',
}


def spaced_with(blank):
    return lambda text: re.sub(r"(?m)^ +|(?<=>) (?=<)| (?=\$|= )", blank, text).encode()


WAYS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no bom": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "non-breaking spaces": spaced_with("\xa0"),
    "tabs": spaced_with("\t"),
    "trailing blanks": lambda text: text.replace("\n", "  \n").encode(),
    "title": lambda text: f"Export du 3 mai\n\n{text}".encode(),
    "empty lines": lambda text: ("\n\n" + text.replace("\n", "\n\n")).encode(),
    "joined": lambda text: f"{text}\n".encode() * 2,
    "joined with boms": lambda text: (codecs.BOM_UTF8 + f"{text}\n".encode()) * 2,
}
FOR_RDF = {
    "windows-1252": "Save the file as UTF-8",
    "decomposed": "decomposed accents",
    "non-breaking spaces": "non-breaking space",
    "title": "under a title",
    "joined with boms": "a second document",
}
MESSAGES = {
    **{(syntax, way): words for syntax in SYNTAXES for way, words in FOR_RDF.items()},
    ("jsonld", "joined"): "a second document",
    ("settings", "utf-16 with no bom"): "UTF-16 with no byte order mark",
    ("settings", "title"): "Export du 3 mai",
    ("settings", "joined"): "twice",
    ("settings", "joined with boms"): "twice",
}


def command(kind, name):
    if kind == "settings":
        return "convert", "--sample", "--config", name
    if kind in SYNTAXES:
        every_triple = "SELECT * {?s ?p ?o} ORDER BY ?s ?p ?o"
        return "query", name, "--no-cache", "--format", "csv", "-q", every_triple
    return "convert", name


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", CLEAN)
def test_the_same_result_or_the_cause(run, kind, way):
    text = CLEAN[kind].replace(" 👩\u200d🌾", "") if way == "windows-1252" else CLEAN[kind]
    Path("clean").write_bytes(text.encode())
    Path("mes lieux à moi.XLS").write_bytes(WAYS[way](text))
    clean, saved = (run(*command(kind, name)) for name in ("clean", "mes lieux à moi.XLS"))
    assert (clean.exit_code, "Évreux" in clean.stdout) == (0, True)
    if (kind, way) in MESSAGES:
        assert MESSAGES[kind, way] in saved.stderr
    else:
        assert (saved.exit_code, saved.stdout) == (0, clean.stdout)


@pytest.mark.parametrize("locale", ["C", "fr_FR.UTF-8", "fr_FR.ISO-8859-1"])
@pytest.mark.parametrize("kind", ["text", "turtle", "settings"])
def test_any_locale(run, kind, locale):
    """A locale that is not installed counts as C."""
    Path("é à.txt").write_bytes(CLEAN[kind].encode())
    settings = os.environ | {"LC_ALL": locale, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    arguments = command(kind, "é à.txt")
    done = subprocess.run(
        [sys.executable, "-m", "rameau_skos", *arguments], env=settings, capture_output=True
    )
    assert (done.returncode, done.stdout) == (0, run(*arguments).stdout_bytes), done.stderr


def test_the_cache_in_an_ascii_locale(run):
    Path("places.txt").write_bytes(TEXT.encode())
    settings = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    Path("t.csv").write_bytes("lieu\nGérone (Espagne)\n".encode())
    arguments = ["reconcile", "t.csv", "--column", "lieu", "--authorities", "places.txt"]
    done = subprocess.run(
        [sys.executable, "-m", "rameau_skos", *arguments], env=settings, capture_output=True
    )
    assert (done.returncode, done.stdout) == (0, run(*arguments).stdout_bytes), done.stderr


def test_a_query_typed_in_another_encoding_than_the_locale(run):
    def ask(encoding):
        query = 'ASK { ?c skos:prefLabel "Gérone (Espagne)"@fr }'.encode(encoding)
        return run("query", "--sample", "-q", query.decode("ascii", "surrogateescape"))

    assert ask("utf-8").stdout.strip() == "true"
    assert "--file" in ask("cp1252").stderr
