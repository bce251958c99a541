import gzip
import io
import json

import pymarc
import pytest

from catalogues import PERIOD, bnf_book, book, by, linked
from helpers import (
    as_aleph,
    as_catmandu,
    as_iso2709,
    as_json,
    as_marcmaker,
    as_pmb,
    as_turbomarc,
    as_xml,
    as_yaz_lines,
    place,
    to_pymarc,
)
from rameau_skos._marc.carriers import iso5426

TITLE = "200 1# $aL'été à Lutèce"


@pytest.mark.parametrize(
    ("write", "before", "after"),
    [
        (book, "$aParis (France)$xInconnu$9x", f"{by(8)}$aParis (France)$xInconnu$9x"),
        (book, "$aLutèce$xHISTOIRE$2rameau", f"{by(8)}$aParis (France){by(10)}$xHistoire$2rameau"),
        (book, "$aEiffel, Tour (Paris, France)", f"{by(9)}$aParis (France)$xTour Eiffel"),
        (book, "$aFrance$ySaartal", f"{by(1)}$aFrance{by(17)}$ySarre, Vallée de la"),
        (book, f"{by(8)}$aAncien nom$jCartes", f"{by(8)}$aParis (France)$jCartes"),
        (book, f"{by(99)}$aParis (France)", f"{by(8)}$aParis (France)"),
        (book, "$aFrance$3027255670$xVie", "$302726470X$aFrance$3027255670$xVie"),
        (book, "$3local$aLutèce", "$3local$aParis (France)"),
        (bnf_book, "$aSaartal$7vue", f"{by(17)}$aSarre$oVallée de la$7vue"),
        (
            bnf_book,
            f"$aNaples{PERIOD}",
            f"{by(15)}$aNaples$gRoyaume{PERIOD}$gJoachim Murat",
        ),
    ],
)
def test_what_is_certain_is_corrected_once(write, before, after):
    outcome = linked(write(f"607 ## {before}", "801 #0 $aFR"))
    assert outcome.marc.decode() == write(f"607 ## {after}", "801 #0 $aFR")
    assert len(outcome.changes.splitlines()) == 2
    again = linked(outcome.marc)
    assert (again.marc, len(again.changes.splitlines())) == (outcome.marc, 1)


@pytest.mark.parametrize(
    "field",
    [
        "$aVienne",
        "$aLutèce$2lc",
        f"{by(8)}$aFrance",
        f"{by(8)}$a Paris ( France )",
        f"{by(10)}$aNulle part",
        f"{by(16)}$aAutre",
        f"{by(77)}$aLutèce",
        "$aLieux-dits",
    ],
)
def test_what_is_doubtful_or_right_is_left_alone(field):
    assert linked(book(f"607 ## {field}")).marc.decode() == book(f"607 ## {field}")


def test_a_hierarchy_only_gains_its_number():
    outcome = linked(book("617 ## $aAutriche$dWien"))
    assert outcome.marc.decode() == book(f"617 ## $aAutriche$dWien{by(2)}")


def records(subject):
    fields = [f"001 {n}\n{TITLE}\n607 $aVienne\n607 {subject}\n801 $aFR" for n in (1, 2, 3)]
    found = to_pymarc("\n\n".join(fields))
    for record in found:
        record.leader = pymarc.Leader("00000cam  2200000   450 ")
    return found


BEFORE, AFTER = records("$aSaartal"), records(f"{by(17)}$aSarre, Vallée de la")


@pytest.mark.parametrize(
    "carrier",
    [
        as_iso2709,
        lambda found: as_iso2709(found, iso5426.encode),
        lambda found: as_iso2709(found, lambda text: text.encode("cp1252")),
        as_xml,
        lambda found: as_xml(found).replace(b"<", b"<m:").replace(b"<m:/", b"</m:"),
        as_aleph,
        as_yaz_lines,
        as_marcmaker,
        lambda found: as_marcmaker(found).replace(b"\n", b"\r\n"),
    ],
)
def test_every_other_byte_stays_in_every_carrier_and_encoding(carrier):
    written = linked(carrier(BEFORE)).marc
    assert written.replace("é".encode(), b"&#233;") == carrier(AFTER).replace(
        "é".encode(), b"&#233;"
    )


def test_json_gzip_and_utf16():
    written = linked(gzip.compress(as_json(BEFORE))).marc
    assert as_json(pymarc.JSONReader(written.decode())) == as_json(AFTER)
    wide = ('<?xml version="1.0" encoding="UTF-16"?>' + as_xml(BEFORE).decode()).encode("utf-16")
    assert as_xml(pymarc.parse_xml_to_array(io.BytesIO(linked(wide).marc))) == as_xml(AFTER)


@pytest.mark.parametrize("carrier", [as_pmb, as_turbomarc])
def test_the_shorter_xml_keeps_its_own_names(carrier):
    """These two are given Intermarc's leader."""
    assert linked(carrier(BEFORE)).marc == carrier(records(f"{by(17)}$aSarre$oVallée de la"))


def test_catmandus_rows_stay_rows():
    assert json.loads(linked(as_catmandu(BEFORE[:1])).marc) == json.loads(as_catmandu(AFTER[:1]))


def test_a_file_that_breaks_off_is_refused_since_its_copy_would_pass_for_whole():
    outcome = linked(gzip.compress(as_iso2709(BEFORE), compresslevel=0)[:-20])
    assert (outcome.result.exit_code, outcome.marc, outcome.dump) == (3, b"", b"")
    assert "cannot be read to its end" in outcome.result.stderr


def test_wrapped_and_spaced_text_keeps_its_layout():
    text = "Titre du lot\n\n001 1\n200 $a Un\n607 ## $a Saartal\n   $x Inconnu\n801 $a FR\n"
    expected = "607 ## $3 90000017 $a Sarre, Vallée de la $x Inconnu"
    assert linked(text).marc.decode() == text.replace("607 ## $a Saartal\n   $x Inconnu", expected)


@pytest.mark.parametrize("carrier", [as_iso2709, as_xml])
def test_a_record_that_cannot_be_read_passes_through(carrier):
    def spoilt(data):
        cut = data.index(b"Vienne", data.index(b"Vienne") + 1)
        return data[:cut] + b"<\x1e" + data[cut:]

    outcome = linked(spoilt(carrier(BEFORE)))
    assert (outcome.result.exit_code, len(outcome.report["damaged"])) == (1, 1)
    expected = spoilt(carrier([AFTER[0], BEFORE[1], AFTER[2]]))
    assert outcome.marc.replace("é".encode(), b"&#233;") == expected.replace(
        "é".encode(), b"&#233;"
    )


def test_a_heading_that_the_character_set_lacks_is_listed_and_not_written():
    source = as_iso2709(BEFORE, iso5426.encode)
    outcome = linked(source, authorities=place(1, "Саар", "467 $a Saartal"))
    assert (outcome.marc, outcome.changes.count(";no\r\n")) == (source, 3)
    assert "could not be written" in outcome.result.stderr
