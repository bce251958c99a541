"""The GitHub Action's script and the pre-commit hook, on records that link across files."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
ACTION = yaml.safe_load((ROOT / "action.yml").read_text("utf-8"))
STEP = ACTION["runs"]["steps"][-1]
# A name that a shell would split, expand or run.
AZUAY = "-Azuay $(mkdir ran) 'é'.txt"


@pytest.fixture
def records(tmp_path):
    """Azuay lacks its link back to a record of the other file."""
    folder = tmp_path / "records"
    folder.mkdir()
    others, azuay = (ROOT / "data/tutorial.txt").read_text("utf-8").rsplit("\n\n", 1)
    (folder / "others.txt").write_text(others, "utf-8")
    (folder / AZUAY).write_text(azuay, "utf-8")
    return folder


@pytest.fixture
def action(tmp_path, records):
    bash = shutil.which("bash")
    # The one in System32 only starts Linux, which has none of our files.
    if not bash or "system32" in bash.lower():
        pytest.skip("needs bash")
    # In place of the real one, which would install the project again.
    (tmp_path / "bootstrap.py").write_text(
        "import sys\nassert sys.argv.pop(1) == 'rameau-skos'\nimport rameau_skos.__main__\n"
    )
    (tmp_path / "step.sh").write_text(STEP["run"], newline="\n")

    def run(inputs, python=sys.executable):
        context = {f"inputs.{name}": inputs.get(name, "") for name in ACTION["inputs"]}
        context["steps.python.outputs.python-path"] = str(python)
        variables = {name: context[value.strip("${ }")] for name, value in STEP["env"].items()}
        return subprocess.run(
            [bash, "--noprofile", "--norc", "-eo", "pipefail", tmp_path / "step.sh"],
            cwd=records,
            env=os.environ | variables | {"GITHUB_ACTION_PATH": str(tmp_path)},
            capture_output=True,
        )

    return run


def test_the_action_checks_its_paths_together_and_runs_none_as_code(action, records):
    result = action({"paths": f"  others.txt\r\n\n{AZUAY}\n"})
    assert (result.returncode, b"violation link-not-reciprocal" in result.stdout) == (1, True)
    assert not (records / "ran").exists()
    assert "${{" not in STEP["run"]


def test_the_action_passes_on_every_input(action, records, run):
    run("validate", records / "others.txt", "--write-baseline", records / "old faults.json")
    (records / "house.toml").write_text('[validate]\nignore = ["link-target-absent"]\n')
    inputs = {
        "paths": "others.txt",
        "authorities": AZUAY,
        "baseline": "old faults.json",
        "fail-on": "never",
        "report": "the report.json",
        "lang": "fr",
        "config": "house.toml",
    }
    assert inputs.keys() == ACTION["inputs"].keys()
    assert action(inputs).returncode == 0
    (finding,) = json.loads((records / "the report.json").read_bytes())["findings"]
    assert (finding["rule"], finding["severity"]) == ("link-not-reciprocal", "violation")
    assert "Ajoutez" in finding["message"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs the variable")
def test_the_action_lets_its_python_find_its_library(action, tmp_path, monkeypatch):
    python = tmp_path / "tool cache/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text('#!/bin/sh\necho "$LD_LIBRARY_PATH"\n')
    python.chmod(0o755)
    monkeypatch.setenv("LD_LIBRARY_PATH", "/own")
    assert action({"paths": "."}, python).stdout.decode() == f"{tmp_path}/tool cache/lib:/own\n"


def test_the_action_fails_with_no_path(action):
    assert action({"paths": "\n"}).returncode == 2


def test_the_hook_of_the_manual_checks_the_whole_folder(records, run):
    page = (ROOT / "docs/gate-a-pipeline.md").read_text("utf-8")
    (used,) = yaml.safe_load(re.search(r"repos:[^`]*", page)[0])["repos"][0]["hooks"]
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text("utf-8"))
    assert (hook["id"], hook["pass_filenames"], hook["always_run"]) == (used["id"], False, True)

    run("validate", records / "others.txt", "--write-baseline", "baseline.json")
    result = run(*shlex.split(hook["entry"])[1:], *used["args"])
    assert (result.exit_code, "violation link-not-reciprocal" in result.stdout) == (1, True)
