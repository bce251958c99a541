import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import dump, place
from rameau_skos import SAMPLE
from rameau_skos._mapping.mapper import Mapper


@pytest.mark.parametrize(
    ("name", "syntax"),
    [("a.ttl", "turtle"), ("a.NT", "nt"), ("a.rdf", "rdfxml"), ("a.jsonld.gz", "jsonld")],
)
def test_the_extension_gives_the_syntax(run, name, syntax):
    result = run("convert", "--sample", "-o", name)
    data = Path(name).read_bytes()
    assert (result.exit_code, result.stdout) == (0, "")
    assert (gzip.decompress(data) if name.endswith(".gz") else data) == dump(SAMPLE, syntax)


@pytest.mark.parametrize(("command", "output"), [("convert", "a.ttl"), ("validate", "a.html")])
def test_an_output_in_the_input_folder_replaces_no_records(run, command, output):
    Path("in.xml").write_bytes(SAMPLE.read_bytes())
    assert [run(command, ".", "-o", name).exit_code for name in (output, output, "in.xml")] == [
        0,
        0,
        2,
    ]


def test_standard_input_and_output(run):
    result = run("convert", "-", "--to", "nt", "--quiet", stdin=place(1, "É").encode())
    assert (result.stdout_bytes, result.stderr) == (dump(place(1, "É")), "")


def test_damage_gives_status_1_and_the_rest_is_written(run):
    Path("in.txt").write_text(place(1, "A", "6O0 $a x") + place(2, "B", "917 $a x"))
    result = run("convert", "in.txt", "-o", "out.nt", "--quiet", "--summary", "summary.json")
    assert result.exit_code == 1
    assert "in.txt:1: record 1 (FRBNF900000016): line 4" in result.stderr
    assert Path("out.nt").read_bytes() == dump(place(2, "B"))
    summary = json.loads(Path("summary.json").read_bytes())
    assert (summary["read"], summary["converted"], summary["unmapped_fields"]) == (2, 1, {"917": 1})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "the file is empty"),
        ("<!DOCTYPE html><html><body>503", "an HTML page"),
        ("Bonjour", "text with no MARC field"),
        ("<feed><entry/></feed>", "XML with the root <feed>"),
        ("@prefix a: <a:> .", "holds no SKOS concept"),
        ('{"error": 1}', "JSON that is not MARC-in-JSON"),
        ("001 1\n245 $a Titre", "1 skipped: a bibliographic record"),
        (place(1, "A", tag="170"), "file for maps (170)"),
        (place(1, "A", tag="166"), "--topics"),
    ],
)
def test_nothing_to_convert_gives_status_3_and_spares_the_output(run, content, said):
    Path("in").write_text(content)
    Path("out.ttl").write_text("earlier")
    result = run("convert", "in", "-o", "out.ttl")
    assert result.exit_code == 3
    assert said in result.stderr
    assert Path("out.ttl").read_text() == "earlier"


@pytest.mark.parametrize(
    ("error", "status"), [(KeyboardInterrupt(), 130), (OSError(28, "No space left"), 3)]
)
def test_a_run_that_fails_while_writing_spares_the_output(run, monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr(Mapper, "_outside", fail)
    Path("out.ttl").write_text("earlier")
    assert run("convert", "--sample", "-o", "out.ttl").exit_code == status
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.ttl": "earlier"}


def test_a_closed_pipe_ends_quietly():
    command = [sys.executable, "-m", "rameau_skos", "convert", "--sample", "--to", "nt"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([], "Name a file"),
        (["--sample", "-o", "a.docx"], "names no format"),
        (["--sample", "-o", "absent/a.ttl"], "no folder"),
        (["a.xml", "-o", "a.xml"], "would be lost"),
        (["--sample", "--uri-template", "https://example.org/"], "{id}"),
        (["--sample", "--encoding", "klingon"], "Unknown encoding"),
        (["--sample", "--config", "absent.toml"], "No such file"),
    ],
)
def test_wrong_usage_gives_status_2(run, arguments, said):
    Path("a.xml").touch()
    result = run("convert", *arguments)
    assert (result.exit_code, said in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "arguments",
    [["diff", "other.pdf", "absent"], ["link", "absent", "--authorities", "other.pdf"]],
)
def test_a_missing_input_is_named_before_any_other_is_read(run, arguments):
    Path("other.pdf").write_bytes(b"%PDF-1.4")
    result = run(*arguments)
    with pytest.raises(FileNotFoundError) as in_the_systems_words:
        Path("absent").stat()
    said = f"absent: {in_the_systems_words.value.strerror}"
    assert (result.exit_code, said in result.stderr) == (3, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_settings_apply_and_flags_win(run, encoding):
    Path("rameau-skos.toml").write_text(
        'format-version = 1\n[scheme]\ntitle = "Lieux d\'été"\nuri = "https://example.org/s"\n'
        'base-uri = "https://example.org/"\n[convert]\nprofile = "skos"\nstubs = false\n',
        encoding,
    )
    options = {"title": "Lieux d'été", "scheme_uri": "https://example.org/s", "stubs": False}
    output = run("convert", "--sample", "--profile", "full", "--to", "nt").stdout_bytes
    assert output == dump(SAMPLE, base_uri="https://example.org/", **options)
    assert "Lieux d'été".encode() in output
    assert b"<https://example.org/part/" in output


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("[scheme]\nlicence = 'x'", 'Did you mean "license"'),
        ("title = 'x'", "belongs under [scheme]"),
        ("[convert]\ntopics = 'yes'", "true or false"),
        ("[scheme]\nuri = 'a b'", "not an absolute URI"),
        ("format-version = 2", "Upgrade"),
        ("[scheme", "not valid TOML"),
    ],
)
def test_wrong_settings(run, settings, said):
    Path("rameau-skos.toml").write_text(settings)
    result = run("convert", "--sample")
    assert (result.exit_code, said in result.stderr) == (2, True)
