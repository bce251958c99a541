"""Run a command in the project's own environment, .venv, after installing what it needs.

    python3 bootstrap.py rameau-skos convert --sample    installs the program alone
    python3 bootstrap.py pytest                          adds what the tests need
    python3 bootstrap.py ruff check .                    adds all the development tools,
                                                         as mypy, lint-imports and python do

On Windows, write py in place of python3.
"""

import hashlib
import json
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
STAMP = ENVIRONMENT / "installed.json"
WINDOWS = os.name == "nt"

# What pip is asked to install. Each holds those before it.
PRODUCT, TESTS, TOOLS = ".", ".[test]", ".[dev]"
REQUIREMENTS = [PRODUCT, TESTS, TOOLS]
NEEDED_BY = {"pytest": TESTS, "ruff": TOOLS, "mypy": TOOLS, "lint-imports": TOOLS, "python": TOOLS}


def program(name: str) -> Path:
    if WINDOWS:
        return ENVIRONMENT / "Scripts" / f"{name}.exe"
    return ENVIRONMENT / "bin" / name


def project_checksum() -> str:
    """Hash the files that pip reads. The rest of the code is used where it stands."""
    names = ["pyproject.toml", "converter/rameau_skos/_support/version.py"]
    return hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in names)).hexdigest()


def last_installation() -> dict[str, str]:
    try:
        return dict(json.loads(STAMP.read_bytes()))
    except (OSError, ValueError):
        return {}


def make_source_path_relative() -> None:
    """Shorten the editable install's path, in which Python 3.11 on Windows misreads accents."""
    for file in ENVIRONMENT.glob("Lib/site-packages/*rameau_skos.pth"):
        file.write_bytes(b"../../../converter\n")


def set_up(requirement: str) -> None:
    last = last_installation()
    # An environment holds absolute paths: its own, and that of the Python that made it.
    is_sound = last.get("folder") == str(ROOT) and program("python").exists()
    if is_sound and last["checksum"] == project_checksum():
        installed = REQUIREMENTS[: REQUIREMENTS.index(last["requirement"]) + 1]
        if requirement in installed:
            return

    print(f'Installing "{requirement}" in {ENVIRONMENT}', file=sys.stderr)
    # Windows cannot replace the Python that is running, as it is once .venv is activated.
    if not is_sound and Path(sys.prefix).resolve() != ENVIRONMENT:
        venv.create(ENVIRONMENT, clear=bool(last), with_pip=True, symlinks=not WINDOWS)
    install = ["install", "--quiet", "--disable-pip-version-check", "--editable", requirement]
    # Standard output belongs to the command, which may be writing a dump there.
    if subprocess.call([program("python"), "-m", "pip", *install], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed: see pip's message above.")
    make_source_path_relative()
    stamp = {"folder": str(ROOT), "checksum": project_checksum(), "requirement": requirement}
    STAMP.write_text(json.dumps(stamp), "utf-8")


def run(path: Path, arguments: list[str]) -> int:
    if not WINDOWS:
        os.execv(path, [str(path), *arguments])
    # Ctrl-C reaches the command too, which must have the time to clean up.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    return subprocess.call([path, *arguments])


def main(command: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("rameau-skos needs Python 3.11 or later.")
    if not command or command[0].startswith("-"):
        sys.exit(__doc__)
    name, *arguments = command
    try:
        set_up(NEEDED_BY.get(name, PRODUCT))
    except KeyboardInterrupt:
        return 130
    if not program(name).exists():
        sys.exit(f"There is no {name} in {program(name).parent}.\n\n{__doc__}")
    return run(program(name), arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
