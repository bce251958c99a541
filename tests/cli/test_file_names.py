"""Names as users of Windows and macOS type them, and the files that those systems add."""

import io
import os
import sys
import unicodedata
import zipfile
from pathlib import Path

from helpers import dump, place
from rameau_skos._cli.commands import cli
from rameau_skos._cli.path_arguments import InputPath
from rameau_skos._support import file_names
from systems import IS_WINE

SYSTEM_FILES = [".DS_Store", "._a.txt", "._vocabulary.ttl", "Thumbs.db", "Desktop.ini", "~$a.xlsx"]
SYSTEM_FILES += [".~lock.a.csv#", "$RECYCLE.BIN/S-1-5/a.txt", "__MACOSX/a.txt"]
A, B = place(1, "Évreux"), place(2, "Łódź")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode())


def browse(*folders):
    """Leave what Finder, Explorer and the office programs do."""
    for folder in folders:
        for name in SYSTEM_FILES:
            write(Path(folder, name), "\0\5\x16\7 no record")


def test_wildcards_in_inputs(run):
    for name, text in {"é [1]/a.txt": A, "é [1]/deep/b.txt": B, "é [1]/~$a.txt": "\0"}.items():
        write(name, text)
    assert run("convert", "é [1]/?.txt", "--to", "nt").stdout_bytes == dump(A)
    both = run("convert", "é [1]/**/*.txt", "--to", "nt")
    assert (both.exit_code, both.stdout_bytes) == (0, dump(A + B))
    none = run("convert", "*.mrc")
    assert (none.exit_code, none.stderr) == (3, "Error: No file matches *.mrc.\n")


def test_a_file_can_be_named_as_a_dash(run):
    write("-", A)
    assert run("convert", "./-", "--to", "nt").stdout_bytes == dump(A)


def test_every_match_of_an_option_goes_to_that_option(run):
    write("known/a.txt", A)
    write("known/b.txt", B)
    write("table.csv", "lieu,n\nÉvreux,1\nŁódź,2\n")
    result = run("reconcile", "t*.csv", "--column", "lieu", "--authorities", "known/*.txt")
    assert (result.exit_code, result.stdout.count("ark:/")) == (0, 2)
    result = run("diff", "known/*.txt", "known/a.txt")
    assert (result.exit_code, "matches 2 files" in result.stderr) == (2, True)


def test_a_tilde_is_the_home_folder(run, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    write("home/a.txt", A)
    assert run("convert", "~/a.txt", "-o", "~/a.nt").exit_code == 0
    assert Path("home/a.nt").read_bytes() == dump(A)
    write("home/french.toml", 'lang = "fr"')
    assert "1 notice" in run("convert", "~/a.txt", "--config", "~/french.toml").stderr


def test_a_summary_cannot_replace_the_default_list_of_changes(run):
    write("in", "%PDF-1.4")
    result = run("link", "in", "--sample", "--write-marc", "out", "--summary", "out.changes.csv")
    assert (result.exit_code, "would be lost" in result.stderr) == (2, True)


def test_every_argument_and_repeated_path_counts_as_an_input():
    parameters = [each for command in cli.commands.values() for each in command.params]
    read = [p for p in parameters if p.multiple and p.type.name in ("path", "file")]
    read += [p for p in parameters if (p.metavar or "").startswith(("INPUT", "BIB"))]
    assert read
    assert [p.name for p in read if not isinstance(p.type, InputPath)] == []


def test_system_files_are_no_input(run):
    write("in/a.txt", A)
    clean = run("convert", "in")
    browse("in")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for path in Path("in").rglob("*"):
            archive.write(path)
    for result in (run("convert", "in"), run("convert", "-", stdin=packed.getvalue())):
        assert (result.exit_code, result.output) == (0, clean.output)


def test_system_files_neither_stop_a_release_nor_enter_it(run, monkeypatch):
    write("a.txt", A)
    assert run("publish", "a.txt", "-o", "clean", "--site").exit_code == 0
    browse("out")
    assert run("publish", "a.txt", "-o", "out", "--site").exit_code == 0
    browse("out", "out/site/fr")
    assert run("diff", "clean", "out").exit_code == 0
    make_folder = Path.mkdir

    def as_on_a_shared_disk(folder, *arguments, **options):
        make_folder(folder, *arguments, **options)
        if ".part" in str(folder):
            (folder / "._vocabulary.ttl").touch()

    monkeypatch.setattr(Path, "mkdir", as_on_a_shared_disk)
    assert run("publish", "a.txt", "-o", "out", "--site").exit_code == 0
    assert Path("out/SHA256SUMS").read_bytes() == Path("clean/SHA256SUMS").read_bytes()


def test_a_folder_is_read_in_one_order_on_every_system(tmp_path):
    names = ["B", "a", "f", unicodedata.normalize("NFD", "é")]
    for name in names:
        (tmp_path / name).touch()
    assert [path.name for path in file_names.entries_of(tmp_path)] == names


def test_pages_have_names_that_any_system_can_tell_apart(run):
    names = ["aux", "CON", "Com1", "nul", "paris", "Paris", "a*b", "console"]
    concepts = (
        f'<http://x.example/{name}> a s:Concept ; s:prefLabel "{name}"@fr .' for name in names
    )
    write("in.ttl", "@prefix s: <http://www.w3.org/2004/02/skos/core#> ." + "".join(concepts))
    assert run("publish", "in.ttl", "-o", "out", "--site").exit_code == 0
    pages = {path.stem.lower() for path in Path("out/site/fr/concept").iterdir()}
    assert len(pages) == len(names)
    assert [page for page in pages if len(page) != 16] == ["console"]


def test_on_macos_an_input_is_not_replaced_under_another_spelling(run, monkeypatch):
    write("Évreux.ttl", dump(A).decode())
    monkeypatch.setattr(file_names, "sys", type(sys)("sys"))
    file_names.sys.platform = "darwin"
    result = run("convert", "Évreux.ttl", "-o", unicodedata.normalize("NFD", "évreux.ttl"))
    assert (result.exit_code, "would be lost" in result.stderr) == (2, True)


def test_long_and_accented_paths(run, tmp_path, monkeypatch):
    if IS_WINE:  # which cannot follow the links of a long path
        monkeypatch.setattr(Path, "resolve", Path.absolute)
    folder = Path(*["Données à vérifier, 100% #Łódź"] * 9)
    on_disk = file_names.of_any_length(tmp_path / folder)
    write(on_disk / "a.txt", A)
    assert run("convert", folder / "a.txt", "-o", folder / "a.nt").exit_code == 0
    for _ in range(2):
        assert run("publish", folder / "a.nt", "-o", folder / "r", "--site").exit_code == 0
    assert run("diff", folder / "r", folder / "r").exit_code == 0
    assert (on_disk / "a.nt").read_bytes() == dump(A)
    assert sorted(path.name for path in on_disk.iterdir()) == ["a.nt", "a.txt", "r"]


def test_an_output_can_be_thrown_away(run):
    result = run("convert", "--sample", "--to", "nt", "-o", os.devnull, "--summary", os.devnull)
    assert (result.exit_code, list(Path().iterdir())) == (0, [])


def test_a_file_that_is_open_elsewhere_is_not_said_to_be_forbidden(run, monkeypatch):
    monkeypatch.setattr("rameau_skos._support.files.is_open_elsewhere", lambda _: True)
    result = run("rules", "--export", "a.ttl")
    assert result.exit_code == 3
    assert result.stderr.startswith("Error: a.ttl: It is open in another program.")
