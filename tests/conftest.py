import os
import signal
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import servers
import systems
from rameau_skos._cli.commands import cli
from served import IDREF_RECORDS, RECORDS

CORPUS = Path(os.environ.get("RAMEAU_SKOS_CORPUS", Path(__file__).parents[2] / "shared/corpus"))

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
    for item in items:
        if "corpus" in item.fixturenames:
            item.add_marker(pytest.mark.corpus)


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip("no corpus of real records: set RAMEAU_SKOS_CORPUS to its folder")
    return CORPUS.resolve()


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Our server, on the records of served.py."""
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


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    """Keep the indexes out of the user's own cache, and requests off any proxy."""
    folder = tmp_path_factory.mktemp("cache")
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
