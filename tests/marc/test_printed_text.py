"""Records as tools and catalogues print them."""

import io
import shutil
import subprocess

import pytest
from rdflib import SKOS

from helpers import dump, graph, marc21, texts, vocabulary
from rameau_skos import InputError
from rameau_skos._documents.origins import Damage
from rameau_skos._marc.carriers.reader import open_sources, read_items
from rameau_skos._marc.dialects.values import clean_subfields
from rameau_skos._marc.records import Record

PLAIN = marc21(
    "sh85061212",
    "Example Valley (France)$xHistory",
    "451 ## $a3 Vallées (France)",
    "550 ## $wg$aValleys$zFrance",
    "670 ## $aAtlas of the valleys and of the mountains of France, 1990$bp. 3",
    "781 #0 $zFrance$zExample Valley",
).replace("008 860211|| anannbabn\n", "")
DISPLAYS = {
    "lc": """000 00000nz  a2200000n  4500
001 4000001
010 __ |a sh 85061212
151 __ |a Example Valley (France) |x History
451 __ |a 3 Vallées (France)
550 __ |w g |a Valleys |z France
670 __ |a Atlas of the valleys and of the mountains of France, 1990 |b p. 3
781 _0 |z France |z Example Valley""",
    "sierra": """LEADER 00000nz  a2200000n  4500
001    sh85061212
151    Example Valley (France)|xHistory
451    3 Vallées (France)
550    |wg|aValleys|zFrance
670    Atlas of the valleys and of the mountains of France,
       1990|bp. 3
781  0 |zFrance|zExample Valley""",
    "connexion": """ARN  2061212
Rec stat n\tEntered 19860211\tReplaced 20110627120000.0
Type z\tUpd status a\tEnc lvl n\tSource
Roman ■\tRef status a\tMod rec\tName use b
Govt agn ■\tAuth status a\tSubj a\tSubj use a
010  sh 85061212
151  Example Valley (France) ǂx History
451  3 Vallées (France)
550  Valleys ǂz France ǂw g
670  Atlas of the valleys and of the mountains of France, 1990 ǂb p. 3
781 0ǂz France ǂz Example Valley""",
    "aleph's catalogue": """FMT\tAU
LDR\t^^^^^nz^^a22^^^^^n^^4500
001\tsh85061212
151\t|a Example Valley (France) |x History
451\t|a 3 Vallées (France)
550\t|w g |a Valleys |z France
670\t|a Atlas of the valleys and of the mountains of France, 1990 |b p. 3
781 0\t|z France |z Example Valley
CAT\t|a BATCH |c 20200101
SYS\t000000101""",
    "aleph's editor": """LDR   L -----nz--a22-----n--4500
001    sh85061212
151   L $$aExample Valley (France)$$xHistory
451   L $$a3 Vallées (France)
550   L $$wg$$aValleys$$zFrance
670   L $$aAtlas of the valleys and of the mountains of France, 1990$$bp. 3
781 0 L $$zFrance$$zExample Valley""",
    "koha": """LDR 00000nz  a2200000n  4500
001     sh85061212
151    _aExample Valley (France)
       _xHistory
451    _a3 Vallées (France)
550    _wg
       _aValleys
       _zFrance
670    _aAtlas of the valleys and of the mountains of France, 1990
       _bp. 3
781  0 _zFrance
       _zExample Valley""",
}


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize("name", DISPLAYS)
def test_a_display_gives_the_records_graph(name, gap):
    def twice(text):
        return text + gap + text.replace("85061212", "85061213")

    assert dump(twice(DISPLAYS[name])) == dump(twice(PLAIN))
    assert not vocabulary(twice(DISPLAYS[name])).summary.damaged


@pytest.mark.parametrize(
    "leader",
    [
        "LEADER 00000{}x  c2200000   450 ",
        "Leader: 00000{}x##c2200000###450#",
        "leader\t00000{}x c2200000 450",
        "LDR/ 00000{}x^^c2200000^^^450^",
        "LDR 00000{}x",
        "LDR ## *****{}x  c22*****   450",
        "000 - LEADER 00000{}x  c2200000   450",
        "Label de notice : 00000{}x  c2200000   450",
        "Guide -----{}x--c22-----3--45--",
        "LAB {}x c22 3 45",
        "00000{}x c2200000 450",
        "     {}x  c22     3  45  ",
        "{}x c22 3",
        "Rec stat: {}",
        "000 {}x",
        "Étiquette n° 2 = 00000{}x  c2200000   450 (export)",
    ],
)
def test_every_way_to_print_a_leader(leader):
    text = f"{leader.format('c')}\n001 027226794\n215 ## $aFrance\n\n"
    text += f"{leader.format('d')}\n001 027218856\n215 ## $aAllemagne\n"
    summary = vocabulary(text).summary
    assert (summary.concepts, summary.deprecated, summary.notices) == (1, 1, ())


def test_a_leader_printed_otherwise_among_marcmaker_fields():
    text = "LEADER 00000dx  c2200000   450\n=001  027226794\n=215  \\\\$aFrance\n"
    assert vocabulary(text).summary.deprecated == 1


def test_in_a_display_a_price_is_no_subfield():
    for text in (
        "010    n80000001\n151    A\n670    B $25",
        "010  n80000001\n151  A ǂx C\n670  B $25",
    ):
        assert texts(graph(text), None, SKOS.editorialNote) == ["B $25"]


def test_a_leader_that_cannot_be_read_is_damage():
    text = "001 027226794\n215 ## $aFrance\n\nLEADER supprimée\n001 027218856\n215 ## $aAllemagne"
    [problem] = vocabulary(text).summary.damaged
    assert (problem.record, "leader" in problem.cause) == (2, True)


def test_in_yazs_columns_a_price_is_no_subfield():
    text = "00000cx  c2200000   450 \n001 027226794\n215    $a France\n300 |  $a Prix : $25\n"
    assert texts(graph(text), None, SKOS.note) == ["Prix : $25"]


def content(source):
    """All that the dialects get. yaz-marcdump prints the records of an SRU page twice."""
    found = {}
    for record in read_items(open_sources([source], None)):
        # In place of a server's diagnostic, it prints JSON that is broken.
        assert (
            not isinstance(record, Damage)
            or record.is_server_error
            or "no record" in str(record.cause)
        )
        if isinstance(record, Record):
            fields = [
                (field.tag, field.indicators, clean_subfields(field))
                for field in record.fields
                # It cuts a code of several letters after the first.
                if "lassified-" not in repr(field)
            ]
            controls = [(tag, text.strip()) for tag, text in record.controls]
            found[repr((record.leader[5:9], controls, fields))] = None
    return list(found)


def graph_or_none(source):
    try:
        return dump(source, profile="full", topics=True)
    except InputError:
        return None


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="needs YAZ")
@pytest.mark.parametrize(
    "name",
    [
        "intermarc/authorities-iso5426.mrc",
        "intermarc/bibliographic-iso5426.mrc",
        "intermarc/sru-last-page.xml",
        "intermarc/sru-topics-first-page.xml",
        "marc21/gnd-k10plus.mrc",
        "marc21/lc-places.mrc",
        "marc21/lcsh-5000.mrc",
        "unimarc/bibliographic-iso5426.mrc",
        "unimarc/bnf-places.xml",
        "unimarc/idref-places.xml",
        "unimarc/sru-failed-records.xml",
        "unimarc/sudoc-bibliographic.xml",
    ],
)
def test_real_records_in_each_of_yazs_formats(corpus, name, tmp_path):
    def printed(output):
        carrier = "marcxml" if name.endswith(".xml") else "marc"
        command = ["yaz-marcdump", "-i", carrier, "-o", output, original]
        return subprocess.run(command, capture_output=True, check=False).stdout

    original = corpus / name
    if "lcsh" in name:
        original = tmp_path / "first.mrc"
        original.write_bytes(
            b"\x1d".join((corpus / name).read_bytes().split(b"\x1d")[:500]) + b"\x1d"
        )
    expected = content(original), graph_or_none(original)
    for output in ("line", "marc", "marcxml", "marcxchange", "turbomarc", "json"):
        data = printed(output)
        assert content(io.BytesIO(data)) == expected[0], output
        assert graph_or_none(data) == expected[1], output


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="needs YAZ")
def test_marc8_as_yaz_prints_it_undecoded(corpus, tmp_path):
    def yaz(*arguments):
        return subprocess.run(["yaz-marcdump", *arguments], capture_output=True, check=True).stdout

    path = tmp_path / "marc8.mrc"
    path.write_bytes(
        yaz("-f", "utf8", "-t", "marc8", "-o", "marc", corpus / "marc21/lc-places.mrc")
    )
    assert texts(graph(yaz(path)), None, SKOS.altLabel) == texts(graph(path), None, SKOS.altLabel)
