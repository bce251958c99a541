"""What saves time on a large catalogue changes no result."""

import io
from itertools import product
from pathlib import Path

import pytest

import matching
import rameau_skos
from catalogues import AUTHORITIES, book, by
from helpers import as_iso2709, to_pymarc
from rameau_skos._documents.origins import Origin
from rameau_skos._linking import linker
from rameau_skos._marc.carriers import batches
from rameau_skos._marc.dialects.bibliographic import TAGS_READ, interpret
from rameau_skos._marc.records import MarcField, Record

FIELDS = [
    "607 ## $aParis (France)$xtour eiffel$xHistoire",
    "607 ## $aVienne$2rameau",
    f"607 ## {by(8)}$aN'importe quoi",
    "606 ## $aArt$yFrance$yExmuoth$2rameau",
    "607 ## $aFrance$qtruc",
]


def as_books(text):
    records = to_pymarc(text.replace("LDR", "000"))
    for record in records:
        record.leader = "00000cam  2200000   450 "
    return as_iso2709(records)


def outputs(catalogue, authorities, **options):
    dump, report = io.BytesIO(), io.BytesIO()
    rameau_skos.link(
        catalogue, authorities=authorities, output=dump, report=report, format="json", **options
    )
    return dump.getvalue(), report.getvalue()


@pytest.mark.parametrize("kind", "axz1 ")
def test_only_the_tags_that_are_read_have_a_bearing(kind):
    def record(tags):
        # Its number passes for a PPN, which only the agency in an 801 can confirm.
        subfields = [("a", "20200101"), ("b", "ABES"), ("y", "France"), ("z", "France")]
        fields = [MarcField(tag, "  ", subfields) for tag in tags]
        leader = f"00000c{kind}m  2200000   4500"
        return Record(leader, [("001", "02726470X")], fields, Origin("books"))

    others = sorted({f"{tag:03}" for tag in range(10, 1000)} - TAGS_READ)
    for pair in product(["200", "245", "999"], ["606", "607", "650", "651", "999"]):
        assert interpret(record([*pair, *others]), None) == interpret(record(pair), None), pair


@pytest.mark.parametrize("name", matching.CATALOGUES[:2])
def test_whole_records_give_the_same_as_the_fields_that_are_read(corpus, tmp_path, name):
    sources = corpus / name, corpus / matching.IDREF
    assert outputs(*sources) == outputs(*sources, write_marc=tmp_path / "whole.mrc")


@pytest.mark.parametrize(
    ("sound", "damaged", "cause"),
    [
        (b"  \x1faNote", b"   aNote", "field 300 has text outside any subfield"),
        (b"3000009", b"3000007", "field 300 has 9 bytes where the directory says 7"),
    ],
)
def test_damage_is_noticed_in_a_field_that_is_not_read(sound, damaged, cause):
    books = as_books(book("300 ## $aNote", FIELDS[0]) + book(FIELDS[0], n=2))
    links = rameau_skos.link(
        io.BytesIO(books.replace(sound, damaged)), authorities=io.StringIO(AUTHORITIES)
    )
    [problem] = links.report.summary.damaged
    assert cause in str(problem)
    assert links.report.checked["records"] == 1


@pytest.mark.parametrize(
    ("records", "last"),
    [
        (3, "its places are not read"),
        (4, "1 more note, on this record, is not listed"),
        (9, "6 more notes, from this record on, are not listed"),
    ],
)
def test_the_notes_that_are_not_kept_are_counted(monkeypatch, records, last):
    monkeypatch.setattr(linker, "_NOTICES_KEPT", 3)
    books = "".join(book("606 ## $aA\x01$yFrance", FIELDS[0], n=n) for n in range(records))
    links = rameau_skos.link(
        io.StringIO(books), authorities=io.StringIO(AUTHORITIES), uri_template="urn:book:{id}"
    )
    notices = links.report.summary.notices
    assert [notice.record for notice in notices] == [1, 2, 3, 4][:records]
    assert notices[-1].cause.endswith(last)


def test_workers_give_every_finding_and_write_each_heading_once(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_ITEMS", 3)
    monkeypatch.chdir(tmp_path)
    # The last two reuse a number with another title, so their URIs come from their subjects.
    text = "".join(book(FIELDS[n % 5], n=n) for n in range(20))
    text += "".join(book(field, n=1).replace("Titre", "Autre") for field in FIELDS[:2])
    books, places = Path("books.mrc"), Path("places.txt")
    books.write_bytes(as_books(text))
    places.write_text(AUTHORITIES, "utf-8")

    alone = outputs(books, places, profile="audit", write_decisions="alone.csv")
    assert outputs(books, places, profile="audit", write_decisions="shared.csv", jobs=2) == alone
    assert Path("shared.csv").read_bytes() == Path("alone.csv").read_bytes()
    assert alone[1].count(b'"rule": "subject-unlinked"') == 9  # Vienne five times, Exmuoth four
    assert alone[0].count(b" a rs:PlaceSubject") == 4
    assert alone[0].count(b'dcterms:title "Autre 1"') == 2
