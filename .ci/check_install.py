"""Install the package outside the checkout, from a wheel and from a git URL, and run it."""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# A report names its input, so that of `validate` is the same file for both.
COMMANDS = [
    ["convert", "--sample"],
    ["validate", str(ROOT / "data/sample.txt"), "--format", "html"],
    ["query", "--sample", "--named", "statistics", "--no-cache"],
    ["publish", "--sample", "--site", "--quiet", "-o", "release"],
]


def output_of(*command: str | Path, cwd: Path) -> bytes:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE).stdout


def check_types(folder: Path) -> None:
    """Type-check and run a user's program, which sees only the annotations of the wheel."""
    python = folder / "env/bin/python"
    program = shutil.copy(ROOT / "tests/api/typed_program.py", folder)
    mypy = [sys.executable, "-m", "mypy", "--strict", "--python-executable", python, program]
    subprocess.run(mypy, cwd=folder, check=True)
    output_of(python, program, cwd=folder)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The wheel is built from the source archive, which checks that archive too.
        output_of(sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT, cwd=folder)
        os.environ["RAMEAU_SKOS_CACHE"] = str(folder / "cache")
        venv.create(folder / "env", with_pip=True)
        pip = [folder / "env/bin/pip", "--quiet", "--disable-pip-version-check"]
        for package in (next(folder.glob("*.whl")), f"git+{ROOT.as_uri()}"):
            output_of(*pip, "install", package, cwd=folder)
            for command in COMMANDS:
                expected = output_of(sys.executable, "-m", "rameau_skos", *command, cwd=folder)
                if output_of(folder / "env/bin/rameau-skos", *command, cwd=folder) != expected:
                    sys.exit(f"Installed from {package}, {command} differs from the checkout.")
            if isinstance(package, Path):
                check_types(folder)
            output_of(*pip, "uninstall", "--yes", "rameau-skos", cwd=folder)
            print(f"Runs when installed from {package}")


if __name__ == "__main__":
    main()
