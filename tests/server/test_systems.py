"""What the server must not take for granted of its system."""

import json
import subprocess
import sys

import pytest

import servers
from rameau_skos._site.pages import ASSETS
from rameau_skos._support.file_names import entries_of

REFUSING = """
import sys
if sys.platform != "win32":
    import resource
    def refuse(*_):
        raise ValueError("current limit exceeds maximum limit")
    resource.setrlimit = refuse
"""
JOBS = """
import pyoxigraph
from rameau_skos._support import job_process, memory_limit

def answer(job):
    rows = pyoxigraph.Store().query(job["query"])
    return "", rows.serialize(format=pyoxigraph.QueryResultsFormat.CSV)

memory_limit.limit_memory(300 << 20)
job_process.answer_jobs(answer)
"""


def test_media_types_do_not_come_from_the_registry(tmp_path):
    spoil = (
        "import mimetypes; [mimetypes.add_type('text/plain', s) for s in ('.js', '.css', '.svg')]"
    )
    expected = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    with servers.ours(tmp_path, "--sample", before=spoil) as server:
        for asset in entries_of(ASSETS):
            media_type = server.get(f"assets/{asset.name}").headers["content-type"]
            assert media_type.partition(";")[0] == expected[asset.suffix]


def doubling(times):
    steps = "".join(f"BIND (CONCAT(?v{n}, ?v{n}) AS ?v{n + 1}) " for n in range(times))
    return f'SELECT (STRLEN(?v{times}) AS ?n) {{ BIND ("a" AS ?v0) {steps} }}'


DIGITS = "".join(f"VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }}" for n in range(12))
ENDLESS = f"SELECT (COUNT(*) AS ?n) {{ {DIGITS} }}"


@pytest.mark.parametrize(
    ("query", "seconds", "is_answered"),
    [(doubling(3), 600, True), (doubling(30), 600, False), (ENDLESS, -1.9, False)],
    ids=["modest", "greedy", "endless"],
)
def test_a_job_has_limits_where_the_system_sets_none(query, seconds, is_answered):
    """As on macOS, which refuses to limit memory, and on Windows."""
    job = json.dumps({"query": query, "seconds": seconds, "language": "en"}).encode()
    # The memory of the process that starts it must not count.
    held = b"x" * (310 << 20)
    result = subprocess.run([sys.executable, "-c", REFUSING + JOBS], input=job, capture_output=True)
    del held
    assert result.stdout.startswith((b"\n", b"\r\n")), result.stderr
    assert (result.returncode == 0, bool(result.stdout.strip())) == (is_answered, is_answered)
