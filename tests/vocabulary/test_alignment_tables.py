"""SSSOM as its specification has it, and tables of matches as people save them."""

import gzip
import json
import zipfile
from pathlib import Path

import pytest
from rdflib import DCTERMS, SKOS

import rameau_skos
from helpers import place, texts, uri
from workbooks import needs_libreoffice, saved_by_libreoffice, workbook

Q = "http://www.wikidata.org/entity/Q"
CC_BY = "https://creativecommons.org/licenses/by/4.0/"
A, B = "90000001", "90000002"
BOTH = {(A, "1"), (B, "2")}
TRIPLE = "subject_id\tpredicate_id\tobject_id"
EXACT = "skos:exactMatch"
YAML = f"curie_map:\n  atlas: https://example.org/atlas/\nlicense: {CC_BY}\n"


@pytest.fixture(autouse=True)
def _records(run):
    Path("in.txt").write_text(place(1, "Mayenne") + place(2, "Laval"), "utf-8")


def saved(text, name="m.tsv"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, "utf-8")
    return name


def merged(*names, source="in.txt"):
    """Return the exact matches, as numbers of records and of items, and the notes."""
    with rameau_skos.convert(source, alignments=names) as places:
        numbers = {uri(1): A, uri(2): B}
        found = places.graph().subject_objects(SKOS.exactMatch)
        notes = [str(notice) for notice in places.summary.notices]
    return {(numbers.get(ours), str(item).removeprefix(Q)) for ours, item in found}, notes


@pytest.mark.parametrize(
    ("columns", "row", "words"),
    [
        ("predicate_modifier", f"{B}\t{EXACT}\twd:Q2\tNot", "have been rejected"),
        ("reviewer_agreement", f"{B}\t{EXACT}\twd:Q2\t-1.0", "have been rejected"),
        ("Reviewer agreement", f"{B}\t{EXACT}\twd:Q2\t-0,1", "have been rejected"),
        ("reviewer_agreement", f"{B}\t{EXACT}\twd:Q2\t0", "the reviewer is unsure"),
        ("confidence", f"{B}\t{EXACT}\twd:Q2\t0.0", "whose confidence is 0"),
        ("predicate_modifier\treviewer_agreement", f"{B}\t{EXACT}\twd:Q2\tNot\t-1", "whose Not"),
        ("comment", f"{B}\trdfs:seeAlso\twd:Q2", "no SKOS match. The first: rdfs:seeAlso"),
        ("comment", f"{B}\tskos:related\twd:Q2", "no SKOS match"),
        ("comment", "x:1\toboInOwl:hasDbXref\ty:2", "no SKOS match"),
        ("subject_label\tsubject_type", f"\t{EXACT}\t{B}\tLaval\trdfs literal", "first: Laval"),
        ("object_type", f"{B}\t{EXACT}\twd:Q2\trdfs literal", "map a literal"),
        ("comment", f"{B}\t{EXACT}\tsssom:NoTermFound", f"give no match. The first: {B}"),
        ("comment", f"sssom:NoTermFound\t{EXACT}\t{B}", f"give no match. The first: {B}"),
        ("comment", f"#{B}\t{EXACT}\twd:Q2", "start with #"),
    ],
)
def test_rows_that_are_not_merged_are_counted_by_their_reason(columns, row, words):
    text = f"#license: {CC_BY}\n{TRIPLE}\t{columns}\n{A}\t{EXACT}\twd:Q1\n{row}\n{row}\n"
    matches, (count, left_out) = merged(saved(text))
    assert (matches, count) == ({(A, "1")}, "m.tsv: 1 match merged")
    assert left_out.startswith("m.tsv:4: 2 ")
    assert words in left_out


def test_the_command_shows_each_reason_for_each_file(run):
    rows = f"{A}\t{EXACT}\twd:Q1\t0\n{A}\trdfs:seeAlso\twd:Q2\n{A}\t{EXACT}\tsssom:NoTermFound\n"
    first, second = (saved(f"{TRIPLE}\tconfidence\n{rows}", name) for name in ("m.tsv", "n.tsv"))
    result = run("convert", "in.txt", "--alignments", first, "--alignments", second)
    assert result.exit_code == 0
    assert all(
        f"{name}:{line}: 1 " in result.stderr for name in (first, second) for line in (2, 3, 4)
    )


@pytest.mark.parametrize("verdict", ["Not\t", "\t-1"])
def test_a_rejection_cancels_the_match_in_any_file_and_in_the_input(run, verdict):
    header = f"{TRIPLE}\tpredicate_modifier\treviewer_agreement\n"
    saved(f"{header}wd:Q1\t{EXACT}\t{uri(1)}\t{verdict}\n")
    matches, notes = merged(saved(f"{A},Q1\n{B},Q2\n", "a.csv"), "m.tsv")
    assert matches == {(B, "2")}
    assert f"a.csv:1: 1 match left out, which has been rejected: {uri(1)}" in notes
    run("convert", "in.txt", "--alignments", "a.csv", "-o", "earlier.ttl")
    assert merged("m.tsv", source="earlier.ttl")[0] == {(B, "2")}


@pytest.mark.parametrize("verdict", ["Not\t-1", "\t0"])
def test_a_doubt_cancels_nothing(verdict):
    saved(f"{TRIPLE}\tpredicate_modifier\treviewer_agreement\n{A}\t{EXACT}\twd:Q1\t{verdict}\n")
    assert merged(saved(f"{A},Q1\n{B},Q2\n", "a.csv"), "m.tsv")[0] == BOTH


@pytest.mark.parametrize(
    ("agreement", "chosen"), [("1", {(A, "1")}), ("-1", {(A, "2")}), ("0", set()), ("", set())]
)
def test_a_reviewer_can_choose_among_candidates(agreement, chosen):
    rows = f"{A}\t{EXACT}\twd:Q1\t0.25\t{agreement}\n{A}\t{EXACT}\twd:Q2\t0.25\n"
    assert merged(saved(f"{TRIPLE}\tconfidence\treviewer_agreement\n{rows}"))[0] == chosen


def test_the_type_of_a_set_is_that_of_its_rows_unless_they_have_their_own():
    opening = "#subject_type: rdfs literal\n"
    _, notes = merged(saved(f"{opening}subject_label\tpredicate_id\tobject_id\nx\t{EXACT}\t{A}\n"))
    assert notes[1] == "m.tsv:3: 1 row left out, which maps a literal and not a concept: x"
    rows = f"{A}\t{EXACT}\twd:Q1\tskos concept\n{B}\t{EXACT}\twd:Q2\n"
    assert merged(saved(f"{opening}{TRIPLE}\tsubject_type\n{rows}"))[0] == BOTH


def test_quoted_cells_several_values_and_a_long_block_of_metadata():
    prefixes = "".join(f"#   p{n}: https://example.org/{n}/\n" for n in range(200))
    authors = "|".join(f"wd:Q{n}" for n in range(20))
    text = (
        f'# curie_map:\n{prefixes}#   q: "{Q}"\n'
        f"# comment: >-\n#   {A},Q9\n# creator_id: [q:5, q:6]\n"
        f"{TRIPLE}\tauthor_id\tcomment\n"
        f'"{A}"\t{EXACT}\tq:1\t{authors}\t"a ""tab""\there,\n# and a line"\n'
        f"{B}\towl:sameAs\tq:2\n"
    )
    assert merged(saved(text)) == (BOTH, ["m.tsv: 2 matches merged"])


@pytest.mark.parametrize(
    ("table", "metadata", "given"),
    [
        ("m.sssom.tsv", "m.sssom.yml", ["m.sssom.tsv"]),
        ("m.tsv", "m.sssom.yml", ["m.tsv"]),
        ("m.2024.tsv", "m.2024.yaml", ["m.2024.tsv"]),
        ("m.sssom.tsv", "m.sssom.yml", ["m.sssom.yml", "m.sssom.tsv"]),
        ("sets/m.sssom.tsv", "sets/m.sssom.yml", ["sets"]),
        ("m.sssom.tsv", "m.sssom.yml", ["m.sssom.tsv.gz"]),
        ("m.sssom.tsv", "m.sssom.yml", ["both.zip"]),
    ],
)
def test_metadata_beside_the_table(table, metadata, given):
    saved(f"{TRIPLE}\n{A}\t{EXACT}\tatlas:mayenne\n", table)
    Path("m.sssom.tsv.gz").write_bytes(gzip.compress(Path(table).read_bytes()))
    with zipfile.ZipFile("both.zip", "w") as archive:
        archive.write(saved(YAML, metadata))
        archive.write(table)
    with rameau_skos.convert("in.txt", alignments=given) as places:
        graph = places.graph()
    assert texts(graph, uri(1), SKOS.exactMatch) == ["https://example.org/atlas/mayenne"]
    assert texts(graph, None, DCTERMS.source / DCTERMS.license) == [CC_BY]


@pytest.mark.parametrize("given", ["sets/m.sssom.tsv", "sets"])
def test_the_metadata_is_an_input(run, given):
    saved(f"{TRIPLE}\n{A}\t{EXACT}\tatlas:1\n", "sets/m.sssom.tsv")
    for host in ("example.org", "example.net"):
        text = YAML.replace("example.org", host)
        metadata = saved(text, "sets/m.sssom.yml")
        with rameau_skos.load("in.txt", alignments=given) as places:
            assert [match.uri for match in places[A].matches] == [f"https://{host}/atlas/1"]
    for command in ("convert --to turtle -o", "convert --summary"):
        result = run(*command.split(), metadata, "in.txt", "--alignments", given)
        assert "would be lost" in result.stderr
    assert Path(metadata).read_text("utf-8") == text


def test_a_table_with_its_own_prefixes_takes_nothing_from_a_file_of_its_name():
    saved("a: [", "m.yml")
    assert merged(saved(f"#curie_map:\n#  q: {Q}\n{TRIPLE}\n{A}\t{EXACT}\tq:1\n"))[0] == {(A, "1")}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (f"number,item,label\n{A},Q1,Mayenne\n{B},Q2,Laval\n", "1 and 2. Not read: label"),
        (
            f"Mayenne;{A};2024-01-01;Q1\nLaval, la ville;{B};2024-01-02;Q2\n",
            "2 and 4. Not read: 1, 3",
        ),
        (f"1,{A},Q1\n2,{B},Q2\n", "2 and 3. Not read: 1"),
        (f"{A},Q1\n{B},Q2,à revoir\n", "Not read: 3"),
        (f"{A},Q1,geonames:1\n{B},Q2,geonames:2\n", "Not read: 3"),
        (f'?a\t?b\t?c\n<{uri(1)}>\t<{Q}1>\t"a"@fr\n<{uri(2)}>\t<{Q}2>\t"b"@fr\n', "Not read: ?c"),
        (f"9000O001,Q 1\n{A},Q1\n{B},Q2\n", "m.tsv:1: 1 match left out, which names no concept"),
        (f"9000 0001,Q 9\n{A},Q1\n{B},Q2\n", "m.tsv:1: 1 match left out, which names no concept"),
        (f"{A},Q1\n9000 0001,Q9\n{B},Q2\n", "m.tsv:2: 1 match left out, which names no concept"),
        (f"a,b\nMayenne,Q3\n{A},Q1\n{B},Q2\n", "m.tsv:2: 1 match left out, which names no concept"),
        (f"90000003,\n{A},Q1\n{B},Q2\n", "m.tsv:1: 1 row left out, which gives no match"),
        ("90000003,\n" * 60 + f"{A},Q1\n{B},Q2\n", "m.tsv:1: 60 rows left out, which give no"),
        (f"{A},Q1\n{A},\n{B},{Q}\n{B},Q2\n", "m.tsv:2: 2 rows left out, which give no match"),
        (f"{A},Q1\n#N/A,Q3\n{B},Q2\n", "m.tsv:2: 1 row left out, which starts with #"),
        (f"a,b,predicate_modifier\n{A},Q1\n{B},Q2\n{B},Q3,Not\n", "m.tsv:4: 1 match left out"),
        (f"Export du;12/03/2024\n\n;BnF;Wikidata\n;{A};Q1\n;;\n;'{B};Q2\n", "2 matches merged"),
        ("90 000 001;Q1\n90000002.0;Q2\n", "2 matches merged"),
        (f"{A};Q1;Mayenne, 53, 20240101, 1\n{B};Q2;Laval\n", "Not read: 3"),
        (f"sep=;\n# Mes lieux, 2024\n{A};Q1\n{B};Q2\n", "2 matches merged"),
    ],
)
def test_two_columns_among_others_and_with_slips(text, note):
    matches, notes = merged(saved(text))
    assert matches == BOTH
    assert note in notes[-1]


def test_local_numbers_are_found_beside_a_label():
    concept = f'<{uri(1)}> a <{SKOS.Concept}> ; <{DCTERMS.identifier}> "501" .'
    table = saved("Mayenne,501,Q1\n")
    assert merged(table, source=saved(concept, "in.ttl"))[0] == {(A, "1")}


def test_a_workbook_is_read_from_the_one_sheet_that_holds_matches():
    rows = ["Mes lieux"], [], ["BnF", "Wikidata"], [int(A), "Q1"], [float(B), Q + "2"]
    Path("sets").mkdir()
    workbook("sets/m.xlsx", *rows, Notes=[["Source", "https://example.org/"], [2024, 12]])
    assert merged("sets/m.xlsx")[0] == merged("sets")[0] == BOTH
    workbook("m.xlsx", *rows, Rejets=[TRIPLE.split(), [A, EXACT, "wd:Q3"]])
    with pytest.raises(rameau_skos.InputError, match=r'"Lieux", "Rejets"\. Save each sheet'):
        merged("m.xlsx")


SHEET = (
    ["#curie_map:"],
    [f"#  q: {Q}"],
    [*TRIPLE.split(), "confidence"],
    [int(A), EXACT, "q:1", 0.9],
    [B, EXACT, "q:2", 0],
)


def test_sssom_in_a_workbook():
    assert merged(workbook("m.xlsx", *SHEET))[0] == {(A, "1")}


@needs_libreoffice
@pytest.mark.parametrize("extension", ["ods", "xls"])
def test_sssom_as_libreoffice_saves_it(extension):
    path = saved_by_libreoffice(workbook(Path("m.xlsx"), *SHEET), extension)
    assert merged(path)[0] == {(A, "1")}


AXIOM = (
    f"[] <http://www.w3.org/2002/07/owl#annotatedSource> <{uri(1)}> ; "
    "<https://w3id.org/sssom/confidence> 0 ."
)
MAPPINGS = {"mappings": [{"subject_id": A, "predicate_id": EXACT, "object_id": "wd:Q1"}]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (AXIOM, "is SSSOM as RDF, which is not read. Give the same set as a table"),
        (f"<{uri(1)}> <{SKOS.exactMatch}> <{Q}1> . {AXIOM}", "is SSSOM as RDF"),
        (json.dumps(MAPPINGS, indent=1), "is SSSOM as JSON"),
        (json.dumps({"@context": "context.jsonld", **MAPPINGS}), "is SSSOM as JSON"),
        (json.dumps([{"number": A, "item": "Q1"}]), "is JSON, which is not read"),
        (f"{TRIPLE}\tconfidence\n{A}\t{EXACT}\twd:Q1\tnan\n", 'm.tsv:2: confidence is "nan"'),
        (f"{TRIPLE}\treviewer_agreement\n{A}\t{EXACT}\twd:Q1\t3\n", "a number from -1 to 1"),
        (f"{TRIPLE}\tpredicate_modifer\n", "meant as predicate_modifier?"),
        (f"{TRIPLE}\tconfidence\tconfidence\n", "two columns are named confidence"),
        (f"{TRIPLE}\n{A}\t{EXACT}\twd:Q1\tNot\n", "m.tsv:2: it has more cells"),
        (f"{TRIPLE}\n{A}\t{EXACT}\t\n", "m.tsv:2: object_id is missing"),
        (f"{TRIPLE}\n{A}\t{EXACT}\tgeonames:1/|geonames:2/\n", "holds several identifiers"),
        (f"#curie_map:\n#  skos: {Q}\n{TRIPLE}\n{A}\t{EXACT}\twd:Q1\n", '"skos" can only stand'),
        (f"x:1\t{EXACT}\twd:Q2\n{TRIPLE}\n", f'm.tsv:1: "{EXACT}" is only read under the header'),
        (f"{A},Q1,closeMatch\n", '"closeMatch" is only read under the header'),
        (f"{A},Q1\n{B},Q2,Not\n", 'm.tsv:2: "Not" is only read under the header'),
        (f"{A},Q1\n{B},http://dbpedia.org/resource/Laval,_Mayenne\n", "must be in double quotes"),
        (f"{A} Q1\n{B},Q2\n", "m.tsv:1: its cells are not separated"),
        (f"https://example.org/source,{A},Q1\n", "it is not clear which two columns"),
        (f"{TRIPLE}\n{A}\tskos:exactmatch\twd:Q1\n", '"skos:exactmatch" is not a SKOS match'),
        ("1,501,Q1\n2,502,Q2\n", "it is not clear which two columns"),
    ],
)
def test_what_could_be_misread_is_refused(text, words):
    with pytest.raises(rameau_skos.InputError) as caught:
        merged(saved(text))
    assert words in str(caught.value)


def test_metadata_with_no_table_is_refused():
    with pytest.raises(rameau_skos.InputError, match="Give that table"):
        merged(saved(YAML, "m.sssom.yml"))


@pytest.mark.parametrize(
    ("confidence", "expected"), [("0", {(B, "2")}), ("'0.0'", {(B, "2")}), ("0.05", BOTH)]
)
def test_a_set_of_no_confidence_keeps_only_the_rows_that_have_their_own(confidence, expected):
    rows = f"{A}\t{EXACT}\twd:Q1\n{B}\t{EXACT}\twd:Q2\t0.9\n"
    name = saved(f"#mapping_set_confidence: {confidence}\n{TRIPLE}\tconfidence\n{rows}")
    found, notes = merged(name)
    assert found == expected
    assert ("whose confidence is 0" in notes[-1]) == (expected != BOTH)


@pytest.mark.parametrize("line", ["wd:https://example.org/", "- wd: https://example.org/"])
def test_a_mistyped_curie_map_does_not_give_way_to_the_usual_prefixes(line):
    with pytest.raises(rameau_skos.InputError, match="each line of its curie_map"):
        merged(saved(f"#curie_map:\n#  {line}\n{TRIPLE}\n{A}\t{EXACT}\twd:Q1\n"))


@pytest.mark.parametrize("target", ["wd:", "wd:Q9O", "geonames:abc", "https://sws.geonames.org/"])
def test_a_registers_address_with_no_number_is_no_match(target):
    found, notes = merged(saved(f"{TRIPLE}\n{A}\t{EXACT}\twd:Q1\n{B}\t{EXACT}\t{target}\n"))
    assert found == {(A, "1")}
    assert "m.tsv:3: 1 row left out, which gives no match" in notes[-1]


def test_a_number_that_is_written_as_a_formula_to_keep_its_zeros_is_read():
    assert merged(saved(f'n;item\n="{A}";Q1\n="{B}";Q2\n', "m.csv"))[0] == BOTH


def test_a_workbook_in_an_archive_is_named_as_one():
    with rameau_skos.convert("in.txt", output="m.xlsx"):
        Path("m.xlsx.gz").write_bytes(gzip.compress(Path("m.xlsx").read_bytes()))
    with zipfile.ZipFile("m.zip", "w") as archive:
        archive.write("m.xlsx")
    for name, shown in (("m.xlsx.gz", "m.xlsx.gz"), ("m.zip", "m.zip/m.xlsx")):
        with pytest.raises(rameau_skos.InputError, match=f"^{shown}: it is a workbook, which"):
            merged(name)
