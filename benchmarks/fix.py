"""`fix` beside Skosify on SKOS files, and beside `validate` on generated records (Linux).

python benchmarks/fix.py skosify FILE.ttl...
python benchmarks/fix.py records [COUNT]

Skosify is installed on first use, in an environment of its own under .venv.
"""

import compileall
import shutil
import subprocess
import sys
import venv
from collections.abc import Iterator
from pathlib import Path

import rameau_skos
from processes import OURS
from speed import FOLDER, HERE, OUT, records, side_by_side, validate

FIX = [*OURS, "fix", "--fail-on", "never", "--quiet"]
LANGUAGE = ["--default-language", "fr"]
# Ours, and Skosify's for the same repairs.
OPTIONS = {
    "by default": ([], []),
    "with every repair": (
        [*LANGUAGE, "--unsafe"],
        [*LANGUAGE, "--break-cycles", "--eliminate-redundancy"],
    ),
}


def skosify() -> Path:
    if found := shutil.which("skosify", path=Path(sys.executable).parent):
        return Path(found)
    environment = HERE.parent / ".venv/skosify"
    if not (environment / "bin/skosify").exists():
        venv.create(environment, with_pip=True)
        subprocess.run([environment / "bin/pip", "install", "--quiet", "skosify"], check=True)
    return environment / "bin/skosify"


def against_skosify(source: Path) -> Iterator[str]:
    outputs = OUT / "ours.ttl", OUT / "theirs.ttl"
    for name, (our_flags, their_flags) in OPTIONS.items():
        ours, theirs = side_by_side(
            [*FIX, source, *our_flags, "-o", outputs[0]],
            [skosify(), source, *their_flags, "-o", outputs[1]],
            rounds=3,
        )
        left = [len(rameau_skos.validate(output).findings) for output in outputs]
        yield (
            f"{source.name}, {name}: {ours}, {left[0]:,} findings left. "
            f"Skosify: {theirs}, {left[1]:,} left. {theirs / ours:.1f} times as fast"
        )
        if left[0] > left[1]:
            sys.exit("We leave more findings than Skosify.")


def against_validate(count: int) -> str:
    output = OUT / "fixed.xml"
    ours, theirs = side_by_side([*FIX, records(count), "-o", output], validate(count), rounds=1)
    if output.read_bytes() == records(count).read_bytes():
        sys.exit("Nothing was fixed.")
    return f"{count:,} records: {ours}. validate: {theirs}. {ours / theirs:.2f} times its time"


if __name__ == "__main__":
    compileall.compile_dir(Path(rameau_skos.__file__).parent, quiet=1)
    with FOLDER:
        if sys.argv[1:2] == ["records"]:
            print(against_validate(int(sys.argv[2]) if sys.argv[2:] else 65_000))
        elif sys.argv[1:2] == ["skosify"] and sys.argv[2:]:
            for path in sys.argv[2:]:
                for line in against_skosify(Path(path)):
                    print(line, flush=True)
        else:
            sys.exit(__doc__)
