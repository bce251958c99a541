"""Run tests on the lowest version of each dependency that pyproject.toml allows.

Arguments go to pytest. With none, it runs a few tests that go through most commands.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TESTS = [
    "tests/compatibility",
    "tests/marc/test_limits.py::test_past_a_limit_the_records_before_it_are_kept[text in xml]",
    "tests/rdf/test_dumps.py::test_the_sample_is_one_graph_in_every_syntax",
    "tests/shacl/test_engines.py::test_what_our_engine_does_not_cover_goes_to_pyshacl",
]
FOR_TESTING = ["babel", "hypothesis", "jsonschema", "oxigraph", "pyshifty", "pytest-xdist"]


def lowest_versions() -> list[str]:
    """Pin each dependency to its floor, so that one which cannot be installed fails the check."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = []
    for dependency in project["dependencies"]:
        match = re.match(r"([\w.-]+)>=([\d.]+)", dependency)
        if not match:
            sys.exit(f"{dependency} names no lowest version.")
        pins.append(f"{match[1]}=={match[2]}")
    return pins


def main(arguments: list[str]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        uv = [sys.executable, "-m", "uv", "--quiet"]
        subprocess.run([*uv, "venv", "--python", sys.executable, folder], check=True)
        install = ["pip", "install", "--python", folder, *lowest_versions(), *FOR_TESTING]
        subprocess.run([*uv, *install], check=True)
        pytest = [Path(folder, "bin/python"), "-m", "pytest", "--quiet", *(arguments or TESTS)]
        environment = os.environ | {"PYTHONPATH": str(ROOT / "converter")}
        return subprocess.call(pytest, cwd=ROOT, env=environment)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
