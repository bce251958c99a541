"""Settings and queries as editors save them, and as word processors space them."""

import csv
import io
import unicodedata
from pathlib import Path

import pytest

from helpers import place
from rameau_skos._cli.options import OPTIONS
from rameau_skos._cli.settings import Settings
from rameau_skos._support.saved_text import decode_saved_text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1252"]
DECOMPOSED = unicodedata.normalize("NFD", "Évreux")


def settings_for(command, text):
    return Settings(Path("a.toml"), lambda _: text.encode()).values(OPTIONS[command])


def rows(run, *question):
    Path("places.txt").write_text(place(1, "France"), "utf-8")
    result = run("query", "places.txt", "--no-cache", "--format", "csv", *question)
    assert result.exit_code == 0, result.output
    return list(csv.reader(io.StringIO(result.stdout_bytes.decode(), newline="")))[1:]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("text", ["", "€", "ÉÉÉ", "ville\n°\n", "charset=cp1252 é", "cœur d’été"])
def test_short_texts_are_decoded_as_they_were_saved(text, encoding):
    assert decode_saved_text(text.encode(encoding)) == text


@pytest.mark.parametrize("flag", ["--config", "--file"])
@pytest.mark.parametrize(
    ("data", "said"),
    [
        ("# été".encode("utf-16-le"), "UTF-16 with no byte order mark"),
        ("# a".encode("utf-16-be"), "UTF-16 with no byte order mark"),
        (b"# \x81\x8d", "not in UTF-8, UTF-16 or Windows-1252"),
    ],
)
def test_other_encodings_are_refused(run, flag, data, said):
    Path("saved").write_bytes(data)
    named = ["--named", "statistics"] if flag == "--config" else []
    result = run("query", "--sample", *named, flag, "saved")
    assert result.exit_code == 2
    assert result.stderr.startswith("Error: saved cannot be read")
    assert said in result.stderr


@pytest.mark.parametrize("value", ["a\xa0b", "a\u202fb", "a\ufeffb", DECOMPOSED])
@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_a_quoted_setting_is_kept_and_the_spaces_around_it_are_plain(quote, value):
    text = f"# l'été\r\n[scheme]\rtitle\xa0=\u202f{quote}{value}{quote}\xa0# d'ici\n"
    assert settings_for("convert", text) == {"title": value}


def test_a_backslash_ends_no_string_of_the_settings_too_early_or_too_late():
    text = "[scheme]\ntitle = 'C:\\'\xa0# '\xa0\nlicense = \"\\\"\xa0\"\xa0\n"
    assert settings_for("convert", text) == {"title": "C:\\", "license": '"\xa0'}


@pytest.mark.parametrize("value", ["a\xa0b", "a\u202fb", DECOMPOSED, "a\r\nb"])
def test_a_query_gives_the_same_rows_typed_and_saved(run, value):
    query = (
        f"# l'été\r\nSELECT\xa0?a ?b {{\u202fBIND ('''{value}''' AS ?a) BIND (<a:\xa0> AS ?b) }}"
    )
    Path("a.rq").write_bytes(query.encode("utf-16"))
    assert rows(run, "-f", "a.rq") == rows(run, "-q", query) == [[value, "a:\xa0"]]
