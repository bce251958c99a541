"""What bootstrap.py asks pip for, and when. .ci/run installs with it for real."""

import runpy
import shutil
import subprocess
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FILES = ["bootstrap.py", "pyproject.toml", "converter/rameau_skos/_support/version.py"]


@pytest.fixture
def clone(tmp_path):
    folder = tmp_path / "clone"
    for name in FILES:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return folder


@pytest.fixture
def installed_for(monkeypatch):
    """What is installed before a command, which is then not there to be run."""

    def run(clone, command, pip_status=0):
        bootstrap = runpy.run_path(str(clone / "bootstrap.py"))
        asked = []

        def create(folder, **options):
            asked.append("environment")
            bootstrap["program"]("python").parent.mkdir(parents=True, exist_ok=True)
            bootstrap["program"]("python").touch()

        def pip(arguments, **options):
            asked.append(arguments[-1])
            return pip_status

        monkeypatch.setattr(venv, "create", create)
        monkeypatch.setattr(subprocess, "call", pip)
        with pytest.raises(SystemExit, match="failed" if pip_status else f"There is no {command}"):
            bootstrap["main"]([command])
        return asked

    return run


def test_each_command_adds_only_what_it_needs(clone, installed_for):
    assert installed_for(clone, "rameau-skos") == ["environment", "."]
    assert installed_for(clone, "rameau-skos") == []
    assert installed_for(clone, "mistyped") == []
    assert installed_for(clone, "pytest") == [".[test]"]
    assert installed_for(clone, "ruff") == [".[dev]"]
    for command in ("rameau-skos", "pytest", "mypy", "lint-imports"):
        assert installed_for(clone, command) == []


@pytest.mark.parametrize("name", FILES[1:])
def test_a_changed_project_is_installed_again(clone, installed_for, name):
    installed_for(clone, "pytest")
    (clone / name).write_text("changed")
    assert installed_for(clone, "rameau-skos") == ["."]
    assert installed_for(clone, "pytest") == [".[test]"]


def test_a_moved_clone_gets_a_new_environment(clone, installed_for):
    installed_for(clone, "rameau-skos")
    assert installed_for(clone.rename(clone.with_name("é")), "rameau-skos") == ["environment", "."]


def test_windows_finds_the_source_in_a_folder_with_an_accent(clone, installed_for):
    clone = clone.rename(clone.with_name("Hélène"))
    pointer = clone / ".venv/Lib/site-packages/_editable_impl_rameau_skos.pth"
    pointer.parent.mkdir(parents=True)
    pointer.write_text(str(clone / "converter"), "utf-8")
    installed_for(clone, "rameau-skos")
    source = pointer.parent / pointer.read_text("cp1252").strip()
    assert source.resolve() == (clone / "converter").resolve()


def test_a_failed_installation_is_tried_again(clone, installed_for):
    installed_for(clone, "rameau-skos", pip_status=1)
    assert "." in installed_for(clone, "rameau-skos")
