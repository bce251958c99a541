"""Large inputs go through worker processes, which must change nothing but the time."""

import os
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import catalogue
import generate
from helpers import dump, vocabulary
from rameau_skos import InputError
from rameau_skos._support.workers import in_order


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    """With a damaged record, and one that comes twice, in different batches."""
    path = generate.write(700, tmp_path_factory.mktemp("workers") / "places.xml")
    head, *records = path.read_text("utf-8").split("<record>")
    records[400] = records[400].replace("</subfield>", "", 1)
    records.insert(600, records[150].replace("110627", "120101"))
    path.write_text("<record>".join([head, *records]), "utf-8")
    return path


def rank_and_process(folder, rank):
    (folder / str(os.getpid())).touch()
    # Or the first worker could finish before another had started. The caller does rank 0.
    for _ in range(1200):
        if rank != 1 or len(list(folder.iterdir())) > 2:
            break
        time.sleep(0.05)
    time.sleep(0.005 * (rank % 3))
    return rank, os.getpid()


def divide(rank):
    return 1 / (rank - 5)


def die(rank):
    return rank == 5 and os._exit(1)


def test_batches_go_to_other_processes_and_come_back_in_order(tmp_path):
    work = partial(rank_and_process, tmp_path)
    ranks, processes = zip(*in_order(work, range(60), 3), strict=True)
    assert ranks == tuple(range(60))
    assert len(set(processes) - {os.getpid()}) > 1


def test_a_failure_in_a_worker_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(in_order(divide, range(9), 2))
    with pytest.raises(InputError, match="--jobs 1"):
        list(in_order(die, range(9), 2))


@pytest.mark.parametrize(
    ("syntax", "profile"),
    [("nt", "audit"), ("turtle", "full"), ("jsonld", "skos"), ("rdfxml", "skos")],
)
def test_the_same_bytes(places, syntax, profile):
    alone, together = (dump(places, syntax, profile=profile, jobs=jobs) for jobs in (1, 3))
    assert alone == together


def test_the_same_summary(places):
    alone, together = (vocabulary(places, jobs=jobs).summary for jobs in (1, 3))
    assert alone == together
    assert (alone.read, alone.converted, [p.record for p in alone.damaged]) == (701, 699, [401])


def test_the_same_links(run, places, monkeypatch):
    monkeypatch.setattr(catalogue, "PLACES", 700)
    books = catalogue.write(900, Path("books.mrc"))

    def linked(jobs):
        options = ["--report", "report.json", "--jobs", jobs]
        result = run("link", books, "--authorities", places, *options)
        return result.stdout, result.stderr, Path("report.json").read_text("utf-8")

    alone, together = linked(1), linked(3)
    assert alone == together
    assert alone[0].count("dcterms:subject") > 300


SPAWNED = """
import multiprocessing
from rameau_skos._cli import main
multiprocessing.set_start_method("spawn")
main()
"""


@pytest.mark.parametrize(
    "command",
    [
        ["publish", "places.xml", "--force", "--site", "-o", "out/release"],
        ["convert", "places.xml", "places.ttl", "-o", "out/all.nt"],
        ["query", "places.xml", "--named", "statistics", "--no-cache", "-o", "out/counts.csv"],
        ["link", "books.mrc", "--authorities", "places.xml", "-o", "out/links.ttl"],
    ],
    ids=lambda command: command[0],
)
def test_spawned_workers_as_on_windows_and_macos(run, places, monkeypatch, command):
    def take_output():
        files = {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
        shutil.rmtree("out")
        return files

    monkeypatch.setattr(catalogue, "PLACES", 700)
    catalogue.write(900, Path("books.mrc"))
    shutil.copy(places, "places.xml")
    run("convert", "--sample", "-o", "places.ttl")
    Path("out").mkdir()
    alone, expected = run(*command), take_output()
    Path("out").mkdir()
    spawned = subprocess.run(
        [sys.executable, "-c", SPAWNED, *command, "--jobs", "2"],
        capture_output=True,
        encoding="utf-8",
    )
    assert (spawned.returncode, spawned.stderr) == (alone.exit_code, alone.stderr)
    assert take_output() == expected != {}


SCRIPT = """
import multiprocessing
import rameau_skos
multiprocessing.set_start_method("forkserver", force=True)
if {guard}:
    rameau_skos.publish("places.xml", output="one", force=True, jobs=2)
    two = rameau_skos.publish("places.xml", output="two", previous="one", force=True, jobs=2)
    print(two.changes)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork server")
def test_with_a_fork_server_as_from_python_3_14_a_script_is_told_of_its_guard(run, places):
    def ran(guard):
        Path("script.py").write_text(SCRIPT.format(guard=guard))
        return subprocess.run([sys.executable, "script.py"], capture_output=True, encoding="utf-8")

    shutil.copy(places, "places.xml")
    assert ran("__name__ == '__main__'").stdout.startswith("No concept changed.")
    shutil.rmtree("two")
    # From 3.14 it is the server that fails, with Python's own advice, and the work is done alone.
    unguarded = ran("True")
    said = unguarded.stderr.splitlines()[-1] if unguarded.returncode else unguarded.stderr
    assert "if __name__ ==" in said


def test_a_wrong_number_of_jobs(run, monkeypatch):
    monkeypatch.setenv("RAMEAU_SKOS_JOBS", "all")
    result = run("convert", "--sample")
    assert (result.exit_code, "RAMEAU_SKOS_JOBS" in result.stderr) == (2, True)


def children_of(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the workers in /proc")
@pytest.mark.parametrize("stage", ["reading", "writing"])
@pytest.mark.parametrize(
    ("ending", "status"),
    [("Ctrl-C", 130), ("SIGTERM", 143), ("SIGKILL", -9), ("closed pipe", 141)],
)
def test_an_ended_run_is_quiet_and_leaves_no_file_or_process(
    places, tmp_path, stage, ending, status
):
    """The run is held up, by an input that does not end or an output that nobody reads."""
    command = [sys.executable, "-m", "rameau_skos", "convert", "-", "--to", "nt", "--quiet"]
    settings = os.environ | {"RAMEAU_SKOS_JOBS": "2", "TMPDIR": str(tmp_path)}
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, env=settings, start_new_session=True, **pipes) as process:
        process.stdin.write(generate.write(700, places.with_name("sound.xml")).read_bytes())
        process.stdin.flush()
        if stage == "writing":
            process.stdin.close()
            process.stdout.read(1_200_000)
        while len(children_of(process)) < 2:
            assert process.poll() is None
            time.sleep(0.01)
        if ending == "closed pipe":
            process.stdout.close()
            process.stdin.close()
        else:
            if ending == "Ctrl-C":
                os.killpg(process.pid, signal.SIGINT)
            else:
                process.send_signal(getattr(signal, ending))
            process.stdout.read()
        # Its end comes only once every worker has let go of it.
        assert (process.stderr.read(), process.wait()) == (b"", status)
    assert list(tmp_path.iterdir()) == []
