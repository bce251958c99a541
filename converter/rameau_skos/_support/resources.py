"""Finds shapes/, vocab/ and data/, which a wheel carries inside the package."""

import csv
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parents[1]

SHAPES = _ROOT / "shapes"
VOCAB = _ROOT / "vocab"
SAMPLE = _ROOT / "data" / "sample.txt"


def code_list(name: str) -> list[dict[str, str]]:
    """Return the rows of a table in vocab/."""
    with (VOCAB / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
