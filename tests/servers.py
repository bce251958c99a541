"""Real triplestores and our own server, on the loopback address for the length of a test."""

import os
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import time
from contextlib import contextmanager, suppress
from typing import NamedTuple

import pytest
import requests

import systems


class Server(NamedTuple):
    store: str
    query: str
    account: tuple[str, str] | None = None

    def rows(self, query, graph):
        form = {"query": query, "default-graph-uri": graph}
        response = requests.post(
            self.query, form, headers={"Accept": "application/sparql-results+json"}, timeout=60
        )
        assert response.ok, response.text
        answer = response.json()
        return [
            [row.get(name, {}).get("value", "") for name in answer["head"]["vars"]]
            for row in answer["results"]["bindings"]
        ]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, folder, url):
    with (folder / "log").open("wb") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    try:
        for _ in range(600):
            assert process.poll() is None, (folder / "log").read_text()
            try:
                if requests.get(url, {"query": "ASK {}"}, timeout=5).ok:
                    break
            except requests.RequestException:
                pass
            time.sleep(0.2)
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def oxigraph(folder):
    address = f"127.0.0.1:{free_port()}"
    program = shutil.which("oxigraph", path=sysconfig.get_path("scripts"))
    with running([program, "serve", "--bind", address], folder, f"http://{address}/query"):
        yield Server(f"http://{address}/store", f"http://{address}/query")


@contextmanager
def virtuoso(folder):
    if not shutil.which("virtuoso-t"):
        pytest.skip("Virtuoso is not installed: Debian has it as virtuoso-opensource-7-bin")
    address = f"127.0.0.1:{free_port()}"
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile = v.db\nTransactionFile = v.trx\nErrorLogFile = v.log\n"
        "xa_persistent_file = v.pxa\nTempStorage = TempDatabase\n"
        "[TempDatabase]\nDatabaseFile = t.db\nTransactionFile = t.trx\n"
        f"[Parameters]\nServerPort = 127.0.0.1:{free_port()}\nDisableUnixSocket = 1\n"
        f"[HTTPServer]\nServerPort = {address}\nServerThreads = 4\n"
    )
    with running(["virtuoso-t", "+foreground"], folder, f"http://{address}/sparql"):
        # The account of a new, empty database, as Virtuoso's manual gives it.
        yield Server(
            f"http://{address}/sparql-graph-crud-auth", f"http://{address}/sparql", ("dba", "dba")
        )


class Ours(NamedTuple):
    url: str
    process: subprocess.Popen

    def get(self, path, accept="*/*", **parameters):
        if path.startswith("sparql") and "query" in parameters:
            systems.require_a_store_on_disk()
        return requests.get(self.url + path, parameters, headers={"Accept": accept}, timeout=60)

    def post(self, path, data, **headers):
        if path.startswith("sparql"):
            systems.require_a_store_on_disk()
        return requests.post(self.url + path, data, headers=headers, timeout=60)


def _end(process):
    if systems.IS_WINDOWS and process.poll() is None:
        import psutil

        # On Windows the server is ended at once, with no time to end its own processes.
        children = psutil.Process(process.pid).children(recursive=True)
        process.terminate()
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.kill()
    process.terminate()


@contextmanager
def ours(folder, *arguments, before="pass"):
    """Run `serve` with these arguments. `before` is code that it runs first, to lower a limit."""
    os.environ["no_proxy"] = "127.0.0.1"
    code = f"from rameau_skos._server import limits; {before}; import rameau_skos.__main__"
    command = [sys.executable, "-c", code, "serve", "--port", "0", *map(str, arguments)]
    (folder / "tmp").mkdir(exist_ok=True)
    places = {"RAMEAU_SKOS_CACHE": str(folder / "cache"), "TMPDIR": str(folder / "tmp")}
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | places, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            said = ""
            while not (address := re.search(r"http://127\.0\.0\.1:\d+/", said)):
                line = process.stderr.readline()
                assert line, said
                said += line
            yield Ours(address[0], process)
        finally:
            _end(process)
        assert process.stderr.read() == ""
