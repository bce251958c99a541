"""Archives, and the files in a folder that no reader takes."""

import bz2
import gzip
import io
import json
import lzma
import shutil
import tarfile
from pathlib import Path

import pytest

from helpers import as_xml, dump, number, place, to_pymarc, vocabulary
from rameau_skos._documents.harvest_folder import Fetch, Harvest
from rameau_skos._model.identifiers import frbnf
from rameau_skos._support.language import message, quoted, using_language

ONE, TWO = place(1, "A").encode(), place(2, "B").encode()


def tarred(*files):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for rank, data in enumerate(files):
            info = tarfile.TarInfo(f"./export/{rank}")
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return stream.getvalue()


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_compressed_files_and_tar_archives(compress):
    for data in (ONE + TWO, tarred(ONE, b"Read me", compress(TWO))):
        assert dump(compress(data)) == dump(ONE + TWO)
        assert not vocabulary(compress(data)).summary.damaged


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data[:1024],
        lambda data: data[:1100],
        lambda data: data[:1540],
        lambda data: data[:1024] + b"x" * 512 + data[1536:],
        lambda data: gzip.compress(data)[:-9],
    ],
    ids=["between files", "in a header", "in a file", "a broken header", "in its compression"],
)
def test_a_broken_tar_archive_gives_what_it_still_has(spoil):
    summary = vocabulary(spoil(tarred(ONE, TWO))).summary
    assert summary.concepts >= 1
    assert summary.damaged


def test_a_link_in_a_tar_archive_is_not_followed(tmp_path):
    (tmp_path / "outside").write_bytes(TWO)
    link = tarfile.TarInfo("link")
    link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path / "outside")
    summary = vocabulary(link.tobuf() + tarred(ONE)).summary
    assert (summary.concepts, "not followed" in summary.damaged[0].cause) == (1, True)


UNREADABLE = {
    "MAB2": b"### 00200nM2.01200024      h\n001 123\n800 Namur\n",
    "PICA": b"002@ $0Tg1\n003@ $0040114457\n065A $aNamur\n",
    "Symphony": b"*** DOCUMENT BOUNDARY ***\n.001. |a123\n.151.   |aNamur\n",
    "MADS": b'<madsCollection xmlns="http://www.loc.gov/mads/v2"><mads/></madsCollection>',
    "OAI-MARC": b'<oai_marc><varfield id="151"></varfield></oai_marc>',
    "YAML": b"---\n_id: '1'\nrecord:\n- - LDR\n  - ' '\n",
    "layout of XML": b'<notices><zone tag="215"><sz code="a">Namur</sz></zone></notices>',
    "layout of JSON": b'{"datafield": [{"@tag": "151", "subfield": []}]}',
    "table": b"001;215$a\n1;Namur\n",
    "Zstandard": b"\x28\xb5\x2f\xfd\x04",
}


@pytest.mark.parametrize("form", UNREADABLE)
def test_in_a_folder_records_that_cannot_be_read_are_damage(tmp_path, form):
    (tmp_path / "a").write_bytes(ONE)
    (tmp_path / "b").write_bytes(UNREADABLE[form])
    (tmp_path / "settings.xml").write_text('<settings><option name="a"/></settings>')
    [problem] = vocabulary(tmp_path).summary.damaged
    assert (problem.file[-1], form in problem.cause) == ("b", True)


@pytest.mark.parametrize("packing", ["zip", "xztar"])
def test_a_packed_harvest_keeps_its_gaps_and_its_latest_records(tmp_path, packing):
    folder = tmp_path / "harvest"
    (folder / "0001").mkdir(parents=True)
    (folder / "0001/1.xml").write_bytes(as_xml(to_pymarc(place(1, "Z") + place(2, "B"))))
    (folder / "0001/2.xml").write_bytes(as_xml(to_pymarc(place(1, "A"))))
    fetch = Fetch(
        folder="0001", endpoint="", selection={}, retrieved="2026-01-05", gaps=[quoted("a page")]
    )
    fetch.responses = {"1.xml": [frbnf(number(1))], "2.xml": []}
    Harvest(fetches=[fetch]).save(folder)
    packed = Path(shutil.make_archive(tmp_path / "packed", packing, tmp_path, "harvest"))
    assert dump(packed) == dump(ONE + TWO)
    assert [str(problem) for problem in vocabulary(packed).summary.damaged] == [
        f"{packed}/harvest: the harvest is incomplete: a page"
    ]


def gap_in_french(folder, change=lambda manifest: None):
    """Save a harvest with one gap, let `change` edit its manifest, and read it in French."""
    (folder / "0001").mkdir()
    (folder / "0001/1.xml").write_bytes(as_xml(to_pymarc(place(1, "A"))))
    gap = message("the server announced {total:,} records, and gave {count:,}", total=2000, count=1)
    fetch = Fetch(folder="0001", endpoint="", selection={}, retrieved="2026-01-05", gaps=[gap])
    fetch.responses = {"1.xml": []}
    Harvest(fetches=[fetch]).save(folder)
    manifest = json.loads((folder / "harvest.json").read_bytes())
    assert manifest["fetches"][0]["gaps"] == [GAP]
    change(manifest)
    (folder / "harvest.json").write_text(json.dumps(manifest))
    with using_language("fr"):
        [problem] = vocabulary(folder).summary.damaged
    return problem.cause


GAP = "the server announced 2,000 records, and gave 1"


def test_a_gap_is_stored_in_english_and_shown_in_any_language(tmp_path):
    assert "par le serveur est de 2 000" in gap_in_french(tmp_path)


def test_a_gap_with_no_message_beside_it_is_quoted(tmp_path):
    assert GAP in gap_in_french(tmp_path, lambda manifest: manifest.pop("messages"))


@pytest.mark.parametrize("template", ["{count}", "{count:>99999999999999}", "{count.unknown}"])
def test_a_message_that_does_not_give_its_gap_is_not_trusted(tmp_path, template):
    def spoil(manifest):
        manifest["messages"][GAP][0] = template

    assert GAP in gap_in_french(tmp_path, spoil)
