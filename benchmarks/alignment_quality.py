"""The precision and recall of `align` on the labelled headings of tests/alignment/labelled.tsv.

python benchmarks/alignment_quality.py CORPUS [tuning | "held out"]
"""

import csv
import io
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import rameau_skos
from rameau_skos._model.identifiers import frbnf

LABELLED = Path(__file__).parents[1] / "tests/alignment/labelled.tsv"


class Score(NamedTuple):
    headings: int
    right: Counter[str]  # by kind
    missed: Counter[str]
    wrong: list[str]

    @property
    def precision(self) -> float:
        return self.right.total() / (self.right.total() + len(self.wrong))

    def recall(self, *kinds: str) -> float:
        right, missed = (sum(each[kind] for kind in kinds) for each in (self.right, self.missed))
        return right / (right + missed)


def as_records(headings: list[str]) -> io.StringIO:
    lines = []
    for number, heading in enumerate(headings, 90_000_001):
        subfields = heading.replace(" -- ", "$x")
        lines += [f"001 {frbnf(str(number))}", f"215 ## $a{subfields}", ""]
    return io.StringIO("\n".join(lines))


def score(corpus: Path, part: str | None = None) -> Score:
    with LABELLED.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if part in (None, row["part"])]
    towns = corpus / "geonames/cities1000-extract.txt.gz"
    records = [corpus / "unimarc/idref-places.xml", corpus / "memento/records.txt"]
    # The real records come with their variants and notes, and the rest with a heading alone.
    bare = as_records([row["heading"] for row in rows if row["source"] != "record"])
    found = {}
    for is_record, source in ((True, records), (False, bare)):
        for match in rameau_skos.align(source, with_=towns).matches:
            found[is_record, match.label] = match
    result = Score(len(rows), Counter(), Counter(), [])
    for row in rows:
        match = found.get((row["source"] == "record", row["heading"]))
        if match and match.other_uri.split("/")[-2] == row["geonames"]:
            result.right[row["kind"]] += 1
            continue
        if match:
            result.wrong.append(f"{row['heading']}: {match.other_label}, {match.other_uri}")
        if row["geonames"]:
            result.missed[row["kind"]] += 1
    return result


if __name__ == "__main__":
    result = score(Path(sys.argv[1]), sys.argv[2] if sys.argv[2:] else None)
    for line in result.wrong:
        print(f"Wrong: {line}")
    print(f"{result.headings} headings. Right: {dict(result.right)}. Missed: {dict(result.missed)}")
    print(
        f"Precision {result.precision:.2%}. Recall on towns {result.recall('town'):.2%}, "
        f"and {result.recall('town', 'merged commune'):.2%} with the merged communes."
    )
