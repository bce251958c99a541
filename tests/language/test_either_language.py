"""That what is stored means the same in either language, and that each caller has its own."""

import csv
import errno
import io
import multiprocessing
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from msgspec import msgpack

import rameau_skos
from catalogues import AUTHORITIES, book, by
from english_words import english_in
from gazetteers import row
from helpers import place
from rameau_skos import SAMPLE, using_language
from rameau_skos._support.language import Message, cause_of, message, plural_message
from rameau_skos._support.threads import in_thread
from rameau_skos._support.workers import in_order

DAMAGED = place(1, "France") + place(2, "Metz", "46 $a Mets")
_COMMENT = re.compile("(?m)^#.*")
_LABEL = re.compile(r'"label": ?"(?:[^"\\]|\\.)*"')


def test_a_release_has_the_same_data(run):
    Path("old.txt").write_text(place(11, "Ys"), "utf-8")
    run("publish", "old.txt", "-o", "old")
    for lang in ("en", "fr"):
        run("publish", "--sample", "-o", lang, "--previous", "old", "--force", "--lang", lang)
    different = {
        path.name
        for path in Path("en").iterdir()
        if path.read_bytes() != Path("fr", path.name).read_bytes()
    }
    commented = {"changes.ru", "changes-graph.ru", "skosmos.ttl"}
    assert different == {"changes.txt", "changes.json", "findings.json", "SHA256SUMS", *commented}
    en, fr = (Path(lang, "changes.json").read_text("utf-8") for lang in ("en", "fr"))
    assert _LABEL.sub("", en) == _LABEL.sub("", fr)
    for name in commented:
        en, fr = (Path(lang, name).read_text("utf-8") for lang in ("en", "fr"))
        assert _COMMENT.sub("", en) == _COMMENT.sub("", fr)
        assert english_in(" ".join(_COMMENT.findall(fr)), "parentless") == []


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "xml"])
@pytest.mark.parametrize(
    "question",
    [
        ("-q", "ASK {}"),
        ("-q", "CONSTRUCT { <urn:a> <urn:b> true } {}"),
        ("--named", "by-label", "--set", "label=Ys"),
    ],
)
def test_the_standard_formats_of_results_are_the_same(run, question, format):
    Path("places.txt").write_text(place(11, "Ys"), "utf-8")
    en, fr = (
        run("query", "places.txt", *question, "--format", format, "--lang", lang).stdout
        for lang in ("en", "fr")
    )
    assert fr == en != ""


def test_a_baseline_is_the_same(tmp_path):
    for lang in ("en", "fr"):
        rameau_skos.validate(SAMPLE, select="quality", write_baseline=tmp_path / lang, lang=lang)
    assert (tmp_path / "en").read_bytes() == (tmp_path / "fr").read_bytes()
    report = rameau_skos.validate(SAMPLE, select="quality", baseline=tmp_path / "en", lang="fr")
    assert report.accepted
    assert not report.findings


def test_matches_differ_in_their_comments_alone(run):
    Path("places.txt").write_text(place(1, "Brest $g Finistère"), "utf-8")
    Path("FR.txt").write_text(row(1, "Brest", where="FR.53.29", people=140_000), "utf-8")
    en, fr = (
        run("align", "places.txt", "--with", "FR.txt", "--lang", lang).stdout
        for lang in ("en", "fr")
    )
    assert fr == en.replace("name; département or state", "nom ; département ou État") != en


def test_a_cached_index_gives_its_causes_in_the_language_asked(run, cache):
    Path("places.txt").write_text(DAMAGED, "utf-8")
    for lang, cause in (("en", "has a tag"), ("fr", "a une étiquette"), ("en", "has a tag")):
        assert cause in run("query", "places.txt", "-q", "ASK {}", "--lang", lang).stderr
    assert len(list(cache.iterdir())) == 1


def test_decisions_pass_from_one_language_to_the_other(run):
    fields = ("607 ## $aExmuoth", "617 ## $aFrance$dVienes", f"607 ## {by(80)}$aRome")
    Path("books.txt").write_text(book(*fields), "utf-8")
    Path("places.txt").write_text(AUTHORITIES, "utf-8")
    table = Path("table.csv")

    def rows(lang):
        tables = ["--decisions", table, "--write-decisions", table]
        run("link", "books.txt", "--authorities", "places.txt", *tables, "--lang", lang)
        return list(csv.reader(io.StringIO(table.read_text("utf-8-sig")), delimiter=";"))

    header, *questions = rows("fr")
    assert header[:7] == [
        "vedette",
        "contexte",
        "notice",
        "nombre",
        "titres",
        "choix",
        "candidat 1",
    ]
    assert header[-1] == "rameau-skos décisions 2"
    assert [cells[1] for cells in questions] == ["", "numéro 90000080", "France -- (ville)"]
    with table.open("w", encoding="cp1252", newline="") as file:
        answers = ([*cells[:5], "aucun", *cells[6:], "à moi"] for cells in questions)
        csv.writer(file, delimiter=";").writerows([[*header, "count"], *answers])

    header, *decided = rows("en")
    assert header[:6] == ["heading", "context", "record", "count", "titles", "choice"]
    assert [cells[1] for cells in decided] == ["", "number 90000080", "France -- (city)"]
    assert {(cells[3], cells[5], cells[header.index("count (2)")]) for cells in decided} == {
        ("1", "none", "à moi")
    }
    assert [cells[5] for cells in rows("fr")[1:]] == ["aucun"] * 3


def test_threads_do_not_disturb_each_other():
    both_are_in = threading.Barrier(2, timeout=60)

    def error_in(lang):
        with using_language(lang):
            both_are_in.wait()
            with pytest.raises(rameau_skos.UsageError) as raised:
                rameau_skos.convert(SAMPLE, profile="x")
        return str(raised.value)

    with ThreadPoolExecutor(2) as threads:
        en, fr = threads.map(error_in, ["en", "fr"])
    assert en.startswith("profile cannot be")
    assert fr.startswith("profile ne peut pas valoir")


def test_threads_and_spawned_workers_take_the_language(monkeypatch):
    spawning = multiprocessing.get_context("spawn")
    monkeypatch.setattr(multiprocessing, "get_context", lambda *_: spawning)
    with using_language("fr"):
        assert in_thread(lambda: str(message("no heading"))) == "pas de vedette"
        assert set(in_order(str, [message("no heading")] * 3, 2)) == {"pas de vedette"}


def test_a_report_keeps_its_language():
    french = rameau_skos.validate(SAMPLE, lang="fr")
    assert str(french).endswith("Validation réussie.")
    with using_language("fr"):
        assert rameau_skos.validate(SAMPLE) == french
        assert str(rameau_skos.validate(SAMPLE, lang="en")).endswith("Passed.")


def test_an_unknown_language_is_refused():
    with pytest.raises(rameau_skos.UsageError, match='lang cannot be "de"'):
        rameau_skos.validate(SAMPLE, lang="de")


@pytest.mark.parametrize(
    ("error", "english", "french"),
    [
        (OSError(errno.ECONNREFUSED, "Any words"), "Connection refused", "connexion refusée"),
        (OSError(errno.EXDEV, "Cross-device link"), "Cross-device link", "« Cross-device link »"),
        (ValueError("Invalid {value}"), "Invalid {value}", "« Invalid {value} »"),
        (ValueError(message("no heading")), "no heading", "pas de vedette"),
        (rameau_skos.InputError("Worded already"), "Worded already", "Worded already"),
    ],
)
def test_a_common_error_is_worded_by_its_number_and_any_other_is_quoted(error, english, french):
    cause = cause_of(error)
    assert (cause.in_language("en"), cause.in_language("fr")) == (english, french)


def test_a_stored_message_is_worded_in_either_language():
    records = plural_message(1200, "{count:,} record", "{count:,} records")
    packed = msgpack.encode(message("{place}: {cause}", place=Path("a.txt"), cause=records))
    stored = msgpack.decode(packed, type=Message)
    assert stored.in_language("en") == "a.txt: 1,200 records"
    assert stored.in_language("fr") == "a.txt : 1 200 notices"
