"""What holds for any record, and for any damage to one."""

import io
from operator import attrgetter

import pymarc
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import (
    LEADER,
    as_aleph,
    as_catmandu,
    as_iso2709,
    as_json,
    as_pmb,
    as_turbomarc,
    as_xml,
    as_yaz_lines,
    assert_one_graph_in_every_syntax,
    dump,
    number,
    uri,
    vocabulary,
)
from rameau_skos import InputError
from rameau_skos._documents.origins import Origin
from rameau_skos._marc.carriers import marcxml
from rameau_skos._marc.carriers.plain_xml import plain_record
from rameau_skos._marc.carriers.reader import open_sources, read_items
from rameau_skos._model.identifiers import frbnf

TAGS = ["017", "042", "202", "301", "302", "320", "466", "467", "502", "600", "610", "620", "624"]
# "$" and the braces are markup in the text carriers, and have tests of their own.
words = st.text("abcdéœÉŁжλ東'’\"<>&\\()-.,;:|+*0129 ", min_size=1, max_size=12).map(str.strip)
values = words.filter(bool) | st.sampled_from(
    [*map(number, range(1, 5)), "France", "+* 1306......- 1329......+:1306-1329:", "http://a.fr/é"]
)
subfields = st.lists(st.builds(pymarc.Subfield, st.sampled_from("aogxyz3vud"), values), max_size=4)
fields = st.lists(st.tuples(st.sampled_from(TAGS), subfields.filter(bool)), max_size=6)


def record_of(rank, heading, others):
    record = pymarc.Record()
    record.leader = pymarc.Leader(LEADER)
    record.add_field(pymarc.Field("001", data=frbnf(number(rank))))
    own = [("167", [pymarc.Subfield("a", f"Lieu {rank}"), *heading]), *others]
    for tag, content in sorted(own, key=lambda pair: pair[0]):
        record.add_field(pymarc.Field(tag, [" ", " "], content))
    return record


catalogues = st.lists(st.tuples(subfields, fields), min_size=3, max_size=4).map(
    lambda contents: [record_of(rank, *content) for rank, content in enumerate(contents, 1)]
)


def as_lines(records, opening, blanks):
    lines = []
    for record in records:
        lines.append(f"{opening.format('LDR')}{LEADER}")
        for field in record.fields:
            content = field.data or blanks + "".join(f"${c}{v}" for c, v in field.subfields)
            lines.append(opening.format(field.tag) + content)
        lines.append("")
    return "\n".join(lines).encode()


WRITERS = [as_aleph, as_catmandu, as_pmb, as_turbomarc, as_yaz_lines]


@given(catalogues)
def test_any_record_gives_the_same_graph_through_every_carrier(records):
    carriers = [as_iso2709(records), as_xml(records), as_json(records)]
    carriers += [as_lines(records, "{} ", "## "), as_lines(records, "={}  ", "\\\\")]
    carriers += [write(records) for write in WRITERS]
    assert {dump(data, profile="audit") for data in carriers} == {dump(records, profile="audit")}


@given(catalogues, catalogues, st.randoms())
def test_order_never_matters_even_among_versions_of_a_record(records, versions, random):
    shuffled = random.sample(records + versions, len(records + versions))
    assert dump(shuffled, profile="audit") == dump(records + versions, profile="audit")


@settings(max_examples=15)
@given(catalogues)
def test_every_dump_parses(records):
    assert_one_graph_in_every_syntax(records, profile="audit")


@given(catalogues)
def test_iso2709_is_read_as_pymarc_reads_it(records):
    data = as_iso2709(records)
    theirs = read_items(open_sources(pymarc.MARCReader(data, force_utf8=True), None))
    ours = read_items(open_sources([io.BytesIO(data)], None))
    content = attrgetter("leader", "controls", "fields")
    assert list(map(content, ours)) == list(map(content, theirs))


def spliced(data, edits):
    for where, length, new in edits:
        start = int(where * len(data))
        data = data[:start] + new + data[start + length :]
    return data


def edits_with(pieces):
    edit = st.tuples(st.integers(0, 999).map(lambda n: n / 1000), st.integers(0, 30), pieces)
    return st.lists(edit, min_size=1, max_size=3)


@settings(max_examples=200)
@given(
    catalogues,
    st.integers(0, 2),
    edits_with(st.binary(max_size=4) | st.sampled_from([b"\x1d", b"\x1e", b"\x1f", b"00000"])),
)
def test_no_damage_to_one_iso2709_record_loses_the_others(records, victim, edits):
    parts = [as_iso2709([record]) for record in records]
    parts[victim] = spliced(parts[victim], edits)
    try:
        text = dump(b"".join(parts)).decode()
    except InputError as error:
        raise AssertionError(str(error)) from None
    for rank in set(range(1, len(records) + 1)) - {victim + 1}:
        assert f"<{uri(rank)}> <https://w3id.org/rameau-skos/def#entryElement>" in text
    summary = vocabulary(b"".join(parts)).summary
    assert summary.damaged or summary.read == len(records) or not parts[victim].strip()


@settings(max_examples=50)
@given(catalogues, st.sampled_from(WRITERS), st.integers(0, 5))
def test_a_record_that_is_cut_loses_no_other(records, write, kept):
    data = write(records)
    start = data.index(b"Lieu 2") + kept
    end = min(found for sign in (b"\n", b"]]}") if (found := data.find(sign, start)) > 0)
    text = dump(data[:start] + data[end:]).decode()
    for rank in (1, 3):
        assert f"<{uri(rank)}> <https://w3id.org/rameau-skos/def#entryElement>" in text


MARKUP = ["", "", " ", "\r\n", "\t", "&amp;", "<!-- -->", "<a/>", '"', ">", "\x0b", "m:", "é"]


@settings(max_examples=300)
@given(
    catalogues,
    st.booleans(),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 1), st.sampled_from(MARKUP)), max_size=2),
)
def test_the_short_cut_for_xml_reads_what_the_parser_reads(records, is_prefixed, edits):
    text = pymarc.record_to_xml(records[0]).decode().replace("&", "")
    text = text.replace("<", "<m:").replace("<m:/", "</m:") if is_prefixed else text
    quick = plain_record(spliced(text, edits), Origin(""), (0, 0))
    assert quick or edits
    if quick:
        element = marcxml.parse_fragment(spliced(text, edits), 1)
        assert quick == marcxml.to_record(element, Origin(""), (0, 0))
