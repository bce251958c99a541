"""Each carrier and character set that is written back, with a strict reader that is not ours."""

import io
import json
import re
import shutil
import subprocess
import unicodedata
from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import NamedTuple

import pymarc
import pytest
from lxml import etree

import helpers
from rameau_skos._marc.carriers import iso5426, marc8


def record_of(leader, rows):
    """Make a record of rows: a tag and a text, or a tag, indicators and subfields."""
    record = pymarc.Record()
    record.leader = pymarc.Leader(leader)
    for tag, *content in rows:
        if tag < "010":
            record.add_field(pymarc.Field(tag, data=content[-1]))
        else:
            subfields = [pymarc.Subfield(*each) for each in content[1]]
            record.add_field(pymarc.Field(tag, list(content[0]), subfields))
    return record


def line_of(field):
    text = field.data or "".join(field.indicators or "").replace(" ", "#")
    text += "".join(f"${code}{value}" for code, value in field.subfields or ())
    return unicodedata.normalize("NFC", f"{field.tag} {text}").rstrip()


def by_yaz(data, *flags):
    if not shutil.which("yaz-marcdump"):
        pytest.skip("yaz-marcdump is not installed")
    command = ["yaz-marcdump", *flags, "-o", "marcxml", "/dev/stdin"]
    done = subprocess.run(command, input=data, capture_output=True, check=True)
    assert not done.stderr
    # It reports faults in comments. Leader/22 is no number in an authority or in INTERMARC.
    assert not re.search(b"<!--(?! Length implementation)", done.stdout)
    return read_xml(done.stdout)


def read_xml(data):
    return pymarc.parse_xml_to_array(io.BytesIO(etree.tostring(etree.fromstring(data))))


def set_of(record, undeclared):
    """Return the character set that one of the tests' records declares."""
    if str(record.leader).endswith("4500"):
        return "utf-8" if record.leader[9] == "a" else "marc8"
    if "100" not in record:
        return undeclared
    return "iso5426" if "0103" in str(record["100"]["a"]) else "utf-8"


def write_iso2709(records, undeclared="utf-8", forced=None):
    def one(record):
        name = forced or set_of(record, undeclared)
        older = {"iso5426": iso5426.encode, "marc8": marc8.encode}
        return helpers.as_iso2709([record], older.get(name, lambda text: text.encode(name)))

    return b"".join(map(one, records))


def read_iso2709(data, undeclared="utf-8", forced=None):
    def one(raw):
        name = forced or set_of(raw, undeclared)
        if name == "iso5426":
            return by_yaz(reader.current_chunk, "-f", "iso5426", "-t", "utf-8")[0]

        def text(value):
            if name != "marc8":
                return value.decode(name)
            read = pymarc.marc8_to_unicode(value)
            return re.sub(r"&#x(\w+);", lambda found: chr(int(found[1], 16)), read)

        rows = [
            (f.tag, text(f.data))
            if f.control_field
            else (f.tag, f.indicators, [(code, text(value)) for code, value in f.subfields])
            for f in raw.fields
        ]
        return record_of(str(raw.leader), rows)

    reader = pymarc.MARCReader(data, to_unicode=False)
    return [one(raw) for raw in reader]


def decomposed(text):
    return unicodedata.normalize("NFD", text).encode()


def write_xml(records, encoding):
    root = etree.fromstring(helpers.as_xml(records))
    return etree.tostring(root, encoding=encoding, xml_declaration=True, pretty_print=True)


def write_prefixed_xml(records):
    data = re.sub(rb"<(/?)(?=[a-z])", rb"<\1m:", write_xml(records, "utf-8"))
    return data.replace(b"xmlns=", b"xmlns:m=").replace(b"><m:", b">\r\n  <m:")


def write_turbomarc(records):
    leaders = (str(record.leader).encode() for record in records)
    return re.sub(helpers.LEADER.encode(), lambda _: next(leaders), helpers.as_turbomarc(records))


def read_turbomarc(data):
    def row(field):
        subfields = [(each.tag[1], each.text or "") for each in field]
        pair = field.get("i1", "") + field.get("i2", "")
        return field.tag[1:], pair, subfields or field.text

    return [record_of(each[0].text, map(row, each[1:])) for each in etree.fromstring(data)]


def write_pmb(records):
    codes = (f"<rs>{each.leader[5]}</rs><dt>{each.leader[6]}</dt>".encode() for each in records)
    return re.sub(b"<rs>c</rs><dt>0</dt>", lambda _: next(codes), helpers.as_pmb(records))


def read_pmb(data):
    def row(field):
        subfields = [(each.get("c"), each.text or "") for each in field]
        return field.get("c"), field.get("ind"), subfields or field.text

    return [
        record_of(f"00000{each[0].text}".ljust(24), map(row, each.findall("f")))
        for each in etree.fromstring(data)
    ]


def write_json(records):
    return json.dumps([each.as_dict() for each in records], ensure_ascii=False).encode()


def read_json(data):
    return list(pymarc.JSONReader(data.decode()))


def read_catmandu(data):
    def row(tag, first, second, *rest):
        subfields = list(zip(rest[::2], rest[1::2], strict=True))
        return tag, first + second, rest[1] if tag < "010" else subfields

    records = [each["record"] for each in json.loads(data)]
    return [record_of(rows[0][-1], [row(*each) for each in rows[1:]]) for rows in records]


def read_marcmaker(data):
    records = list(pymarc.MARCMakerReader(data.decode().strip()))
    for field in (field for record in records for field in record.fields):
        if field.control_field:
            field.data = field.data.replace("\\", " ")
        else:
            field.indicators = [each.replace("\\", " ") for each in field.indicators]
    return records


def write_text(records):
    blocks = ([f"000 {each.leader}", *map(line_of, each.fields), ""] for each in records)
    return "".join(f"{line}\n" for block in blocks for line in block).encode()


def read_text(data):
    def row(line):
        subfields = [(each[0], each[1:]) for each in line.split("$")[1:]]
        return line[:3], line[4:6].replace("#", " "), subfields or line[4:]

    blocks = [block.splitlines() for block in data.decode().strip("\n").split("\n\n")]
    return [record_of(lines[0][4:], map(row, lines[1:])) for lines in blocks]


def read_aleph(data):
    def row(line):
        subfields = [(each[0], each[1:]) for each in line.split("$$")[1:]]
        return line[10:13], line[13:15], subfields or line[18:].replace("^", " ")

    by_number = groupby(data.decode().splitlines(), lambda line: line[:9])
    records = (list(map(row, lines)) for _, lines in by_number)
    return [record_of(rows[0][-1], rows[1:]) for rows in records]


class Form(NamedTuple):
    write: Callable
    read: Callable
    is_narrow: bool = False  # it cannot hold every character
    declares: tuple = ("unicode",)  # what its records can declare
    wide: str = "ascii"  # how it encodes ASCII


def saved(write, read, encoding, line_end="\n", **traits):
    """Make the form in which an editor saves another."""

    def write_saved(records):
        return write(records).decode().replace("\n", line_end).encode(encoding)

    def read_saved(data):
        text = data.decode(encoding)
        assert data == text.encode(encoding)  # with its byte order mark
        assert not re.search("[\r\n]", text.replace(line_end, ""))
        return read(text.replace(line_end, "\n").encode())

    return Form(write_saved, read_saved, encoding == "cp1252", **traits)


def iso2709(declares, is_narrow=True, **sets):
    return Form(partial(write_iso2709, **sets), partial(read_iso2709, **sets), is_narrow, declares)


def xml(encoding, **traits):
    return Form(partial(write_xml, encoding=encoding), read_xml, declares=EITHER, **traits)


EITHER = ("unicode", "older")
FORMS = {
    "iso2709-utf8": iso2709(("unicode",), is_narrow=False),
    "iso2709-older": iso2709(("older",), undeclared="iso5426"),
    "iso2709-mixed": iso2709(EITHER),
    "iso2709-utf8-undeclared": iso2709(("older",), is_narrow=False, forced="utf-8"),
    "iso2709-cp1252": iso2709(("older",), forced="cp1252"),
    "iso2709-nfd": Form(partial(helpers.as_iso2709, encode=decomposed), read_iso2709),
    "xml-utf8": xml("utf-8"),
    "xml-latin1": xml("ISO-8859-1"),
    "xml-latin9": xml("ISO-8859-15"),
    "xml-cp1252": xml("windows-1252"),
    "xml-ascii": xml("US-ASCII"),
    "xml-utf16": xml("UTF-16", wide="utf-16-le"),
    "xml-prefixed": Form(write_prefixed_xml, read_xml),
    "turbomarc": Form(write_turbomarc, read_turbomarc),
    "pmb": Form(write_pmb, read_pmb),
    "json": Form(write_json, read_json),
    "json-escaped": saved(helpers.as_json, read_json, "utf-8", "\r\n"),
    "catmandu": Form(helpers.as_catmandu, read_catmandu),
    "marcmaker": saved(helpers.as_marcmaker, read_marcmaker, "utf-8-sig", "\r\n"),
    "marcmaker-cp1252": saved(helpers.as_marcmaker, read_marcmaker, "cp1252", declares=EITHER),
    "yaz": Form(helpers.as_yaz_lines, lambda data: by_yaz(data, "-i", "line")),
    "aleph": Form(helpers.as_aleph, read_aleph),
    "text": Form(write_text, read_text, declares=EITHER),
    "text-cp1252": saved(write_text, read_text, "cp1252", "\r\n"),
    "text-utf16": saved(write_text, read_text, "utf-16", "\r", wide="utf-16-le"),
}
