"""[[field]]: a row maps a subfield to a property, which stays private unless the row says so."""

import gzip
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib
from rdflib import SKOS

import rameau_skos
from helpers import (
    as_iso2709,
    as_xml,
    check,
    dump,
    graph,
    marc21,
    place,
    texts,
    to_pymarc,
    unimarc,
    uri,
    vocabulary,
)
from rameau_skos import UsageError

INSEE = rdflib.URIRef("https://example.org/def#insee")
ROW = {"tag": "950", "subfield": "a", "property": str(INSEE)}
PUBLIC = ROW | {"public": True}
RECORD = place(1, "Brindeville", "950 $a 12999 $2 insee", "950 $b x $a SECRET")
SETTINGS = f'[[field]]\ntag = "950"\nsubfield = "a"\nproperty = "{INSEE}"\n'
SHAPES = f"""@prefix sh: <http://www.w3.org/ns/shacl#> .
<https://example.org/rules#insee> sh:targetClass <{SKOS.Concept}> ; sh:path <{INSEE}> ; %s ."""


def shapes_in(folder, constraint='sh:pattern "^[0-9]{5}$"'):
    (folder / "house.ttl").write_text(SHAPES % constraint, "utf-8")
    return folder / "house.ttl"


@pytest.mark.parametrize("carrier", [None, as_xml, as_iso2709])
def test_a_public_field_is_in_the_dump_and_no_longer_unread(carrier):
    records = carrier(to_pymarc(RECORD)) if carrier else RECORD
    assert vocabulary(records).summary.unmapped_fields == {"950": 2}
    mapped = vocabulary(records, fields=[PUBLIC])
    assert texts(mapped.graph(), uri(1), INSEE) == ["12999", "SECRET"]
    assert mapped.summary.unmapped_fields == {"950 $b": 1}


def test_a_row_can_read_a_control_field_or_a_subfield_of_a_field_that_is_read():
    record = unimarc(1, "Albi", "300 ## $aNote$kcode").replace("100 ##", "007 abc\n100 ##")
    assert vocabulary(record).summary.unmapped_fields == {"007": 1, "300 $k": 1}
    rows = [PUBLIC | {"tag": "300", "subfield": "k"}, PUBLIC | {"tag": "007"}]
    del rows[1]["subfield"]
    mapped = vocabulary(record, fields=rows)
    assert texts(mapped.graph(), uri(1), INSEE) == ["abc", "code"]
    assert not mapped.summary.unmapped_fields


def test_a_row_for_another_dialect_reads_nothing():
    assert b"12999" not in dump(RECORD, fields=[PUBLIC | {"dialect": "unimarc"}])


def test_an_iri_that_is_none_is_reported_and_not_quoted():
    record = place(1, "A", "950 $a https://example.org/a", "950 $a SECRET b")
    mapped = vocabulary(record, fields=[PUBLIC | {"iri": True}])
    assert [*mapped.graph().objects(uri(1), INSEE)] == [rdflib.URIRef("https://example.org/a")]
    [notice] = map(str, mapped.summary.notices)
    assert "950 $a holds no IRI" in notice
    assert "SECRET" not in notice


def test_a_property_of_skos_or_of_ours_settles_the_form():
    record = marc21("n79000200", "Albi", "950 ## $aAlbiga$b81004$chttp://example.org/a$dfr-81")
    names = {"a": "skos:altLabel", "b": "skos:notation", "c": "skos:closeMatch"}
    rows = [PUBLIC | {"subfield": code, "property": name} for code, name in names.items()]
    rows.append(PUBLIC | {"subfield": "d", "property": "rs:countryCode"})
    written = dump(record, fields=rows, profile="skos").decode()
    for end in ('altLabel> "Albiga"@en .', 'notation> "81004" .', "Match> <http://example.org/a>"):
        assert end in written
    assert 'def#country> "FR"' in dump(record, fields=rows).decode()


def test_only_an_audit_holds_a_private_field():
    audit = dump(RECORD, fields=[ROW], profile="audit")
    assert texts(rdflib.Graph().parse(data=audit), uri(1), INSEE) == ["12999", "SECRET"]
    assert dump(RECORD, fields=[ROW]) == dump(RECORD)
    # The audit dump itself says what is private, since the settings may not come with it.
    assert b"SECRET" not in dump(audit)
    assert b"SECRET" in dump(audit, profile="audit")


@pytest.mark.parametrize("is_audit", [False, True])
def test_no_file_of_a_release_holds_a_private_field(tmp_path, is_audit):
    source = dump(RECORD, fields=[ROW], profile="audit") if is_audit else RECORD.encode()
    options = {"fields": [ROW], "shapes": shapes_in(tmp_path), "site": True}
    release = rameau_skos.publish(io.BytesIO(source), output=tmp_path / "release", **options)
    assert "SECRET" in [finding.value for finding in release.report.findings]
    for file in filter(Path.is_file, release.path.rglob("*")):
        data = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        assert b"SECRET" not in data, file
        assert INSEE.encode() not in data, file


@pytest.mark.parametrize("constraint", ['sh:pattern "^[0-9]{5}$"', "sh:maxCount 1"])
def test_a_finding_points_at_the_subfield(tmp_path, constraint):
    record = RECORD.replace("950", "610 $a SECRET\n950", 1)
    shapes = shapes_in(tmp_path, constraint)
    [finding] = check(record, fields=[ROW], shapes=shapes, select="house").findings
    field = finding.field
    assert (field.tag, field.occurrence, field.subfield, field.line) == ("950", 2, "a", 6)


def test_our_fixes_leave_a_mapped_field_alone():
    record = place(1, "Albi", "950 $a Albi", "951 $a Une note.", "610 $a Atlas", "624 $a 912")
    rows = [
        PUBLIC | {"property": "skos:altLabel"},
        PUBLIC | {"tag": "951", "property": "skos:note"},
    ]
    fixed = rameau_skos.fix(io.StringIO(record), dry_run=True, unsafe=True, fields=rows)
    assert not fixed.changes
    marked = {each.rule: each.field.tag for each in fixed.report.findings if each.field}
    assert (marked["note-final-stop"], "label-overlap" in marked) == ("951", True)


def test_a_mapped_tag_is_no_unknown_one():
    record = place(1, "Albi", "855 $a 1")
    assert [f for f in check(record).findings if f.value == "855"]
    assert not [
        f for f in check(record, fields=[ROW | {"tag": "855"}]).findings if f.value == "855"
    ]


def test_link_knows_a_variant_from_a_mapped_field():
    book, rows = (
        "001 b1\n200 1# $aT\n607 ## $aAlbiga$2rameau",
        [PUBLIC | {"property": "skos:altLabel"}],
    )
    authorities = io.StringIO(place(1, "Albi", "950 $a Albiga"))
    links = rameau_skos.link(io.StringIO(book), authorities=authorities, fields=rows)
    assert links.linked_by["ByVariant"] == 1


def test_the_cache_tells_the_rows_apart(tmp_path):
    (path := tmp_path / "places.txt").write_text(RECORD, "utf-8")
    for rows, count in (([PUBLIC], 2), ([ROW], 0), ([], 0), ([PUBLIC], 2)):
        loaded = rameau_skos.load(path, fields=rows, cache=tmp_path / "cache")
        assert len(list(loaded.query(f"SELECT ?v {{ ?s <{INSEE}> ?v }}"))) == count


def test_spawned_workers_have_the_rows(tmp_path):
    records = to_pymarc("".join(place(n, f"P{n}", f"950 $a {n}") for n in range(1, 2500)))
    (tmp_path / "places.mrc").write_bytes(as_iso2709(records))
    program = f"""import multiprocessing, rameau_skos
multiprocessing.set_start_method("spawn")
rameau_skos.convert("places.mrc", output="out.nt", jobs=2, fields=[{PUBLIC}])"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert (tmp_path / "out.nt").read_text("utf-8").count(INSEE) == len(records)


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"tag": "95"}, "tag must be three"),
        ({"tag": 950}, "tag must be text"),
        ({"tag": "009"}, "takes no subfield"),
        ({"subfield": "$a"}, "subfield must be one"),
        ({"subfeild": "a"}, 'Did you mean "subfield"'),
        ({"property": "insee"}, "property .* is not an absolute URI"),
        ({"property": "skos:broader", "public": True}, "property cannot be"),
        ({"property": "rs:stub", "public": True}, "property cannot be"),
        ({"property": "skos:note"}, "public must be true"),
        ({"property": "skos:note", "public": True, "iri": True}, "iri must be false"),
        ({"iri": True, "language": "fr"}, "language is only for text"),
        ({"public": "false"}, "public must be true or false"),
        ({"dialect": "marc"}, "dialect"),
        *(({"tag": tag, "public": True}, "confidential") for tag in ("601", "909", "830", "667")),
        ({"tag": "856", "subfield": "x", "public": True}, "confidential"),
    ],
)
def test_a_bad_row_is_refused_with_its_key(change, error):
    with pytest.raises(UsageError, match=rf"\[\[field\]\] number 2: .*{error}"):
        graph(RECORD, fields=[ROW, ROW | change])


def test_a_row_for_one_dialect_cannot_publish_the_note_of_another():
    row = PUBLIC | {"tag": "601", "dialect": "unimarc"}
    assert b"SECRET" not in dump(place(1, "A", "601 $a SECRET"), fields=[row])


def test_the_settings_give_the_rows(run, tmp_path):
    Path("places.txt").write_text(RECORD, "utf-8")
    Path("rameau-skos.toml").write_text(SETTINGS, "utf-8")
    report = run("validate", "places.txt", "--shapes", shapes_in(tmp_path), "--format", "json")
    assert "SECRET" in [finding["value"] for finding in json.loads(report.stdout)["findings"]]
    assert "SECRET" not in run("convert", "places.txt").stdout
    Path("rameau-skos.toml").write_text(SETTINGS + "public = true", "utf-8")
    assert "SECRET" in run("convert", "places.txt").stdout
    Path("rameau-skos.toml").write_text(SETTINGS.replace('subfield = "a"', ""), "utf-8")
    refused = run("convert", "places.txt")
    assert refused.exit_code == 2
    assert "rameau-skos.toml: [[field]] number 1: subfield is missing" in refused.stderr
