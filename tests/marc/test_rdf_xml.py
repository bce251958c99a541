"""Valid RDF/XML that the fast parser refuses or misreads."""

import io
from contextlib import ExitStack
from pathlib import Path

import pytest
import rdflib
from hypothesis import assume, given
from hypothesis import strategies as st
from rdflib.compare import isomorphic

from rameau_skos import InputError
from rameau_skos._documents.opening import open_stream
from rameau_skos._rdf.libraries import rdflib_term
from rameau_skos._rdf.reading import RdfFile

CASES = Path(__file__).parent / "cases"
CUTS = ["<!-- c -->", "<![CDATA[ b ]]>", "<?pi x?>"]


def document(content, dtd=""):
    return (
        f'{dtd}<rdf:RDF xmlns:rdf="{rdflib.RDF}" xmlns:e="http://e.org/">\n'
        f'<rdf:Description rdf:about="http://e.org/a">\n{content}\n</rdf:Description></rdf:RDF>'
    ).encode()


def entities(*declarations):
    return "<!DOCTYPE rdf:RDF [" + "".join(f"<!ENTITY {each}>" for each in declarations) + "]>"


def triples(data):
    with ExitStack() as cleanup:
        [opened] = open_stream(io.BytesIO(data), None)
        return list(RdfFile(opened, cleanup).triples())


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
    "an XML literal": document('<e:p rdf:parseType="Literal">a <b>c</b></e:p>'),
    "another parse type": document('<e:p rdf:parseType="literal">a <b>c</b></e:p>'),
    "a base": document(
        '<e:p xml:base="http://e.org/x/y" rdf:resource="../z#"/><e:p>a<!-- x -->b</e:p>'
    ),
    "after many statements": document("<e:p>x</e:p>" * 9000 + "<e:p><![CDATA[y]]></e:p>"),
}


@pytest.mark.parametrize("name", VALID)
def test_it_gives_the_graph_that_rdflib_reads(name):
    ours = rdflib.Graph()
    ours += (tuple(map(rdflib_term, triple)) for triple, _ in triples(VALID[name]))
    assert isomorphic(ours, rdflib.Graph().parse(data=VALID[name], format="xml"))


@given(st.lists(st.sampled_from(["a", " ", "\n", "&amp;", "&#32;", *CUTS]), max_size=5))
def test_a_text_keeps_its_spaces_wherever_it_is_cut(pieces):
    assume({"a", "&amp;", CUTS[1]} & set(pieces))
    data = document(f"<e:p>{''.join(pieces)}</e:p>")
    [((*_, ours), _)] = triples(data)
    assert [ours.text] == list(map(str, rdflib.Graph().parse(data=data, format="xml").objects()))


def test_lines_and_lexical_forms_are_kept():
    content = f'<e:p rdf:datatype="{rdflib.XSD.integer}"><![CDATA[01]]></e:p>'
    assert [(value.text, line) for (*_, value), line in triples(document(content))] == [("01", 3)]


@pytest.mark.parametrize(
    "fault",
    [
        "<e:p>x</e:q>",
        '<e:p rdf:resource="a b:c d"/>',
        "<e:p>&x;</e:p>",
        '<e:p rdf:about="http://e.org/b"/>',
        '<e:p><e:B rdf:resource="http://e.org/b"/></e:p>',
    ],
)
def test_a_real_fault_is_named_and_not_the_cdata_before_it(fault):
    with pytest.raises(InputError, match="<stream>:4: "):
        triples(document(f"<e:p><![CDATA[x]]></e:p>\n{fault}"))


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
        triples(REFUSED[name])
