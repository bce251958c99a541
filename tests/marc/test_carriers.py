import codecs
import gzip
import html
import io
import json
import re
import unicodedata
import zipfile

import pymarc
import pytest
from rdflib import SKOS

from helpers import (
    RS,
    W,
    as_iso2709,
    as_json,
    as_marcmaker,
    as_xml,
    dump,
    graph,
    link,
    place,
    texts,
    to_pymarc,
    uri,
    vocabulary,
    xml_records,
)
from rameau_skos._marc.carriers import iso5426

TEXT = (
    place(1, "Évreux $g Eure", link("502", 2, "Eure $g France"), "600 $a Cité bâtie sur l'Iton")
    + place(2, "Eure $g France", "620 #1 $a Pas d'équivalent $v LCSH, 2011-01-02")
    + place(3, "Égée $o Mer", "467 $w....b.ger.$a Ägäis")
)
RECORDS = to_pymarc(TEXT)
XML = xml_records(RECORDS)
ISO = [as_iso2709([record]) for record in RECORDS]


def in_iso5426(text):
    marks = {"\u0301": "\xc2", "\u0302": "\xc3", "\u0308": "\xc8"}
    text = unicodedata.normalize("NFD", text)
    return re.sub("(.)([\u0300-\u0308])", lambda m: marks[m[2]] + m[1], text).encode("latin-1")


def sru(contents):
    records = "".join(
        f"<srw:record><srw:recordData>{content}</srw:recordData></srw:record>"
        for content in contents
    )
    return (
        '<srw:searchRetrieveResponse xmlns:srw="http://www.loc.gov/zing/srw/" xmlns:m="info:lc/'
        f'xmlns/marcxchange-v2"><srw:records>{records}</srw:records></srw:searchRetrieveResponse>'
    )


def oai(contents, more=""):
    records = "".join(
        f"<record><header><identifier>x</identifier></header><metadata>{content}</metadata></record>"
        for content in contents
    )
    return f"<OAI-PMH><ListRecords>{records}{more}</ListRecords></OAI-PMH>"


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


SAME_RECORDS = {
    "iso2709": as_iso2709(RECORDS),
    "iso2709 in ISO 5426": as_iso2709(RECORDS, in_iso5426),
    "iso2709 in Windows-1252": as_iso2709(RECORDS, lambda text: text.encode("cp1252")),
    "iso2709 encoded twice": as_iso2709(RECORDS, lambda t: t.encode().decode("latin-1").encode()),
    "iso2709 in mixed encodings": ISO[0] + as_iso2709(RECORDS[1:], in_iso5426),
    "iso2709 with line ends": b"\r\n".join(ISO) + b"\n\x1a",
    "iso2709 with a wrong length": b"99999" + b"".join(ISO)[5:],
    "iso2709 with a lost terminator": ISO[0][:-1] + ISO[1] + ISO[2],
    "marcxml": as_xml(RECORDS),
    "bare xml records": "".join(XML),
    "joined xml documents": b"".join(b'<?xml version="1.0"?>' + as_xml([r]) for r in RECORDS),
    "xml in utf-16": as_xml(RECORDS).decode().encode("utf-16"),
    "xml that lies about its encoding": (
        '<?xml version="1.0" encoding="ISO-8859-1"?>' + html.unescape(as_xml(RECORDS).decode())
    ),
    "xml with a record in a comment": f"{''.join(XML)}<!-- {XML[0].replace('Eure', 'X')} -->",
    "xml with a sub-record": "".join(XML).replace(
        "</record>",
        '<record><datafield tag="467"><subfield code="a">X</subfield></datafield>'
        "</record></record>",
        1,
    ),
    "sru": sru(re.sub("<(/?)", r"<\1m:", record) for record in XML),
    "sru packed as strings": sru(map(html.escape, XML)),
    "oai-pmh": oai(XML),
    "json array": as_json(RECORDS),
    "json after a title": b"// Export\n" + as_json(RECORDS),
    "json lines": "\n".join(record.as_json() for record in RECORDS),
    "marcmaker": as_marcmaker(RECORDS),
    "marcmaker mnemonics": as_marcmaker(RECORDS)
    .replace("É".encode(), b"{acute}E")
    .replace("é".encode(), b"{eacute}"),
    "text with crlf and a bom": codecs.BOM_UTF8 + TEXT.replace("\n", "\r\n").encode(),
    "text with cr": TEXT.replace("\n", "\r"),
    "text in Windows-1252": TEXT.encode("cp1252"),
    "text in utf-16 with no bom": TEXT.encode("utf-16-le"),
    "text decomposed": unicodedata.normalize("NFD", TEXT).replace("\u0308", "\u034f\u0308"),
    "text with tabs and hard spaces": TEXT.replace(" $a", "\t$a").replace(" $g ", "\xa0$g\xa0"),
    "text with indicators": re.sub(r"(?m)^([1-6]\d\d) \$", r"\1 ## $", TEXT),
    "text with no spaces": re.sub(r" ?(\$\w) ?", r"\1", TEXT),
    "text with bullets and colons": re.sub(r"(?m)^(\d{3}) ", r"* \1: ", TEXT),
    "text with capital codes": TEXT.replace("$a", "$A").replace("001 ", "OO1 "),
    "text with its dates apart": TEXT.replace("830131", "830131 "),
    "text with a page footer": TEXT.replace("\n600", "\n\nPage 2 sur 3\n\n600"),
    "json with other members": "\n".join(
        '{"_id": {"$oid": "1"},' + r.as_json()[1:] for r in RECORDS
    ),
    "text with titles": "Mes notices\n" + TEXT.replace("\n\n", "\nEx. 3 :\n"),
    "text double spaced": TEXT.replace("\n", "\n\n"),
    "text wrapped": TEXT.replace("$a Pas d'équivalent ", "$a Pas\n\n d'équivalent "),
    "text with filing marks": TEXT.replace("$a Égée", "$a |Égée").replace("Cité", "\x98Cité\x9c"),
    "gzip": gzip.compress(TEXT.encode()),
    "zip": zipped(a=ISO[0], b=gzip.compress(XML[1].encode()), c=as_json(RECORDS[2:]), README="Hi"),
}


@pytest.mark.parametrize("name", SAME_RECORDS)
def test_every_carrier_gives_the_same_bytes(name):
    assert dump(SAME_RECORDS[name]) == dump(TEXT)
    assert not vocabulary(SAME_RECORDS[name]).summary.damaged


def test_the_reference_text_is_read_right():
    assert texts(graph(TEXT), uri(3), SKOS.altLabel | SKOS.prefLabel) == ["Ägäis", "Égée, Mer"]


def test_pymarc_records_streams_and_folders(tmp_path):
    (tmp_path / "é à").mkdir()
    (tmp_path / "é à" / "one.XML").write_bytes(ISO[0])
    (tmp_path / ".hidden").write_text(place(9, "X"))
    raw = pymarc.MARCReader(as_iso2709(RECORDS, in_iso5426), to_unicode=False)
    for sources in (RECORDS, raw, io.StringIO(TEXT), [tmp_path, RECORDS[1], io.BytesIO(ISO[2])]):
        assert dump(sources) == dump(TEXT)


def with_second(parts, change):
    return parts[0] + change(parts[1]) + parts[2]


JSON = [record.as_json() + "\n" for record in RECORDS]
LINES = [block + "\n\n" for block in TEXT.strip().split("\n\n")]
DIAGNOSTIC = "<diagnostics><diagnostic><message>erreur</message></diagnostic></diagnostics>"
DAMAGED = {
    "cut short": with_second(ISO, lambda data: data[:-30]),
    "directory cannot be read": with_second(ISO, lambda data: data[:30] + b"??" + data[32:]),
    "where the directory says": with_second(ISO, lambda data: data.replace(b"France", b"Fr")),
    "0xFF": with_second(ISO, lambda data: data.replace(b"Eure", b"E\xffre")),
    "control character U+0007": with_second(ISO, lambda data: data.replace(b"Eure", b"E\x07re")),
    "XML is broken at line 2": with_second(XML, lambda text: text.replace("Eure", "A & B")),
    "XML is broken": with_second(XML, lambda text: text.replace("</record>", "")),
    "broken at line": oai([XML[0], XML[1].replace("</record>", ""), XML[2]]),
    "do not directly follow": with_second(XML, lambda text: text.replace("<record>", "")),
    "has no tag": with_second(XML, lambda text: text.replace('tag="620"', "")),
    "erreur": sru([XML[0], DIAGNOSTIC, XML[2]]),
    "JSON is broken at line 2": with_second(JSON, lambda text: text[:-20] + "\n"),
    "not one character": with_second(JSON, lambda text: text.replace('"g"', '"note"')),
    "a tag is a control": with_second(JSON, lambda text: text.replace('"008"', r'"\ud800"')),
    "is not a string": with_second(JSON, lambda text: text.replace('"Eure"', "7")),
    "line 10 has a tag": with_second(LINES, lambda text: text.replace("620", "62O")),
    "line 10 is not a field": with_second(LINES, lambda t: t.replace("620 #1 $a", "620")),
    "line 11 has a tag": with_second(LINES, lambda text: text.strip() + "\n6111 $a Secret\n\n"),
    "two fields": with_second(LINES, lambda text: text.strip() + " 623 $a Secret\n\n"),
    "(001)": with_second(LINES, lambda text: "Ex. 2 :\n" + text.split("\n", 2)[2]),
    "holds no MARC field": oai([XML[0], "<dc><title>Titre</title></dc>", XML[2]]),
    "no MARC field": with_second(XML, lambda _: "<record/>"),
    "two numbers": with_second(XML, lambda text: text[:-10] + XML[0][8:]),
    "text outside": with_second(XML, lambda text: text.replace("</subfield>", "</subfield>x", 1)),
    "is no record": with_second(JSON, lambda _: '{"other": 1}\n'),
    "does not start with =": as_marcmaker(RECORDS).replace(b"=620  \\1", b"620 "),
    "no record number": with_second(LINES, lambda text: text.partition("\n")[2]),
    "has no text": with_second(LINES, lambda text: text.replace("Eure $g France", "")),
    "--uri-template": with_second(LINES, lambda text: text.replace("FRBNF", "A")),
    "outside any subfield": as_marcmaker(RECORDS).replace(b"1$aPas", b"1Pas"),
}


@pytest.mark.parametrize("cause", DAMAGED)
def test_a_damaged_record_is_named_and_the_others_are_kept(cause):
    converted = vocabulary(DAMAGED[cause])
    [problem] = converted.summary.damaged
    assert cause in problem.cause
    assert problem.record == 2
    assert problem.line or problem.offset == len(ISO[0])
    assert set(converted.graph().subjects(RS.entryElement)) == {uri(1), uri(3)}
    assert converted.summary.read == 3


@pytest.mark.parametrize(
    "data",
    [
        as_xml(RECORDS).replace(b"</collection>", b""),
        as_json(RECORDS)[:-1],
        gzip.compress(b"".join(ISO))[:-4],
    ],
    ids=["xml", "json", "gzip"],
)
def test_a_file_cut_between_records_is_noticed(data):
    summary = vocabulary(data).summary
    assert (summary.concepts, len(summary.damaged)) == (3, 1)


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("hidden words")
    doctype = (
        f'<!DOCTYPE a [<!ENTITY file SYSTEM "{secret.as_uri()}"><!ENTITY own "hidden words">]>'
    )
    body = XML[0].replace("Eure", "&file;") + XML[1].replace("Eure", "&own;") + XML[2]
    data = f"{doctype}<a>{body}</a>"
    assert b"hidden words" not in dump(data)
    assert ["never expanded" in p.cause for p in vocabulary(data).summary.damaged] == [True, True]


def test_an_oai_deletion_withdraws_the_earlier_record():
    header = (
        '<record><header status="deleted"><identifier>oai:bnf.fr:{}</identifier></header></record>'
    )
    summary = vocabulary(oai(XML, header.format(uri(3).partition(".fr/")[2]))).summary
    assert (summary.concepts, summary.deprecated) == (2, 1)


def test_a_wrapped_line_may_open_with_a_number():
    note = "Commune du plateau, sur la rive gauche, qui a compté"
    text = place(1, "A", f"600 $a {note}\n800 habitants en\n1994 $a Fin", "624 $a 912")
    assert texts(graph(text), uri(1), SKOS.note) == [f"{note} 800 habitants en 1994. - Fin"]


@pytest.mark.parametrize("wrapped", ["000 ans, fouillé en 1922", "003 habitants", "UNESCO"])
def test_a_wrapped_line_is_neither_a_control_field_nor_a_title(wrapped):
    note = "Site occupé sur la rive gauche, il y a environ 15"
    assert texts(graph(place(1, "A", f"600 $a {note}\n{wrapped}")), uri(1), SKOS.note) == [
        f"{note} {wrapped}"
    ]


def test_a_folder_passes_over_a_readme_but_not_an_archive_that_it_cannot_open(tmp_path):
    for name, data in {
        "a": ISO[0],
        "README": b"Hello",
        "b.bz2": b"BZh91AY",
        "c": bytes(99),
    }.items():
        (tmp_path / name).write_bytes(data)
    summary = vocabulary(tmp_path).summary
    assert [problem.file[-1] for problem in (*summary.notices, *summary.damaged)] == ["E", "2", "c"]


def test_a_guess_between_two_encodings_is_noted():
    record = as_iso2709(to_pymarc(place(1, "Tromsø")), lambda text: text.encode("cp1252"))
    assert "--encoding" in vocabulary(record).summary.notices[0].cause


def test_blanks_count_in_w():
    record = to_pymarc(place(1, "A", f"467 {W}$a Saar"))[0]
    record["467"]["w"] = "    b ger "
    typed = place(1, "A", "467 $w     b ger  $a Saar")
    for data in (as_xml([record]), as_iso2709([record]), json.dumps(record.as_dict()), typed):
        assert graph(data).value(uri(1), SKOS.altLabel).language == "de"


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"\xe8\xc2od\xc2z", "Łódź"),
        (b"Troms\xf9", "Tromsø"),
        (b"17\xca 42'", "17°42'"),
        (b"Vi\xd6\xc3et", "Việt"),
        (b"Ph\xdeong", "Phơng"),
        (b"\xeauvre \xa4", "Œuvre $"),
    ],
)
def test_iso5426(data, text):
    assert unicodedata.normalize("NFC", iso5426.decode(data)) == text
    record = as_iso2709(to_pymarc(place(1, "@")), lambda t: t.encode().replace(b"@", data))
    assert texts(graph(record), uri(1), SKOS.prefLabel) == [text]


@pytest.mark.parametrize("name", ["États-Unis", "Écosse", "Île", "Besançon", "Gênes", "Vallée"])
def test_windows_1252_is_told_from_iso5426_on_one_word(name):
    record = as_iso2709(to_pymarc(place(1, name)), lambda text: text.encode("cp1252"))
    assert texts(graph(record), uri(1), SKOS.prefLabel) == [name]
    assert "Windows-1252" in vocabulary(record).summary.notices[0].cause


def test_the_encoding_can_be_named():
    data = place(1, "Łódź").encode("iso8859-2")
    assert texts(graph(data, encoding="latin2"), uri(1), SKOS.prefLabel) == ["Łódź"]
