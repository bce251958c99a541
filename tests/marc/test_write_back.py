"""The kinds of file that `fix` and `link` must give back unharmed, or refuse."""

import codecs
import gzip
import io
import json
import re
import unicodedata
import zipfile
from datetime import date, datetime
from pathlib import Path

import pymarc
import pytest

import helpers
import rameau_skos
from helpers import as_aleph, as_iso2709, as_json, as_xml, place, to_pymarc, unimarc, vocabulary
from rameau_skos import UsageError
from written_forms import (
    FORMS,
    by_yaz,
    line_of,
    read_iso2709,
    read_xml,
    record_of,
    write_iso2709,
    write_text,
)

FILES = Path(__file__).parent / "written"
UNIMARC_100 = "20200101d2020    m  y0frey{}    ba"


def fixed(*sources, **options):
    output = io.BytesIO()
    rameau_skos.fix([io.BytesIO(data) for data in sources], output=output, **options)
    return output.getvalue()


@pytest.fixture(scope="module")
def geneva():
    with vocabulary(FILES / "geneva.txt") as loaded:
        yield loaded


@pytest.fixture
def linked(geneva, tmp_path):
    def link(*sources, **options):
        streams = [io.BytesIO(data) for data in sources]
        rameau_skos.link(streams, authorities=geneva, write_marc=tmp_path / "back", **options)
        return (tmp_path / "back").read_bytes()

    return link


def book(n=1, title="Plain", *more, declares=None, subject="Genf (Suisse)"):
    """Make a UNIMARC record whose subject is to gain a number, and by default an accent."""
    general = [("100", "  ", [("a", UNIMARC_100.format(declares))])] if declares else []
    rows = [("001", str(n)), *general, ("200", "1 ", [("a", title)])]
    return record_of("00000nam  2200000   450 ", [*rows, ("607", "  ", [("a", subject), *more])])


def with_notes(record, *sizes):
    record.add_field(
        *(pymarc.Field("900", [" ", " "], [pymarc.Subfield("a", "x" * n)]) for n in sizes)
    )
    return record


def subjects(records):
    found = (each.get_fields("607", "651")[-1]["a"] for each in records)
    return [unicodedata.normalize("NFC", text) for text in found]


@pytest.mark.parametrize("name", ["latin1.xml", "latin1-refs.xml", "ascii.xml"])
def test_xml_is_written_in_the_encoding_that_it_declares(name):
    source = (FILES / name).read_bytes()
    assert fixed(source) == source.replace(b"ration.<", b"ration<")
    assert read_xml(fixed(source))[0]["300"]["a"] == "Au cœur de l’agglomération"


def test_a_subject_in_latin1_keeps_the_letter_that_latin1_lacks(run):
    run("link", FILES / "latin1-bib.xml", "--sample", "--write-marc", "o.xml")
    [record] = read_xml(Path("o.xml").read_bytes())
    assert (record["607"]["3"], record["607"]["x"]) == ("11952154", "Mœurs et coutumes")


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("ISO-8859-1", "cp1252"), ("ISO-8859-1", "utf-8"), ("UTF-8", "cp1252"), ("UTF-16", "utf-8")],
)
def test_xml_that_contradicts_its_declaration_stays_in_one_encoding(linked, declared, actual):
    text = FORMS["xml-utf8"].write([book(1, "Cœur d'été"), book(2)]).decode()
    output = linked(text.replace("utf-8", declared).encode(actual)).decode(actual)
    assert subjects(read_xml(output.replace(declared, "utf-8").encode())) == ["Genève (Suisse)"] * 2
    assert output.count("Genève") >= 1


@pytest.mark.parametrize("name", ["mixed-marc8-first.mrc", "mixed-utf8-first.mrc", "uni-mixed.mrc"])
def test_an_ascii_record_is_in_the_set_that_it_declares_and_not_its_neighbours(linked, name):
    source = (FILES / name).read_bytes()
    output = linked(source)
    assert output.split(b"\x1d")[0] == source.split(b"\x1d")[0]
    assert subjects(read_iso2709(output))[1] == "Genève (Suisse)"


@pytest.mark.parametrize(
    ("declares", "others", "written"),
    [
        ("0103", [], b"Gen\xc1eve"),
        ("50  ", [], b"Gen\xc3\xa8ve"),
        ("    ", [], b"Gen\xc3\xa8ve"),
        ("01  ", [], b"Genf"),  # ISO 646 alone
        ("0102", [], b"Genf"),  # with Cyrillic
        # An export in which the declaration is never true.
        ("0103", ["utf-8", "utf-8"], b"Gen\xc3\xa8ve"),
        ("0103", ["utf-8", "iso5426", "utf-8"], b"Gen\xc1eve"),
    ],
)
def test_what_unimarc_declares_holds_unless_it_never_does(linked, declares, others, written):
    accented = book(2, "Été à Évian", declares=declares, subject="X")
    source = as_iso2709([book(declares=declares)])
    source += b"".join(write_iso2709([accented], forced=name) for name in others)
    assert written in linked(source).partition(b"\x1d")[0]


@pytest.mark.parametrize("name", ["iso2709-cp1252", "marcmaker-cp1252", "text-cp1252"])
def test_a_file_that_opens_with_much_ascii_keeps_its_encoding(linked, name):
    filler = [with_notes(book(n), 9000) for n in range(1, 40)]
    output = linked(FORMS[name].write([*filler, book(40, "Créée en été")]))
    assert subjects(FORMS[name].read(output)) == ["Genève (Suisse)"] * 40


def test_an_ascii_file_takes_the_encoding_of_the_one_that_it_is_joined_to(linked):
    form = FORMS["text-cp1252"]
    output = linked(form.write([book()]), form.write([book(2, "Créée en été")]))
    assert output.decode("cp1252").count("Genève") == 2


def test_nothing_garbled_is_added_to_text_that_was_encoded_twice(linked, tmp_path):
    twice = "Été".encode().decode("cp1252")
    records = [book(1, twice), book(2, twice, subject="Geneve (Suisse)")]
    assert linked(as_iso2709(records)) == as_iso2709(records)
    assert (tmp_path / "back.changes.csv").read_text("utf-8").count(";no") == 2
    in_xml = read_xml(linked(FORMS["xml-utf8"].write(records)))
    assert (subjects(in_xml), in_xml[0]["200"]["a"]) == (["Genève (Suisse)"] * 2, twice)
    text = unimarc(1, twice, "300 ## $aVille.")
    assert fixed(text.encode()).decode() == text.replace("Ville.", "Ville")


def test_a_decomposed_record_stays_so(linked):
    output = linked(as_iso2709([book(1, "E\u0301te\u0301"), book(2, "Été")])).decode()
    assert re.findall("Gen(.+?)ve", output) == ["e\u0300", "è"]


def test_a_replacement_character_does_not_pass_for_another_encoding(linked):
    assert "Genève".encode() in linked(as_iso2709([book(1, "Perdu \ufffd")]))


def test_marcmaker_gets_mnemonics_where_it_declares_marc8_and_keeps_those_that_it_has(linked):
    opening = b"=LDR  00000nam  2200000 i 4500\n=001  1\n=245  10$aT\n=651  \\7$a"
    rest = b"$x{NSB}L'{NSE}{eacute}t{acute}e$2ram"
    output = linked(opening + b"Genf (Suisse)" + rest)
    assert output.startswith(opening + b"Gen{grave}eve (Suisse)" + rest)


@pytest.mark.parametrize("name", ["text", "text-cp1252", "marcmaker", "aleph", "yaz", "json"])
def test_a_rewritten_field_keeps_its_non_breaking_spaces(name):
    def source(stop):
        return FORMS[name].write(
            to_pymarc(place(1, "Sète", f"600 $a Été\xa0: fête\xad vil\xadlage{stop}"))
        )

    assert fixed(source(".")) == source("")


def test_xml_keeps_the_attributes_of_other_subfields_and_its_sub_records(linked):
    part = b'<record><datafield tag="607"><subfield code="a">Part</subfield></datafield></record>'
    source = as_xml([book(1, "Plain", ("x", "Histoire"))]).replace(
        b"</record>", part + b"</record>"
    )
    output = linked(source.replace(b'code="x"', b'code="x" id="s1"'), set_date="now")
    assert "Genève".encode() in output
    assert (part in output, b'code="x" id="s1">Histoire' in output) == (True, True)


@pytest.mark.parametrize(
    "record",
    [book(1, "Plain", ("x", "x" * 9975)), with_notes(book(), *[9000] * 11, 700)],
    ids=["field", "record"],
)
def test_a_record_that_would_be_too_long_is_left_and_counted(record, geneva, tmp_path):
    source, path = as_iso2709([record]), tmp_path / "o.mrc"
    links = rameau_skos.link(io.BytesIO(source), authorities=geneva, write_marc=path)
    assert (path.read_bytes(), links.corrected, links.uncorrected) == (source, 0, 1)
    assert next(pymarc.MARCReader(source))


def test_an_archive_becomes_one_file_which_can_be_compressed(geneva, tmp_path):
    with zipfile.ZipFile(tmp_path / "books.zip", "w") as archive:
        archive.writestr("a.xml.gz", gzip.compress(as_xml([book(1)])))
        archive.writestr("b.xml", as_xml([book(2)]).decode().encode("utf-16"))
    path = tmp_path / "o.xml.gz"
    rameau_skos.link(tmp_path / "books.zip", authorities=geneva, write_marc=path)
    assert subjects(read_xml(gzip.decompress(path.read_bytes()))) == ["Genève (Suisse)"] * 2


def test_pymarcs_records_are_written_as_marcxml(geneva, tmp_path):
    rameau_skos.link([book()], authorities=geneva, write_marc=tmp_path / "o.xml")
    assert subjects(read_xml((tmp_path / "o.xml").read_bytes())) == ["Genève (Suisse)"]


@pytest.mark.parametrize("name", FORMS)
def test_files_of_one_form_are_joined(linked, name):
    form, declares = FORMS[name], "0103" if FORMS[name].declares == ("older",) else "50  "
    records = [book(n, "Créée en été", declares=declares) for n in (1, 2, 3)]
    # Aleph numbers each file from 1, so the first must not end on that number.
    output = linked(form.write(records[:2]), form.write(records[2:]))
    assert subjects(form.read(output)) == ["Genève (Suisse)"] * 3


@pytest.mark.parametrize("ending", [b"", b"\x1d\r\n", b"\x1d\x1a", b"\x1d" + bytes(2000)])
def test_nothing_but_a_terminator_stands_between_two_files_of_iso2709(linked, ending):
    output = linked(as_iso2709([book(1)])[:-1] + ending, as_iso2709([book(2)]))
    assert subjects(read_iso2709(output)) == ["Genève (Suisse)"] * 2


ONE, TWO = [book(1, "Créée en été")], [book(2, "Créée en été")]
MARCXCHANGE = as_xml(TWO).replace(
    b"http://www.loc.gov/MARC21/slim", b"info:lc/xmlns/marcxchange-v2"
)


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (*(path.read_bytes() for path in sorted(FILES.glob("join-xml/*"))), "differ in"),
        (as_xml(ONE), helpers.as_turbomarc(TWO), "differ in"),
        (as_xml(ONE), MARCXCHANGE, "differ in"),
        (as_xml(ONE), FORMS["xml-latin1"].write(TWO), "differ in"),
        (as_xml(ONE), as_iso2709(TWO), "differ in"),
        (as_json(ONE), helpers.as_catmandu(TWO), "differ in"),
        (as_iso2709(ONE), write_iso2709(TWO, "iso5426"), "differ in"),
        (codecs.BOM_UTF8 + b"001 1\n200 $aA", FORMS["text-cp1252"].write(TWO), "differ in"),
        (as_aleph(ONE), as_aleph(TWO), "misread"),  # under one system number
        (write_text(ONE), b"607 ## $aGenf (Suisse)\n", "misread"),
        (FORMS["text-utf16"].write(ONE), write_text(TWO) + b"001 3\n200 $a\xe9t\xe9", "misread"),
        (as_xml(ONE), as_xml(TWO)[:-20], "would be lost"),
    ],
    ids=range(12),
)
def test_files_that_cannot_be_one_are_refused_before_anything_is_written(run, first, second, cause):
    Path("a").write_bytes(first)
    Path("b").write_bytes(second)
    by_link = run("link", "a", "b", "--authorities", FILES / "geneva.txt", "--write-marc", "o")
    for result in (by_link, run("fix", "a", "b", "-o", "-")):
        assert (result.exit_code, result.stdout, cause in result.stderr) == (2, "", True)
    assert sorted(path.name for path in Path().iterdir()) == ["a", "b"]


@pytest.mark.parametrize(
    ("given", "stamp"),
    [
        ("2026-01-31", "20260131000000.0"),
        ("2026-01-31 18:30:05", "20260131183005.0"),
        ("20260131183005.0", "20260131183005.0"),
        (date(2026, 1, 31), "20260131000000.0"),
        (datetime(2026, 1, 31, 18, 30), "20260131183000.0"),
    ],
)
def test_a_changed_record_gets_the_date_and_the_status(given, stamp):
    source, intact = (FILES / "fix005.txt").read_bytes(), unimarc(2, "Intact").encode()
    expected = fixed(source).replace(b"00000nx", b"00000cx")
    expected = expected.replace(b"20190101120000.000", stamp.encode())
    assert b"005 20190101120000.000" in fixed(source)
    assert fixed(intact + source, set_date=given) == intact + expected


def test_now_is_the_time_of_the_run(run):
    start = f"{datetime.now():%Y%m%d%H%M%S}"
    output = run("fix", FILES / "fix005.txt", "-o", "-", "--set-date", "now").stdout
    assert start <= re.search(r"\n005 (\d{14})\.0\n", output)[1] <= f"{datetime.now():%Y%m%d%H%M%S}"


def test_a_date_that_is_wrong_or_of_no_use_is_refused():
    for given in ("31/01/2026", "2026-02-30", "today", ""):
        with pytest.raises(UsageError, match="is not a date"):
            rameau_skos.fix(FILES / "fix005.txt", set_date=given)
    with pytest.raises(UsageError, match="goes with --write-marc"):
        rameau_skos.link([book()], authorities=FILES / "geneva.txt", set_date="now")
    with pytest.raises(UsageError, match="not for RDF"):
        fixed(helpers.dump(place(1, "Nom")), set_date="now")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "000 n0 am22 2\n001 {}\n008 830131110627 200",
            "000 c0 am22 2\n001 {}\n{}\n008 830131260131 200",
        ),
        ("001 {}\n008 830131 200", "001 {}\n{}\n008 830131260131 200"),
        (
            "Guide de la notice : 00000n0 am22000002  45\n001 {}",
            "Guide de la notice : 00000c0 am22000002  45\n001 {}\n{}",
        ),
        ("001 {}\n005 2019\n009 a", "001 {}\n{}\n009 a"),
        ("008 830131110627 200", "008 830131260131 200"),
    ],
)
def test_pasted_text_is_dated_in_its_own_layout(before, after):
    rest, values = (
        "\n167 $w....b.....$a Nom\n600 $a Ville",
        ("FRBNF900000016", "005 20260131000000.0"),
    )
    output = fixed(f"{before.format(*values)}{rest}.\n".encode(), set_date="2026-01-31")
    assert output.decode() == f"{after.format(*values)}{rest}\n"


def test_only_the_status_changes_where_its_letter_is_elsewhere_too(linked):
    record = book("n 79021783").as_dict()
    source = json.dumps({"fields": record["fields"], "leader": record["leader"]}).encode()
    [read] = pymarc.JSONReader(linked(source, set_date="now").decode())
    assert (read.leader[5], read["001"].data) == ("c", "n 79021783")


def test_a_deleted_record_stays_deleted(linked):
    source = as_iso2709([book()]).replace(b"nam", b"dam")
    [read] = read_iso2709(linked(source, set_date="2026-01-31"))
    assert (read.leader[5], read["005"].data) == ("d", "20260131000000.0")


@pytest.mark.parametrize("name", ["iso2709-older", "xml-latin1", "json", "marcmaker", "text"])
def test_an_authority_that_must_link_back_is_dated_too(name):
    draft = FORMS[name].write(to_pymarc(place(1, "Évian", helpers.link("502", 2, "Léman"))))
    known = io.StringIO(place(2, "Léman", "000 00000n0 am22000002  45  "))
    output = fixed(draft, authorities=known, changed_only=True, set_date="2026-01-31")
    [read] = FORMS[name].read(output)
    assert (read.leader[5], read["005"].data, "302" in read) == ("c", "20260131000000.0", True)


def test_a_fix_that_the_character_set_cannot_hold_is_not_made_and_is_told():
    record = to_pymarc(place(1, "Créée en été", helpers.link("502", 2, "Moscou")))
    known = place(2, "Москва", "467 $a Moscou", helpers.link("302", 1, "Créée en été"))
    source, output = write_iso2709(record, "iso5426"), io.BytesIO()
    result = rameau_skos.fix(io.BytesIO(source), authorities=io.StringIO(known), output=output)
    assert (output.getvalue(), result.changes) == (source, ())
    assert any("character set" in note for note in result.notes)


def test_xml_that_is_given_as_text_declares_the_utf8_that_it_is_written_in():
    output = io.BytesIO()
    with (FILES / "latin1.xml").open(encoding="latin-1") as text:
        rameau_skos.fix(text, output=output)
    assert read_xml(output.getvalue())[0]["300"]["a"] == "Au cœur de l’agglomération"


def test_a_display_whose_blank_indicators_are_underscores_keeps_them():
    text = "001 FRBNF900000016\n167 __ |a Nom\n600 __ |a Ville{}\n"
    assert fixed(text.format(".").encode()) == text.format("").encode()


def test_xml_with_no_namespace_takes_that_of_the_file_that_it_is_joined_to(linked):
    output = linked(re.sub(b' xmlns="[^"]*"', b"", as_xml(ONE)), as_xml(TWO))
    assert len(pymarc.parse_xml_to_array(io.BytesIO(output), strict=True)) == 2


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("unimarc/bibliographic-iso5426.mrc", ["-f", "iso5426", "-t", "utf-8"]),
        ("unimarc/sudoc-bibliographic.xml", None),
    ],
)
def test_real_records_change_only_in_their_subjects_and_their_date(corpus, tmp_path, name, flags):
    def others(record):
        return [line_of(field) for field in record.fields if not re.match("005|6..", field.tag)]

    places, path = corpus / "unimarc/idref-places.xml", tmp_path / "back"
    source = (
        (corpus / name).read_bytes().replace(b"\x1f3", b"\x1f9").replace(b'code="3"', b'code="9"')
    )
    links = rameau_skos.link(
        io.BytesIO(source), authorities=places, write_marc=path, set_date="2026-01-31"
    )
    before, after = (
        by_yaz(data, *flags) if flags else read_xml(data) for data in (source, path.read_bytes())
    )
    assert (links.corrected > 0, links.uncorrected) == (True, 0)
    for old, new in zip(before, after, strict=True):
        assert others(old) == others(new)
        is_changed = [*map(line_of, old.fields)] != [*map(line_of, new.fields)]
        assert is_changed == ("005 20260131000000.0" in map(line_of, new.fields))


def test_a_record_whose_lines_are_in_two_encodings_is_left():
    source = place(1, "Été à Évian").encode()[:-1] + "600 $a Fêté au village.\n".encode("cp1252")
    assert fixed(source) == source


def test_a_control_field_that_ends_in_blanks_is_dated_in_place():
    source = helpers.as_yaz_lines(to_pymarc(place(1, "Nom", "600 $a Ville.")))
    [line] = re.findall(b"008 .* \n", source)
    assert line.replace(b"110627", b"260131") in fixed(source, set_date="2026-01-31")
