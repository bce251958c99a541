"""Made-up records, numbered from 90000001, and ways to write and convert them."""

import io
import json
import re
import warnings
from html import escape
from itertools import chain

import pymarc
import pyoxigraph
import rdflib

import rameau_skos
from rameau_skos._model.identifiers import ark, frbnf
from rameau_skos._rdf.libraries import oxigraph_term

RS = rdflib.Namespace("https://w3id.org/rameau-skos/def#")
MADS = rdflib.Namespace("http://www.loc.gov/mads/rdf/v1#")
SCHEMA = rdflib.Namespace("https://schema.org/")
W = "$w....b....."
LEADER = "00000c0 am22000002  45  "


def number(n):
    return str(n if n > 1000000 else 90000000 + n)


def uri(n):
    return rdflib.URIRef(f"http://data.bnf.fr/{ark(number(n))}")


def link(tag, n, heading):
    return f"{tag} $3 {number(n)} {W}$a {heading}"


def place(n, heading, *fields, fixed="830131110627 200", tag="167"):
    """Write an INTERMARC record as text. `heading` is what follows its $a."""
    leaders = [field for field in fields if field.startswith("000")]
    lines = [*leaders, f"001 {frbnf(number(n))}", f"008 {fixed}", f"{tag} {W}$a {heading}"]
    return "\n".join(lines + [field for field in fields if field not in leaders]) + "\n\n"


def unimarc(n, heading, *fields, language="fre", tag="215"):
    """Write a UNIMARC record as text. `n` is a number as for `place`, or the 001 itself."""
    leaders = [field for field in fields if field.startswith("000")]
    lines = [*leaders, f"001 {n if isinstance(n, str) else frbnf(number(n))}"]
    lines += [f"100 ## $a19830131a{language}y50      ba0", f"{tag} ## $a{heading}"]
    return "\n".join(lines + [field for field in fields if field not in leaders]) + "\n\n"


def marc21(lccn, heading, *fields, status="n", kind="a", tag="151"):
    lines = [f"LDR 00000{status}z  a2200000n  4500", f"001 {lccn}", f"008 860211|| {kind}nannbabn"]
    return "\n".join([*lines, f"{tag} ## $a{heading}", *fields]) + "\n\n"


def vocabulary(source, /, **options):
    if isinstance(source, str):
        source = source.encode()
    with warnings.catch_warnings(action="ignore", category=rameau_skos.DamageWarning):
        return rameau_skos.convert(
            io.BytesIO(source) if isinstance(source, bytes) else source, **options
        )


def graph(source, /, **options):
    return vocabulary(source, **options).graph()


def dump(source, /, syntax="nt", **options):
    stream = io.BytesIO()
    vocabulary(source, **options).write(stream, syntax=syntax)
    return stream.getvalue()


def texts(of, subject, path):
    return sorted(map(str, of.objects(subject, path)))


def to_pymarc(text):
    """Read tidy text without the product's own reader, so that the two can be compared."""
    records = []
    for block in text.strip().split("\n\n"):
        record = pymarc.Record()
        record.leader = pymarc.Leader(LEADER)
        for line in block.splitlines():
            tag, rest = line[:3], line[4:]
            if tag == "008":
                record.add_field(pymarc.Field(tag, data=rest[:-4].ljust(61) + rest[-3:] + " "))
            elif tag in ("001", "003"):
                record.add_field(pymarc.Field(tag, data=rest))
            elif tag != "000":
                marks, *parts = re.split(r"\$(?=\w)", rest)
                pair = list(marks.strip().replace("#", " ").rjust(2))
                subfields = [pymarc.Subfield(part[0], part[1:].strip()) for part in parts]
                record.add_field(pymarc.Field(tag, pair, subfields))
        records.append(record)
    return records


def as_iso2709(records, encode=str.encode):
    out = b""
    for record in records:
        directory = body = b""
        for field in record.fields:
            if field.control_field:
                text = field.data
            else:
                text = "".join(field.indicators) + "".join(
                    f"\x1f{c}{v}" for c, v in field.subfields
                )
            data = encode(text) + b"\x1e"
            directory += b"%s%04d%05d" % (field.tag.encode(), len(data), len(body))
            body += data
        leader, base = str(record.leader).encode(), 25 + len(directory)
        out += b"%05d%s%05d%s" % (base + len(body) + 1, leader[5:12], base, leader[17:])
        out += directory + b"\x1e" + body + b"\x1d"
    return out


def xml_records(records):
    return [
        pymarc.record_to_xml(record).replace(b"\r", b"&#13;").decode() + "\n" for record in records
    ]


def as_xml(records):
    body = "".join(xml_records(records))
    return f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{body}</collection>\n'.encode()


def as_json(records):
    return json.dumps([record.as_dict() for record in records], indent=1).encode()


def as_marcmaker(records):
    return "\n".join(map(str, records)).encode()


def _rows(record):
    """Yield each field's tag and indicators, then its text or its subfields."""
    for field in record.fields:
        if field.control_field:
            yield field.tag, "  ", field.data
        else:
            yield field.tag, "".join(field.indicators), field.subfields


def as_yaz_lines(records):
    lines = []
    for record in records:
        lines.append(str(record.leader))
        for tag, pair, value in _rows(record):
            is_text = isinstance(value, str)
            text = value if is_text else pair + "".join(f" ${c} {v}" for c, v in value)
            lines.append(f"{tag} {text}")
        lines.append("")
    return "\n".join(lines).encode()


def as_aleph(records):
    lines = []
    for rank, record in enumerate(records, 1):
        for tag, pair, value in [("LDR", "  ", str(record.leader)), *_rows(record)]:
            is_text = isinstance(value, str)
            text = value.replace(" ", "^") if is_text else "".join(f"$${c}{v}" for c, v in value)
            lines.append(f"{rank:09} {tag}{pair} L {text}\n")
    return "".join(lines).encode()


def as_catmandu(records):
    def row(tag, pair, value):
        return [tag, *pair, *(["_", value] if isinstance(value, str) else chain(*value))]

    rows = [[("LDR", "  ", str(record.leader)), *_rows(record)] for record in records]
    return json.dumps([{"record": [row(*field) for field in each]} for each in rows]).encode()


def _as_short_xml(records, record, control, field, subfield):
    """Write records as XML, from a template for each element."""

    def element(tag, pair, value):
        if isinstance(value, str):
            return control.format(tag, escape(value))
        return field.format(tag, *pair, "".join(subfield.format(c, escape(v)) for c, v in value))

    fields = ["".join(element(*row) for row in _rows(each)) for each in records]
    return f"<all>{''.join(map(record.format, fields))}</all>".encode()


def as_turbomarc(records):
    field = '<d{0} i1="{1}" i2="{2}">{3}</d{0}>'
    record = f"<r><l>{LEADER}</l>{{}}</r>\n"
    return _as_short_xml(records, record, "<c{0}>{1}</c{0}>", field, "<s{0}>{1}</s{0}>")


def as_pmb(records):
    field = '<f c="{}" ind="{}{}">{}</f>'
    record = "<notice><rs>c</rs><dt>0</dt><el>2</el>{}</notice>\n"
    return _as_short_xml(records, record, '<f c="{}">{}</f>', field, '<s c="{}">{}</s>')


def check(source, /, **options):
    if isinstance(source, str):
        source = source.encode()
    return rameau_skos.validate(
        io.BytesIO(source) if isinstance(source, bytes) else source, **options
    )


def as_turtle(report):
    stream = io.BytesIO()
    report.write(stream, "turtle")
    return stream.getvalue().decode()


def verdicts(report):
    """List what two engines must agree on. Blank nodes are named anew by each parser."""

    def term(node):
        return "_:" if str(node).startswith("_:") else str(node and oxigraph_term(node))

    return sorted(
        (f.rule, term(f._fault.result.focus), term(f._fault.result.value), f.severity)
        for f in report.findings
    )


SYNTAXES = {
    "turtle": ("turtle", pyoxigraph.RdfFormat.TURTLE),
    "nt": ("nt", pyoxigraph.RdfFormat.N_TRIPLES),
    "rdfxml": ("xml", pyoxigraph.RdfFormat.RDF_XML),
    "jsonld": ("json-ld", pyoxigraph.RdfFormat.JSON_LD),
}


def assert_one_graph_in_every_syntax(source, **options):
    converted = vocabulary(source, **options)
    for syntax, (in_rdflib, in_oxigraph) in SYNTAXES.items():
        data = dump(source, syntax, **options)
        assert set(rdflib.Graph().parse(data=data, format=in_rdflib)) == set(converted.graph())
        parsed = {quad.triple for quad in pyoxigraph.parse(data, in_oxigraph)}
        assert parsed == set(converted.triples())
