"""Valid RDF/XML that the fast parser refuses or misreads."""

import io
from contextlib import ExitStack
from pathlib import Path

import pytest
import rdflib
from rdflib.compare import isomorphic

from rameau_skos import InputError
from rameau_skos._documents.opening import open_stream
from rameau_skos._rdf.reading import RdfFile

CASES = Path(__file__).parent / "cases"


def document(content, dtd=""):
    return (
        f'{dtd}<rdf:RDF xmlns:rdf="{rdflib.RDF}" xmlns:e="http://e.org/">\n'
        f'<rdf:Description rdf:about="http://e.org/a">\n{content}\n</rdf:Description></rdf:RDF>'
    ).encode()


def entities(*declarations):
    return "<!DOCTYPE rdf:RDF [" + "".join(f"<!ENTITY {each}>" for each in declarations) + "]>"


def quads(data):
    with ExitStack() as cleanup:
        [opened] = open_stream(io.BytesIO(data), None)
        return list(RdfFile(opened, cleanup).quads())


VALID = {
    **{
        name: (CASES / name).read_bytes()
        for name in ("protege-entities.owl", "lang-reset.rdf", "cdata.rdf")
    },
    "a comment in a literal": document("<e:p>a<!-- x -->b</e:p><e:q><e:B e:r='c'/></e:q>"),
    "windows line ends": document("<e:p>a\r\nb</e:p>"),
    "markup in an entity": document("&a;", entities('a "<e:p>x</e:p>"')),
    "an entity declared twice": document("<e:p>&a;</e:p>", entities('a "x"', 'a "y"')),
    "a default attribute": document(
        "<e:p>x</e:p>", '<!DOCTYPE rdf:RDF [<!ATTLIST e:p xml:lang CDATA "fr">]>'
    ),
    "after many statements": document("<e:p>x</e:p>" * 9000 + "<e:p><![CDATA[y]]></e:p>"),
}


@pytest.mark.parametrize("name", VALID)
def test_it_gives_the_graph_that_rdflib_reads(name):
    ours = "".join(f"{quad.triple} .\n" for quad, _ in quads(VALID[name]))
    theirs = rdflib.Graph().parse(data=VALID[name], format="xml")
    assert isomorphic(rdflib.Graph().parse(data=ours, format="nt"), theirs)


def test_lines_and_lexical_forms_are_kept():
    content = f'<e:p rdf:datatype="{rdflib.XSD.integer}"><![CDATA[01]]></e:p>'
    assert [(quad.object.value, line) for quad, line in quads(document(content))] == [("01", 3)]


@pytest.mark.parametrize(
    "fault", ["<e:p>x</e:q>", '<e:p rdf:resource="a b:c d"/>', "<e:p>&x;</e:p>"]
)
def test_a_real_fault_is_named_and_not_the_cdata_before_it(fault):
    with pytest.raises(InputError, match="<stream>:4: "):
        quads(document(f"<e:p><![CDATA[x]]></e:p>\n{fault}"))


DOUBLING = [f'e{n} "&e{n + 1};&e{n + 1};"' for n in range(30)] + ['e30 "x"']
REFUSED = {
    "external": document("<e:p>&a;</e:p>", entities("a SYSTEM 'other.txt'")),
    "from an external dtd": document("<e:p>&a;</e:p>", '<!DOCTYPE rdf:RDF SYSTEM "other.dtd">'),
    "used before it is declared": document("<e:p>&e0;</e:p>", entities(*DOUBLING)),
    "after a long dtd": document(
        "<e:p>&e0;</e:p>", '<?xml version="1.0"?>' + entities(f'a "x"{" " * 70_000}', *DOUBLING)
    ),
    "used too often": document(f"<e:p>{'&a;' * 9000}</e:p>", entities(f'a "{"x" * 9000}"')),
}


@pytest.mark.parametrize("name", REFUSED)
def test_entities_stay_bounded(name):
    with pytest.raises(InputError, match="is not expanded"):
        quads(REFUSED[name])
