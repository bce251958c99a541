"""However a run is ended or overloaded, it says one line at most, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from systems import only_on_windows

OURS = [sys.executable, "-m", "rameau_skos"]
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
ENDLESS_SHAPE = """
@prefix sh: <http://www.w3.org/ns/shacl#> .
<urn:shape> a sh:NodeShape ; sh:targetClass <http://www.w3.org/2004/02/skos/core#Concept> ;
    sh:sparql [ sh:select '''
        SELECT $this { $this ?p ?o . ?a ?b ?c . ?d ?e ?f . ?g ?h ?i
            FILTER (STRLEN(CONCAT(STR(?o), STR(?c), STR(?f), STR(?i))) < 0) }''' ] .
"""
CONCEPT = "<urn:c> a <http://www.w3.org/2004/02/skos/core#Concept> ; <urn:p> "


def seconds_of_work(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return int(fields[11]) / os.sysconf("SC_CLK_TCK")


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    ("arguments", "ending"),
    [
        (["query", "--sample", "-q", ENDLESS], signal.SIGINT),
        (["validate", "--sample", "--shapes", "shapes.ttl"], signal.SIGTERM),
    ],
    ids=["query", "validate"],
)
def test_endless_work_is_ended_by_a_signal(run, arguments, ending):
    Path("shapes.ttl").write_text(ENDLESS_SHAPE)
    Path("tmp").mkdir()
    command, settings = [*OURS, *arguments, "-o", "out.json"], os.environ | {"TMPDIR": "tmp"}
    with subprocess.Popen(command, env=settings, stderr=subprocess.PIPE) as process:
        try:
            while seconds_of_work(process) < 4:
                with pytest.raises(subprocess.TimeoutExpired):
                    process.wait(0.1)
            process.send_signal(ending)
            assert (process.wait(60), process.stderr.read()) == (128 + ending, b"")
        finally:
            process.kill()
    assert sorted(map(str, Path().rglob("*"))) == ["shapes.ttl", "tmp"]


def test_ctrl_c_while_the_program_is_imported(run):
    Path("click.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\n")
    result = subprocess.run([*OURS, "--help"], capture_output=True)
    assert (result.returncode, result.stderr) == (130, b"")


CTRL_C_WHILE_WRITING = """
import os, signal, threading
from rameau_skos import _cli
from rameau_skos._support.threads import in_thread

def wait_for_ctrl_c(_):
    threading.Timer(0.1, signal.raise_signal, [getattr(signal, os.environ["KEY"])]).start()
    in_thread(threading.Event().wait)

os.fsync = wait_for_ctrl_c
_cli.main()
"""


@pytest.mark.parametrize("key", ["SIGINT", pytest.param("SIGBREAK", marks=only_on_windows)])
def test_ctrl_c_during_work_that_cannot_be_interrupted(run, key):
    Path("tmp").mkdir()
    command = [sys.executable, "-c", CTRL_C_WHILE_WRITING, "convert", "--sample", "-o", "a.ttl"]
    settings = os.environ | {"KEY": key, "TMPDIR": "tmp"}
    result = subprocess.run(command, env=settings, capture_output=True)
    assert (result.returncode, result.stderr) == (130, b"")
    assert list(Path().rglob("*")) == [Path("tmp")]


@pytest.mark.skipif(os.name != "posix", reason="cmd.exe cannot close a standard stream")
@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("convert --sample >&-", 3, "Error: Standard output is closed"),
        ("validate --sample >&-", 3, "Error: Standard output is closed"),
        ("rules >&-", 3, "Error: Standard output is closed"),
        ("convert - <&-", 3, "Error: Standard input is closed"),
        ("convert --sample -o out.ttl >&- 2>&- && test -s out.ttl", 0, ""),
    ],
)
def test_a_closed_standard_stream(run, arguments, status, said):
    command = ["sh", "-c", f'"$@" {arguments}', "sh", *OURS]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("\n")) == (status, bool(said))
    assert result.stderr.startswith(said)


@pytest.mark.parametrize(
    ("content", "arguments", "status"),
    [
        ("ASK " + "{" * 3000 + "}" * 3000, "query --sample -f in", 2),
        (
            "ASK { ?s ?p " + "<<( ?s ?p " * 3000 + "1" + ")>>" * 3000 + "}",
            "query --sample -f in",
            2,
        ),
        (CONCEPT + "<<( <urn:s> <urn:p> " * 50_000 + "1" + ")>>" * 50_000 + ".", "convert in", 3),
        (CONCEPT + "<< <urn:s> <urn:p> " * 50_000 + "1" + ">>" * 50_000 + ".", "validate in", 3),
        ("a = " + "[" * 5000 + "]" * 5000, "convert --sample --config in", 2),
        ("[" * 200_000 + "]" * 200_000, "validate --sample --baseline in", 3),
    ],
    ids=["braces", "query terms", "triple terms", "reified triples", "settings", "baseline"],
)
def test_deep_nesting_gets_one_line(run, content, arguments, status):
    Path("in").write_text(content)
    result = subprocess.run([*OURS, *arguments.split()], capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("\n")) == (status, 1)


@pytest.mark.parametrize(
    "value",
    [
        '"' + "<<" * 300 + '"',
        "1 # " + "<<" * 300 + "\n",
        "<<( <urn:s> <urn:p> " * 100 + "1" + ")>>" * 100,
        "[ <urn:p> " * 3000 + "1" + "]" * 3000,
    ],
    ids=["a string", "a comment", "a hundred triple terms", "blank nodes"],
)
def test_what_is_not_too_deep_is_read(run, value):
    result = run("convert", "-", "--to", "nt", stdin=f"{CONCEPT}{value} .")
    assert (result.exit_code, "<urn:p>" in result.stdout) == (0, True)


def test_a_later_run_clears_what_a_killed_one_left(run, monkeypatch):
    killed = (
        "import os; from rameau_skos import _cli; os.fsync = lambda _: os._exit(9); _cli.main()"
    )
    Path("tmp").mkdir()
    monkeypatch.setenv("TMPDIR", "tmp")
    subprocess.run([sys.executable, "-c", killed, "convert", "--sample", "-o", "a.ttl"])
    assert (len(list(Path().glob(".*.part"))), len(list(Path("tmp").iterdir()))) == (1, 1)
    subprocess.run([*OURS, "convert", "--sample", "-o", "b.ttl"])
    assert sorted(map(str, Path().rglob("*"))) == ["b.ttl", "tmp"]


@pytest.mark.parametrize("command", ["convert", "publish"])
def test_an_error_names_the_users_file(run, monkeypatch, command):
    def refusing(original):
        def call(path, *arguments, **options):
            if path.suffix == ".part":
                raise PermissionError(13, "Permission denied", str(path))
            return original(path, *arguments, **options)

        return call

    for name in ("open", "mkdir", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    result = run(command, "--sample", "-o", "out")
    assert (result.exit_code, result.stderr) == (3, "Error: out: Permission denied.\n")
