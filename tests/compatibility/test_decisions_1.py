"""The tables in decisions-1/ were written by release 0.2.0, with a librarian's own column."""

import csv
import shutil
from pathlib import Path

import pytest

import rameau_skos
from helpers import uri


@pytest.mark.parametrize(("table", "own"), [("en.csv", "record (2)"), ("fr.csv", "notice (2)")])
def test_a_table_keeps_its_choices_and_its_own_column(run, tmp_path, table, own):
    shutil.copytree(Path(__file__).with_name("decisions-1"), tmp_path, dirs_exist_ok=True)
    # Format 1, then format 2 as a workbook and as CSV.
    for read, written in ((table, "new.xlsx"), ("new.xlsx", "new.csv"), ("new.csv", "new.csv")):
        links = rameau_skos.link(
            "books.txt",
            authorities="places.txt",
            output="links.nt",
            decisions=read,
            write_decisions=written,
            lang=table[:2],
        )
        assert (links.linked_by["ByDecision"], links.report.checked["unlinked"]) == (4, 1)
        assert Path("links.nt").read_text("utf-8").count(f"/terms/subject> <{uri(2)}>") == 2
    with Path("new.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file, delimiter=";"))[own] == "voir 1"
