"""Other readers find in what `fix` and `link` write the input's fields, but for the listed changes.

An example is a file of many records, since a run costs far more than a record does. Set
RAMEAU_SKOS_EXAMPLES to try more files in each form.
"""

import csv
import html
import io
import os
import random
import re
import unicodedata
from collections import Counter

import pytest

import rameau_skos
from helpers import check, number, place, vocabulary
from rameau_skos._model.identifiers import frbnf
from written_forms import FORMS, line_of, record_of

EXAMPLES = int(os.environ.get("RAMEAU_SKOS_EXAMPLES", 1))
RECORDS = 12
DATE, STAMP = "2026-01-31T18:30", "005 20260131183000.0"
PLAIN = ["Ville", "Port & plage", "Bourg <ancien>", 'Dite "la Belle" ville', "Lac d'Annecy"]
FRENCH = ["Créée en été", "Château à Évreux", "Cœur de l’Isère", "Forêt d'Orléans", "Noël à Sète"]
FOREIGN = ["Łódź et Kraków", "Москва", "長崎の港", "Việt Nam", "Αθήνα 𐌰"]
TOWNS = ["Sète", "Évian", "Châtelet", "Vandœuvre", "Mans", "Havre", "Creusot", "Besançon"]
W = ("w", "....b.....")


def opening(rng, dialect, n, declares, is_authority):
    """Return a record's leader and its first rows."""
    status, is_unicode = rng.choice("nc"), rng.choice(declares) == "unicode"
    rows = [("001", frbnf(number(n)) if is_authority else f"book{number(n)}")]
    # The date is in other fields too, which must keep theirs.
    rows += rng.choice([[], [("005", "20190101120000.000")], [("005", "19830131")]])
    if dialect == "intermarc":
        fixed = "830131" + rng.choice(["110627", " " * 6]) if is_authority else "830131s 1983"
        leader = "0 am22000002  45  " if is_authority else "0 m 2200000   45a "
        return f"00000{status}{leader}", [
            *rows,
            ("008", fixed.ljust(61) + rng.choice(["200 ", "201 "])),
        ]
    if dialect == "marc21":
        leader = f"00000{status}am {'a' if is_unicode else ' '}2200000 i 4500"
        return leader, [*rows, ("008", "830131s1983    fr            000 0 fre d")]
    general = "19830131afrey{}    ba0" if is_authority else "19830131d1983    m  y0frey{}    ba"
    rows.append(("100", "  ", [("a", general.format("50  " if is_unicode else "0103"))]))
    return f"00000{status}{'x  c' if is_authority else 'am  '}2200000   450 ", rows


def words_for(rng, form, n):
    """Keep many records in ASCII. The last one shows the character set of those like it."""
    others = FRENCH if form.is_narrow else FRENCH + FOREIGN
    return FRENCH if n == RECORDS else rng.choice([PLAIN, PLAIN + others])


def faulty_authorities(rng, form, dialect):
    is_unimarc = dialect == "unimarc"

    def heading(name):
        return [("a", f"{name} (Isère)")] if is_unimarc else [W, ("a", name), ("g", "Isère")]

    def form_of(name):
        return [("a", name)] if is_unimarc else [W, ("a", name)]

    names = [f"{rng.choice(['', 'Le '])}{rng.choice(TOWNS)} {n}" for n in range(RECORDS + 1)]
    tags = ("215", "415", "300", "810") if is_unimarc else ("167", "467", "600", "610")
    for n in range(1, RECORDS + 1):
        leader, rows = opening(rng, dialect, n, form.declares, is_authority=True)
        words = words_for(rng, form, n)
        rows.append((tags[0], "  ", rng.choice([heading, form_of])(names[n])))
        for variant in rng.choices(words, k=rng.randrange(3)):
            rows += [(tags[1], "  ", form_of(f"{variant} {n}"))] * rng.choice([1, 2])
        if n > 1 and rng.random() < 0.5:
            target = rng.randrange(1, n)
            link = [("3", number(target)), *[("5", "g")] * is_unimarc, *form_of(names[target])]
            rows.append(("515" if is_unimarc else "502", "  ", link))
        rows.append(
            (tags[2], "  ", [("a", f"{rng.choice(words)}, village" + rng.choice(["", "."]))])
        )
        empty = [("d", "")] * (rng.random() < 0.2 and form is not FORMS["yaz"])
        rows.append((tags[3], "  ", [("a", rng.choice(words)), *empty]))
        yield record_of(leader, sorted(rows, key=lambda row: row[0]))


HEADINGS = ["Lyon", *FRENCH, *FOREIGN]


def faulty_books(rng, form, dialect):
    is_marc21 = dialect == "marc21"
    for n in range(1, RECORDS + 1):
        leader, rows = opening(rng, dialect, n, form.declares, is_authority=False)
        words = words_for(rng, form, n)
        title = [("a", ", ".join(rng.choices(words, k=3)))]
        rows.append(("200" if dialect == "unimarc" else "245", "1 ", title))
        for _ in range(rng.randrange(4) or n == 1):
            rank = rng.randrange(len(HEADINGS) + 2)
            subject = [("a", f"Variante {rank}"), *[("x", rng.choice(words))] * rng.randrange(2)]
            system = [("2", "ram" if is_marc21 else "rameau")] * (dialect != "intermarc")
            rows.append(
                ("651", " 7", subject + system) if is_marc21 else ("607", "  ", subject + system)
            )
        rows.append(("900", "  ", [("a", rng.choice(words))]))
        yield record_of(leader, rows)


def compact(line):
    """Drop the blanks that a list of changes puts around values, and MARC-8's references."""
    return unicodedata.normalize("NFC", html.unescape(re.sub(r" ?\$(.) ?", r"$\1", line))).rstrip()


def dated(line, record):
    """An INTERMARC authority also has the date in its 008."""
    return re.sub("(?<=^008 830131).{6}", "260131", line) if "167" in record else line


def assert_only_listed_changes(form, source, output, changes, is_dated):
    """`changes` has for the rank of each changed record its fields, before and after."""
    records, written = form.read(source), form.read(output)
    assert len(written) == len(records) == RECORDS
    for rank, (old, new) in enumerate(zip(records, written, strict=True), 1):
        gone = [compact(before) for before, _ in changes.get(rank, ()) if before]
        come = [compact(after) for _, after in changes.get(rank, ()) if after]
        expected, status = [*map(line_of, old.fields), *come], old.leader[5]
        if is_dated and rank in changes:
            expected, gone = ([dated(line, old) for line in lines] for lines in (expected, gone))
            expected, status = [STAMP, *(line for line in expected if line[:3] != "005")], "c"
        assert Counter([*map(line_of, new.fields), *gone]) == Counter(expected)
        assert new.leader[5:10] == status + old.leader[6:10]
        tags = [field.tag for field in new.fields if field.control_field]
        assert tags == sorted(tags)

    def between_numbers(data):
        return re.split(b"|".join(each["001"].data.encode(form.wide) for each in records), data)

    # Each piece has the end of one record, and the start of the next.
    pieces = zip(between_numbers(source), between_numbers(output), strict=True)
    for rank, (before, after) in enumerate(pieces):
        assert before == after or {rank, rank + 1} & changes.keys()


def tally(report):
    return Counter((finding.number, finding.rule) for finding in report.findings)


def fixed(source, **options):
    output = io.BytesIO()
    return rameau_skos.fix(io.BytesIO(source), output=output, **options), output.getvalue()


@pytest.mark.parametrize("seed", range(EXAMPLES))
@pytest.mark.parametrize("name", FORMS)
def test_fix_makes_the_listed_changes_and_no_other_adds_no_finding_and_is_done_at_once(name, seed):
    rng, form = random.Random(f"{name} {seed}"), FORMS[name]
    dialect = rng.choice(["intermarc", "unimarc"])
    options = {"unsafe": rng.random() < 0.5, "set_date": rng.choice([None, DATE])}
    source = form.write(list(faulty_authorities(rng, form, dialect)))
    result, output = fixed(source, **options)
    changes = {}
    for change in result.changes:
        changes.setdefault(change.record, []).append((change.before, change.after))
    assert changes
    assert not [note for note in result.notes if "cannot be written" in note]
    assert_only_listed_changes(form, source, output, changes, options["set_date"])

    again, same = fixed(output, **options)
    assert (again.changes, same, again.report.summary.damaged) == ((), output, ())
    assert tally(again.report) == tally(result.report)
    assert not tally(again.report) - tally(check(source))
    assert "safe" not in {finding.fix for finding in again.report.findings}


@pytest.fixture(scope="module")
def places():
    records = (place(n + 100, name, f"467 $a Variante {n}") for n, name in enumerate(HEADINGS))
    with vocabulary("".join(records)) as loaded:
        yield loaded


@pytest.mark.parametrize("seed", range(EXAMPLES))
@pytest.mark.parametrize("dialect", ["intermarc", "unimarc", "marc21"])
@pytest.mark.parametrize("name", FORMS)
def test_link_makes_the_listed_changes_and_no_other(name, dialect, seed, places, tmp_path):
    rng, form = random.Random(f"{name} {dialect} {seed}"), FORMS[name]
    date, path = rng.choice([None, DATE]), tmp_path / "corrected"
    source = form.write(list(faulty_books(rng, form, dialect)))
    rameau_skos.link(io.BytesIO(source), authorities=places, write_marc=path, set_date=date)
    with (tmp_path / "corrected.changes.csv").open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file, delimiter=";")
    changes, foreign = {}, set()
    for _, rank, _, before, after, is_written in rows:
        foreign |= {rank} if any(name in after for name in FOREIGN) else set()
        if is_written == "yes":
            changes.setdefault(int(rank), []).append((before, after))
    assert rows
    # Only a character that the form lacks keeps a correction from being written.
    assert {row[1] for row in rows if row[-1] == "no"} <= (foreign if form.is_narrow else set())
    assert_only_listed_changes(form, source, path.read_bytes(), changes, date)
