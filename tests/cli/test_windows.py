"""Files that are held open, code pages, and arguments that no shell has expanded."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rameau_skos
from helpers import dump, place
from rameau_skos._support.file_names import of_any_length
from rameau_skos._support.files import replacing
from systems import only_on_windows

OURS = [sys.executable, "-m", "rameau_skos"]
IS_OPEN = "is open in another program. Close it there"


@only_on_windows
@pytest.mark.parametrize(
    "arguments",
    [
        "convert in -o held.csv",
        "convert in --summary held.csv",
        "validate in -o held.csv",
        "validate in --write-baseline held.csv",
        "fix in -o out --changes held.csv",
        "fix held.csv -o held.csv",
        "align in --with in -o out.tsv --candidates held.csv",
        "query in --named statistics -o held.csv",
        "diff in in --format text -o held.csv",
        "link in --authorities in --report held.csv",
        "link in --authorities in --decisions held.csv --write-decisions held.csv",
        "link in --authorities in --write-marc out --changes held.csv",
        "reconcile in --column a --authorities in -o held.csv",
        "publish in -o out --summary held.csv",
        "rules --export held.csv",
    ],
)
def test_an_output_that_is_open_is_refused_before_the_input_is_read(run, arguments):
    Path("in").write_bytes(b"%PDF-1.4")
    # Python opens a file as Excel does: others may read it, but not replace it.
    with Path("held.csv").open("wb"):
        result = run(*arguments.split())
    assert (result.exit_code, f"held.csv {IS_OPEN}" in result.stderr) == (2, True)
    assert sorted(path.name for path in Path().iterdir()) == ["held.csv", "in"]


@only_on_windows
def test_the_default_list_of_changes_is_refused_as_early(run):
    Path("in").write_bytes(b"%PDF-1.4")
    with Path("out.changes.csv").open("wb"):
        result = run("link", "in", "--authorities", "in", "--write-marc", "out")
    assert (result.exit_code, f"out.changes.csv {IS_OPEN}" in result.stderr) == (2, True)


@only_on_windows
def test_an_output_that_is_opened_meanwhile(tmp_path):
    path = tmp_path / "report.csv"
    path.write_bytes(b"earlier")
    writing = replacing(path)
    writing.__enter__().write(b"later")
    with path.open("rb"), pytest.raises(PermissionError, match=IS_OPEN) as raised:
        writing.__exit__(None, None, None)
    assert raised.value.filename == str(path)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"earlier"]


@only_on_windows
def test_a_virus_scanner_is_waited_for(run, monkeypatch):
    with Path("out.nt").open("wb") as held:
        monkeypatch.setattr(
            "rameau_skos._support.open_elsewhere.time.sleep", lambda _: held.close()
        )
        assert run("convert", "--sample", "-o", "out.nt").exit_code == 0


@only_on_windows
def test_a_release_with_an_open_file_is_left_whole(run):
    run("publish", "--sample", "-o", "out")
    before = Path("out/SHA256SUMS").read_bytes()
    with Path("out/vocabulary.ttl").open("rb"):
        result = run("publish", "-", "-o", "out", stdin="%PDF-1.4")
    assert (result.exit_code, f"vocabulary.ttl {IS_OPEN}" in result.stderr) == (2, True)

    held = []

    def open_meanwhile(*_):
        held[:] = held or [Path("out/vocabulary.ttl").open("rb")]  # noqa: SIM115

    with pytest.raises(rameau_skos.UsageError, match=IS_OPEN):
        rameau_skos.publish(rameau_skos.SAMPLE, output="out", version="2", progress=open_meanwhile)
    held[0].close()
    assert (Path("out/SHA256SUMS").read_bytes(), list(Path().iterdir())) == (before, [Path("out")])


@only_on_windows
def test_an_output_that_windows_would_not_take(run):
    Path("kept.nt").touch(0o444)
    for name, said in [("kept.nt", "read-only"), ("at 12:30.nt", "Windows allows none")]:
        result = run("convert", "--sample", "-o", name)
        assert (result.exit_code, said in result.stderr) == (2, True)


@only_on_windows
@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("C:/a/../é", r"\\?\C:\é"),
        (r"\\server\share\a", r"\\?\UNC\server\share\a"),
        (r"\\?\C:\a", r"\\?\C:\a"),
    ],
)
def test_the_form_of_a_long_path(path, expected):
    assert str(of_any_length(Path(path))) == expected


def test_other_arguments_come_as_they_were_typed(run, monkeypatch):
    monkeypatch.setenv("a", "spoilt")
    Path("in.txt").write_bytes(place(1, "A").encode())
    query = 'SELECT * { BIND ("$a %a% 100%% é" AS $a) }'
    arguments = ["query", "*.txt", "--no-cache", "--format", "csv", "-q", query]
    result = subprocess.run([*OURS, *arguments], capture_output=True)
    assert (result.stdout, result.stderr) == ("a\r\n$a %a% 100%% é\r\n".encode(), b"")


@pytest.mark.parametrize("code_page", ["", "cp850", "cp1252"])
def test_data_is_utf_8_in_any_code_page(run, monkeypatch, code_page):
    monkeypatch.setenv("PYTHONIOENCODING", code_page)
    records = place(1, "Łódź, cœur d’Évreux")
    Path("a.txt").write_bytes(records.encode())
    Path("Łé.gz").write_bytes(b"\x1f\x8b damaged")
    result = subprocess.run([*OURS, "convert", "a.txt", "Łé.gz", "--to", "nt"], capture_output=True)
    assert (result.returncode, result.stdout) == (1, dump(records))
    assert "Łé.gz".encode(code_page or "utf-8", "backslashreplace") in result.stderr


@pytest.mark.parametrize("arguments", [["query", "--show", "ancestors"], ["--help"]])
def test_text_in_a_pipe_is_the_same_on_every_system(arguments):
    printed = subprocess.check_output([*OURS, *arguments])
    assert (printed.decode().count("\n") > 3, b"\r" in printed) == (True, False)


@pytest.mark.parametrize(
    "arguments",
    [
        "convert in.zip a.ttl -o out.nt.gz",
        "validate a.txt --authorities r -o out.html",
        "fix a.txt -o a.txt",
        "publish r --previous r -o r --site",
        "query a.ttl --named statistics --no-cache",
        "diff r a.ttl --no-cache",
    ],
)
def test_every_file_is_closed_and_so_can_be_removed(run, monkeypatch, tmp_path, arguments):
    Path("a.txt").write_bytes(place(1, "A").encode())
    run("publish", "a.txt", "-o", "r")
    run("convert", "a.txt", "-o", "a.ttl")
    shutil.make_archive("in", "zip", "r")
    Path("tmp").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "tmp"))
    assert run(*arguments.split()).exit_code in (0, 1)
    assert [*Path("tmp").iterdir(), *Path().glob(".*")] == []
