import os
import signal
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import servers
import systems
from rameau_skos._cli.commands import cli
from served import IDREF_RECORDS, RECORDS

CORPUS = Path(os.environ.get("RAMEAU_SKOS_CORPUS", Path(__file__).parents[2] / "shared/corpus"))
# A test that uses one of these fixtures gets its mark. A test with one of these marks is `slow`.
SLOW_FIXTURES = {"browser": "browser", "corpus": "corpus", "reader": "tutorial", "site": "servers"}

# Container images often forbid bytecode. Each process that a test starts would then compile the
# whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# A shell ignores Ctrl-C in what it runs in the background, which our processes would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the slow tests, and put the longest files first so that no worker ends long after."""
    cost = Counter()
    for item in items:
        marks = slow_kinds_of(item)
        for mark in [*marks, "slow"] if marks else []:
            item.add_marker(mark)
        cost[item.path] += 10 if marks else 1
    items.sort(key=lambda item: (-cost[item.path], item.path))


def slow_kinds_of(item):
    """Return the kinds that a test is marked with, or that its fixtures or its code show."""
    kinds = {mark.name for mark in item.iter_markers() if mark.name in SLOW_FIXTURES.values()}
    kinds |= {SLOW_FIXTURES[name] for name in item.fixturenames if name in SLOW_FIXTURES}
    if "servers" in item.function.__code__.co_names:  # It starts one of its own, by servers.py.
        kinds.add("servers")
    return sorted(kinds)


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip("no corpus of real records: set RAMEAU_SKOS_CORPUS to its folder")
    return CORPUS.resolve()


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Run our server on the records of served.py."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "places.txt").write_text(RECORDS, "utf-8")
    (folder / "idref.txt").write_text(IDREF_RECORDS, "utf-8")
    with servers.ours(folder, "places.txt", "idref.txt") as server:
        yield server


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin=None):
        return CliRunner().invoke(cli, list(map(str, arguments)), stdin, catch_exceptions=False)

    return invoke


@pytest.fixture(scope="session")
def _caches(tmp_path_factory):
    return tmp_path_factory.mktemp("caches")


@pytest.fixture(autouse=True)
def cache(_caches, monkeypatch):
    """Keep the indexes out of the user's own cache, and requests off any proxy."""
    # pytest's numbered folders get slow to make when there are thousands.
    folder = Path(tempfile.mkdtemp(dir=_caches))
    monkeypatch.setenv("RAMEAU_SKOS_CACHE", str(folder))
    # Starting workers costs more than these small inputs do. tests/support tries them.
    monkeypatch.setenv("RAMEAU_SKOS_JOBS", "1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return folder


@pytest.fixture(autouse=True)
def _no_store_on_disk_under_wine(monkeypatch):
    if systems.IS_WINE:
        builder = "rameau_skos._vocabulary.sparql.store._build"
        monkeypatch.setattr(builder, systems.require_a_store_on_disk)
