"""Run a command in the project's own environment, which is set up on first use.

python3 bootstrap.py rameau-skos convert --sample
python3 bootstrap.py pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
STAMP = ENVIRONMENT / "installed-from"


def set_up() -> None:
    wanted = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    if STAMP.exists() and STAMP.read_bytes() == wanted:
        return
    print(f"Installing rameau-skos in {ENVIRONMENT}", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = ["install", "--quiet", "--disable-pip-version-check", "--editable", ".[dev]"]
    # Standard output belongs to the command, which may be writing a dump there.
    if subprocess.call([PROGRAMS / "python", "-m", "pip", *install], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed: see pip's message above.")
    STAMP.write_bytes(wanted)


def main(command: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("rameau-skos needs Python 3.11 or later.")
    if not command:
        sys.exit(__doc__)
    set_up()
    try:
        return subprocess.call([PROGRAMS / command[0], *command[1:]])
    except FileNotFoundError:
        sys.exit(f"There is no {command[0]} in {PROGRAMS}.")
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
