"""A file as editable text, and that text back in the file's form, by readers that are not ours."""

import gzip
import io
import zipfile

import pytest

from rameau_skos import InputError
from rameau_skos._marc.write_back.editable import editable
from written_forms import FORMS, line_of, record_of

PRINTED = [name for name in FORMS if name.startswith(("iso2709", "xml", "json"))]


def record(n, name, *more):
    rows = [("001", f"FRBNF9000000{n}"), ("008", "830131110627 200")]
    rows += [("167", "  ", [("w", "....b....."), ("a", name)]), *more]
    return record_of("00000c0 as2200000   45  ", rows)


RECORDS = [
    record(1, "Évry", ("600", "  ", [("a", "Ville créée en été")])),
    record(2, "Sète"),
    record(3, "Orléans"),
]


def contents(records):
    return [list(map(line_of, each.fields)) for each in records]


@pytest.mark.parametrize("name", FORMS)
def test_an_edit_comes_back_in_the_form_of_the_file(name):
    form = FORMS[name]
    data = form.write(RECORDS)
    file = editable(data)
    assert file.written(file.text).data == data
    written = file.written(file.text.replace("ans", "anaisé")).data
    assert contents(form.read(written)) == contents([*RECORDS[:2], record(3, "Orléanaisé")])


@pytest.mark.parametrize("name", PRINTED)
def test_records_and_numbers_can_go_and_come(name):
    form = FORMS[name]
    file = editable(form.write(RECORDS))
    first, _, third = file.text.strip().split("\n\n")
    new = third.replace("FRBNF90000003", "FRBNF90000004") + "\n624 $a 912"
    written = file.written("\n\n".join([third, first.replace("001 FRBNF90000001\n", ""), new]))
    expected = contents([RECORDS[2], RECORDS[0], record(4, "Orléans")])
    assert contents(form.read(written.data)) == [
        expected[0],
        expected[1][1:],
        [*expected[2], "624 ##$a912"],
    ]
    assert [min(lines) for lines in written.lines.values()] == [1, 6, 11]


@pytest.mark.parametrize("name", ["iso2709-utf8", "xml-utf8", "json"])
def test_what_a_line_cannot_show_outlives_an_edit_of_its_field(name):
    odd = [("a", " 5 US$b\nà ‡c "), ("A", "\x98Le \x9cMans"), ("b", ""), ("u", "avant")]
    file = editable(FORMS[name].write([record(1, "Évry", ("610", "  ", odd))]))
    assert "US{dollar}b{newline}à" in file.text
    [read] = FORMS[name].read(file.written(file.text.replace("avant", "après {dollar}")).data)
    assert list(read["610"].subfields) == [*odd[:3], ("u", "après $")]


def test_the_leader_can_be_edited():
    form = FORMS["xml-prefixed"]
    file = editable(form.write(RECORDS))
    read = form.read(file.written(file.text.replace("45  ", "452 ", 1)).data)
    assert [each.leader[22] for each in read] == ["2", " ", " "]


@pytest.mark.parametrize(
    ("name", "old", "new", "error"),
    [
        ("iso2709-older", "Sète", "東京", "Line 10 cannot be written"),
        ("text-cp1252", "Sète", "東京", "Line 10 cannot be written"),
        ("xml-utf8", "Sète", "Sète\nsuite", "Line 11 is not a field"),
        ("catmandu", "001 FRBNF90000002\n", "", "Line 7 cannot be written"),
        ("turbomarc", "001 FRBNF90000002\n", "", "Line 7 cannot be written"),
        ("iso2709-utf8", "Orléans", "Orléans\n\n167 $a Nice", "line 17 needs a leader"),
    ],
)
def test_what_the_file_cannot_hold_is_refused_with_its_line(name, old, new, error):
    file = editable(FORMS[name].write(RECORDS))
    with pytest.raises(InputError, match=error):
        file.written(file.text.replace(old, new))


def test_a_damaged_record_is_never_lost():
    form = FORMS["iso2709-utf8"]
    damaged = form.write(RECORDS[:1])[:-9] + b"\x1d"
    file = editable(damaged + form.write(RECORDS[1:]))
    written = file.written(file.text.replace("Sète", "Cette"))
    assert written.data == damaged + form.write([record(2, "Cette"), RECORDS[2]])
    assert list(written.lines) == [2, 3]
    with pytest.raises(InputError, match="would be lost"):
        file.written(file.text.partition("\n\n")[0])


def zipped(*names):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in names:
            archive.writestr(name, FORMS["xml-utf8"].write(RECORDS))
    return file.getvalue()


def test_one_packed_file_is_opened_and_any_other_is_named():
    data = FORMS["xml-utf8"].write(RECORDS)
    assert editable(gzip.compress(data)).text == editable(zipped("a.xml")).text != ""
    for other, words in [
        (zipped("a.xml", "b.xml"), "not one file of records"),
        (zipped("[Content_Types].xml", "word/document.xml"), "a Word document"),
        (b"<http://a/a> <http://a/b> <http://a/c> .", "This is RDF"),
    ]:
        with pytest.raises(InputError, match=words):
            editable(other)


@pytest.mark.parametrize(
    "name",
    [
        "intermarc/authorities-iso5426.mrc",
        "intermarc/sru-topics-first-page.xml",
        "unimarc/idref-places.xml",
        "unimarc/bnf-places.xml",
        "marc21/lc-places.mrc",
    ],
)
def test_every_real_field_can_be_edited_and_loses_nothing(corpus, name):
    data = (corpus / name).read_bytes()
    file = editable(data)
    assert file.written(file.text).data == data
    lines = [line + " $z Zz" if "$" in line else line for line in file.text.split("\n")]
    edited = editable(file.written("\n".join(lines)).data)
    assert edited.text.count("$z Zz") == sum("$" in line for line in lines)
    assert edited.written(file.text).data == data
