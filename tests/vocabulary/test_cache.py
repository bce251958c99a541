import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import rameau_skos
import systems
from helpers import place
from rameau_skos._vocabulary import cache as cache_module
from rameau_skos._vocabulary import index_builder, stored


@pytest.fixture
def builds(run, monkeypatch):
    Path("in.txt").write_text(place(1, "Brest"))
    calls, build = [], index_builder.build_index
    monkeypatch.setattr(index_builder, "build_index", lambda *all: calls.append(1) or build(*all))
    return calls


def labels(source, **options):
    with rameau_skos.load(source, **options) as vocabulary:
        return [concept.label for concept in vocabulary.search("brest")]


def test_a_new_release_opens_with_no_work_wherever_it_is_moved(builds):
    rameau_skos.publish("in.txt", output="release")
    shutil.copytree("release", "copy")
    assert (labels("release"), labels("copy"), builds) == (["Brest"], ["Brest"], [])


def test_a_release_whose_dump_has_changed_is_refused_despite_its_index(builds):
    rameau_skos.publish("in.txt", output="release")
    assert labels("release") == ["Brest"]
    with Path("release/vocabulary.nt").open("ab") as file:
        file.write(b"\n")
    with pytest.raises(rameau_skos.InputError, match="has changed"):
        labels("release")


@pytest.mark.parametrize(
    "damage",
    [
        Path.unlink,
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(bytes(path.stat().st_size)),
    ],
    ids=["missing", "empty", "zeros"],
)
def test_a_damaged_index_is_rebuilt(builds, cache, damage):
    labels("in.txt")
    [index] = cache.rglob("index.sqlite")
    damage(index)
    assert (labels("in.txt"), labels("in.txt"), len(builds)) == (["Brest"], ["Brest"], 2)


def test_an_index_that_other_code_made_is_not_used(builds, monkeypatch, tmp_path):
    labels("in.txt")
    package = shutil.copytree(cache_module.resources.PACKAGE, tmp_path / "package")
    monkeypatch.setattr(cache_module.resources, "PACKAGE", package)
    monkeypatch.setattr(cache_module, "_code", cache_module._code.__wrapped__)
    labels("in.txt")
    assert len(builds) == 1
    with (package / "_mapping/skos.py").open("a") as file:
        file.write("\n")
    labels("in.txt")
    assert len(builds) == 2


def test_the_same_code_in_other_folders_uses_the_same_index(builds, monkeypatch, tmp_path):
    resources = cache_module.resources
    monkeypatch.setattr(cache_module, "_code", cache_module._code.__wrapped__)
    for package, vocab in [("a", "b"), ("d", "c")]:
        for name, folder in [("PACKAGE", package), ("VOCAB", vocab)]:
            copy = shutil.copytree(getattr(resources, name), tmp_path / folder)
            monkeypatch.setattr(resources, name, copy)
        labels("in.txt")
    assert len(builds) == 1


def test_no_cache_leaves_nothing_and_a_named_one_is_used(builds, cache):
    assert labels("in.txt", cache=False) == labels("in.txt", cache="own") == ["Brest"]
    assert (list(cache.iterdir()), len(list(Path("own").iterdir()))) == ([], 1)


def test_only_the_last_few_are_kept(builds, cache):
    (cache / "not ours").mkdir()
    for n in range(8):
        labels("in.txt", title=f"Title {n}")
    assert (len(list(cache.glob("vocabulary-*"))), (cache / "not ours").exists()) == (6, True)


def edit_and_restore(path, text):
    status, original = path.stat(), path.read_bytes()
    path.write_text(text)
    yield
    path.write_bytes(original)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def swap_the_folder(path, text):
    """The file itself is never touched, so its times do not change."""
    path.parent.rename("aside")
    path.parent.mkdir()
    path.write_text(text)
    yield
    shutil.rmtree(path.parent)
    Path("aside").rename(path.parent)


def add_a_file(path, text):
    path.with_name("more.txt").write_text(text.replace("FRBNF900000016", "FRBNF900000023"))
    yield
    path.with_name("more.txt").unlink()


@pytest.mark.parametrize("hashed", [8 << 20, 0], ids=["small", "large"])
@pytest.mark.parametrize("meddle", [edit_and_restore, swap_the_folder, add_a_file])
def test_an_edit_that_was_read_and_then_undone_is_not_kept(builds, monkeypatch, meddle, hashed):
    monkeypatch.setattr(cache_module, "_HASHED_BYTES", hashed)
    Path("records").mkdir()
    path, read = Path("in.txt").rename("records/in.txt"), stored.read_graph

    def meddled_with(*arguments):
        with contextmanager(meddle)(path, place(1, "Brest-Litovsk")):
            return read(*arguments)

    monkeypatch.setattr(stored, "read_graph", meddled_with)
    assert "Brest-Litovsk" in labels("records")
    monkeypatch.setattr(stored, "read_graph", read)
    assert (labels("records"), labels("records"), len(builds)) == (["Brest"], ["Brest"], 2)


def test_a_packed_release_is_indexed_once(builds):
    rameau_skos.publish("in.txt", output="release", cache=False)
    packed = shutil.make_archive("release", "zip", "release")
    assert (labels(packed), labels(packed), len(builds)) == (["Brest"], ["Brest"], 1)


def test_failed_inputs_leave_no_folder_and_push_out_no_index(builds, cache):
    labels("in.txt")
    (cache / "vocabulary-of-a-killed-run").mkdir()
    for n in range(8):
        Path("bad.ttl").write_text(f"<urn:a> <urn:b> {n} ; oops")
        with pytest.raises(rameau_skos.InputError):
            labels("bad.ttl")
    assert (len(list(cache.iterdir())), labels("in.txt"), len(builds)) == (1, ["Brest"], 1)


@systems.needs_a_store_on_disk
def test_first_queries_at_once_all_answer(cache):
    command = [sys.executable, "-m", "rameau_skos", "query", "--sample", "--named", "statistics"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    runs = [subprocess.Popen(command, **pipes) for _ in range(3)]
    [(output, errors, status)] = {(*run.communicate(), run.returncode) for run in runs}
    assert (b"41" in output, errors, status) == (True, b"", 0)
    assert len(list(cache.rglob("CURRENT"))) == 1
