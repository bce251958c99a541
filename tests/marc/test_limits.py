"""Past a limit comes a clear refusal, in a process that has too little memory to do otherwise."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import zipfile

import pytest
from test_archives import tarred

from helpers import (
    as_aleph,
    as_json,
    as_marcmaker,
    as_xml,
    check,
    link,
    place,
    to_pymarc,
    vocabulary,
)

GOOD = place(1, "A")
XML = as_xml(to_pymarc(GOOD))
MEGABYTE = 1 << 20
CAP = 400 * MEGABYTE


def with_field(content):
    other = as_xml(to_pymarc(place(2, "B")))
    return XML + other.replace(
        b"</record>", b'<datafield tag="600">%s</datafield></record>' % content
    )


def subfield(text):
    return b'<subfield code="a">%s</subfield>' % text


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for rank, data in enumerate(members):
            archive.writestr(f"{rank:04}", data)
    return stream.getvalue()


def bomb(filling):
    """A gigabyte, from members joined end to end."""
    return gzip.compress(XML) + gzip.compress(filling * (MEGABYTE // len(filling))) * 1000


def nested(data, depth):
    return nested(gzip.compress(data), depth - 1) if depth else data


# The first bytes, a block that follows them again and again, and the words of the refusal.
REFUSED = {
    "field in xml": (lambda: with_field(subfield(b"x" * 100_001)), b"", "100,000 characters"),
    "text in xml": (
        lambda: with_field(subfield(b"&amp;" + b"x" * 11 * MEGABYTE)),
        b"",
        "100,000 characters",
    ),
    "line of text": (lambda: (GOOD + place(2, "x" * 100_001)).encode(), b"", "100,000 characters"),
    "subfields": (lambda: with_field(subfield(b"x") * 1001), b"", "1,000 subfields"),
    "depth in a record": (lambda: with_field(b"<a>" * 300 + b"</a>" * 300), b"", "256 deep"),
    "depth around records": (lambda: XML, b"<a>", "256 deep"),
    "endless xml record": (lambda: XML + b"<record><leader>", b"x", "32 MB"),
    "endless iso2709 record": (lambda: to_pymarc(GOOD)[0].as_marc(), b"x", "32 MB"),
    "endless json record": (lambda: as_json(to_pymarc(GOOD) * 2)[:-9], b"x", "32 MB"),
    "endless line": (lambda: (GOOD + place(2, "B")).encode(), b"x", "32 MB"),
    "endless text record": (
        lambda: (GOOD + place(2, "B")).encode(),
        b"600 $a x\n",
        "200,000 lines",
    ),
    "endless wrap": (lambda: (GOOD + place(2, "B")).encode(), b"x" * 999 + b"\n", "32 MB"),
    "endless marcmaker record": (
        lambda: as_marcmaker(to_pymarc(GOOD + place(2, "B"))),
        b"x\n",
        "200,000 lines",
    ),
    "gzip bomb": (lambda: bomb(b"<!--%s-->" % bytes(9000)), b"", "200 times"),
    "zip bomb": (lambda: zipped([XML + b" " * 4 * MEGABYTE] * 9), b"", "200 times"),
    "bomb in a bomb": (lambda: zipped([XML, bomb(b" ")]), b"", "200 times"),
    "bzip2 bomb": (
        lambda: bz2.compress(XML) + bz2.compress(b" " * MEGABYTE) * 1000,
        b"",
        "200 times",
    ),
    "xz bomb": (
        lambda: lzma.compress(XML) + lzma.compress(b" " * MEGABYTE) * 1000,
        b"",
        "200 times",
    ),
    "bomb in a tar archive": (lambda: gzip.compress(tarred(XML, bomb(b" "))), b"", "200 times"),
    "nested tar archives": (
        lambda: tarred(XML, tarred(tarred(tarred(tarred(XML))))),
        b"",
        "4 deep",
    ),
    "endless aleph record": (
        lambda: as_aleph(to_pymarc(GOOD + place(2, "B"))),
        b"000000002 600   L $$ax\n",
        "200,000 lines",
    ),
    "nested archives": (lambda: zipped([XML, nested(XML, 4)]), b"", "4 deep"),
}


def set_the_cap():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))


def under_a_cap(arguments, start, block):
    """Only Linux sets one. Elsewhere the refusal alone is tested."""
    with subprocess.Popen(
        [sys.executable, "-m", "rameau_skos", *arguments],
        **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE),
        bufsize=0,
        env=os.environ | {"RAMEAU_SKOS_JOBS": "1"},
        preexec_fn=set_the_cap if sys.platform == "linux" else None,
    ) as process:
        try:
            process.stdin.write(start)
            for _ in range(2 * CAP // MEGABYTE if block else 0):
                process.stdin.write(block * (MEGABYTE // len(block)))
        except OSError:  # the pipe is closed
            pass
        output, errors = process.communicate()
    return process.returncode, output.decode(), errors.decode()


@pytest.mark.parametrize("name", REFUSED)
def test_past_a_limit_the_records_before_it_are_kept(name):
    start, block, words = REFUSED[name]
    status, output, errors = under_a_cap(["convert", "-"], start(), block)
    assert (status, f"limit of {words}" in errors, "Traceback" in errors) == (1, True, False), (
        errors
    )
    assert 'skos:prefLabel "A"@fr' in output


RDF = b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e.org/">'
REFUSED_RDF = {
    "bomb": (
        gzip.compress(b"@prefix a: <a:> .\n") + gzip.compress(b" " * MEGABYTE) * 99,
        "200 times",
    ),
    "literal": (b'<a:a> <a:b> "%s" .' % (b"x" * 40 * MEGABYTE), "16 MB"),
    "depth in json-ld": (b'{"@id": "a:a", "a:b": ' * 50_000 + b"1" + b"}" * 50_000, "256 deep"),
    "depth in rdf/xml": (
        RDF + b"<A><b>" * 50_000 + b"</b></A>" * 50_000 + b"</rdf:RDF>",
        "256 deep",
    ),
}


@pytest.mark.parametrize("name", REFUSED_RDF)
def test_rdf_past_a_limit(name):
    data, words = REFUSED_RDF[name]
    status, _, errors = under_a_cap(["validate", "-"], data, b"")
    assert (status, f"limit of {words}" in errors) == (3, True), errors[-999:]


def test_just_within_the_limits():
    data = with_field(subfield(b"x" * 99) * 1000)
    assert vocabulary(nested(b"<a>" * 255 + data + b"</a>" * 255, 4)).summary.converted == 2


@pytest.mark.parametrize(
    "text",
    [
        place(2, "B", f"467 $w{'.' * 90_000}$a C"),
        place(2, "B", f"467 $u{':' * 90_000}$a C"),
        place(2, "B", "600 $a C", f"600{' ' * 90_000}x"),
    ],
    ids=["$w", "$u", "blanks"],
)
def test_a_long_run_of_one_character_is_read(text):
    """Each of these takes minutes with a pattern that backtracks."""
    assert vocabulary(GOOD + text).summary.read == 2


def test_a_hierarchy_ten_thousand_deep():
    depth = 10_000
    text = place(1, "Lieu 1", link("301", depth, f"Lieu {depth}")) + "".join(
        place(n, f"Lieu {n}", link("502", n - 1, f"Lieu {n - 1}")) for n in range(2, depth + 1)
    )
    assert vocabulary(text).summary.narrower == depth - 1
    [finding] = check(text, select="skos").findings
    assert (finding.rule, finding.value_label) == ("related-in-hierarchy", "Lieu 1")
