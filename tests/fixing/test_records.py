import codecs
import io
import re
import shutil
import subprocess
import unicodedata
from collections import Counter

import pymarc
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import helpers
import rameau_skos
from helpers import W, check, link, number, place, to_pymarc, unimarc
from rameau_skos._marc.carriers import iso5426, marc8
from rameau_skos._validation.remedies.records import REMEDIES
from rule_cases import CASES, domains, having, one, variants


def fixed(source, **options):
    output = io.BytesIO()
    data = source.encode() if isinstance(source, str) else source
    return rameau_skos.fix(io.BytesIO(data), output=output, **options), output.getvalue()


def tally(report):
    return Counter((finding.number, finding.rule) for finding in report.findings)


def changes(source, **options):
    return [(each.before, each.after) for each in fixed(source, **options)[0].changes]


CARRIERS = {
    "utf-8": helpers.as_iso2709,
    "iso5426": lambda records: helpers.as_iso2709(records, iso5426.encode),
    "marc8": lambda records: helpers.as_iso2709(records, marc8.encode),
    "xml": helpers.as_xml,
    "turbomarc": helpers.as_turbomarc,
    "pmb": helpers.as_pmb,
    "json": helpers.as_json,
    "catmandu": helpers.as_catmandu,
    "marcmaker": helpers.as_marcmaker,
    "yaz": helpers.as_yaz_lines,
    "aleph": helpers.as_aleph,
    "text": None,
}
HEADINGS = [
    "Le Châtelet $g Isère",
    "Médée $o Château de $g Grande-Bretagne",
    "Célé $g France $g Cours d'eau",
    "Sénéré $g Isere",
]
FAULTS = [
    variants("Zélé", "Été", "Zélé"),
    ["467 $w...b.ger.$a Bérée"],
    ["600 $a Créée en été."],
    ["610 $a BnF Service géographique", "610 $a $a Géo"],
    domains(912, 720, 912),
]


@st.composite
def faulty_records(draw):
    """With no finding that a fix would reveal, so that each can be made."""
    text = ""
    for n, heading in enumerate(HEADINGS, 1):
        fields = [field for fault in FAULTS if draw(st.booleans()) for field in fault]
        if n > 1:
            target = draw(st.integers(1, n - 1))
            tag = draw(st.sampled_from(["502", "301"]))
            named = HEADINGS[target - 1]
            right, stale = link(tag, target, named), link(tag, target, named.partition(" $g")[0])
            fields += draw(
                st.sampled_from([[right], [right] * 2, [stale], [f"{tag} {W}$a {named}"]])
            )
        codes = "210" if "$o" in heading else draw(st.sampled_from(["200", "201"]))
        text += place(
            n, heading, *sorted(fields, key=lambda f: f[:3]), fixed=f"830131110627 {codes}"
        )
    return text


@pytest.mark.parametrize("carrier", CARRIERS)
@settings(max_examples=5, phases=[Phase.generate])
@given(text=faulty_records(), unsafe=st.booleans())
def test_a_fix_removes_its_finding_adds_none_and_is_made_once(carrier, text, unsafe):
    write = CARRIERS[carrier]
    source = write(to_pymarc(text)) if write else text.encode()
    result, output = fixed(source, unsafe=unsafe)
    after = check(output)
    assert not after.summary.damaged
    assert tally(after) == tally(result.report)
    assert not tally(after) - tally(check(source))
    assert not [f for f in after.findings if f.fix == "safe" or (unsafe and f.fix)]
    again, same = fixed(output, unsafe=unsafe)
    assert (again.changes, same) == ((), output)


@pytest.mark.parametrize("later", [[], ["600 $a Ville"]])
@pytest.mark.parametrize("carrier", ["yaz", "marcmaker", "aleph"])
def test_final_blanks_stay_on_their_line_when_a_field_is_added(carrier, later):
    def printed(*fields):
        text = place(1, "Le Châtelet $g Isère", *fields, *later)
        return CARRIERS[carrier](to_pymarc(text)).replace("Isère".encode(), "Isère ".encode(), 1)

    output = fixed(printed(), select="inverted-variant-missing")[1]
    assert output == printed(*variants("Châtelet $o Le $g Isère"))


MORE_CASES = {
    "broader-redundant": having(link("502", 2, "B"), link("502", 3, "C"))
    + place(2, "B", link("302", 1, "Nom"), link("502", 3, "C"))
    + place(3, "C", link("302", 1, "Nom"), link("302", 2, "B")),
    "related-in-hierarchy": having(link("301", 2, "B"), link("502", 2, "B"))
    + place(2, "B", link("301", 1, "Nom"), link("302", 1, "Nom")),
    "link-to-deprecated": unimarc(1, "Nom", f"515 ## $3{number(2)}$5g$aB")
    + unimarc(2, "B", "000 00000dx  c2200000   450 ", f"835 ## $9{number(3)}")
    + unimarc(3, "C"),
    "link-duplicate": having(link("502", 2, "B"), link("502", 2, "B")),
}
# For each rule, a text that marks each case which has no remedy and is left to the cataloguer.
LEFT_ALONE = {
    "link-to-deprecated": [link("502", 2, "B")],  # with no successor
    "link-duplicate": [link("502", 2, "C")],  # the number may be the wrong one
    "display-punctuation": ["Sassenage(", "Isère -- Musée", "France ; cours", "Cher), Château"],
    "variant-location-differs": ["Lvov"],
    "town-variant-missing": ["$x Panthéon"],
}


@pytest.mark.parametrize("rule", REMEDIES)
def test_each_remedy_clears_every_case_of_its_rule_but_those_left_alone(rule):
    cases = [case for case in CASES[rule][0] if "@prefix" not in case]
    cases += [MORE_CASES[rule]] if rule in MORE_CASES else []
    marks = LEFT_ALONE.get(rule, [])
    left = [case for case in cases if any(mark in case for mark in marks)]
    assert len(marks) == len(left) < len(cases)
    for case in cases:
        result, output = fixed(case, select=rule, unsafe=True)
        remaining = [finding.fix for finding in check(output, select=rule).findings]
        if case in left:
            assert (output.decode(), remaining) == (case, [None])
        else:
            assert rule in {change.rule for change in result.changes}, case
            assert remaining == [], case


def test_a_number_in_doubt_is_not_trusted():
    wrong = having(link("502", 2, "Cantal")) + place(2, "Berry") + place(3, "Cantal")
    assert changes(wrong, unsafe=True) == []
    unlike = having(link("502", 2, "Cantal")) + place(2, "Berry")
    assert changes(unlike) == []
    assert len(changes(unlike, unsafe=True)) == 2
    answered = having(link("502", 2, "Cantal")) + place(2, "Berry", link("302", 1, "Nom"))
    assert changes(answered) == [(link("502 ##", 2, "Cantal"), link("502 ##", 2, "Berry"))]


@pytest.mark.parametrize(
    ("copied", "heading", "safety"),
    [
        ("Haute-Savoie", "Haute-Saône", "unsafe"),
        ("Saint-Martin $g Gers", "Saint-Martin $g Var", "unsafe"),
        ("Loire $g France", "Loire $o Vallée de la $g France", "unsafe"),
        ("Saint Etienne", "Saint-Étienne $g Loire", "safe"),
        ("Viaduc de Garabit $g Cantal", "Garabit $o Viaduc de $g Cantal", "safe"),
        ("Austin $g Texas", "Austin $g Tex.", "safe"),
    ],
)
def test_a_like_name_can_be_another_place(copied, heading, safety):
    report = check(having(link("502", 2, copied)) + place(2, heading), select="links")
    found = {finding.rule: finding.fix for finding in report.findings}
    assert found["link-heading-stale"] == found["link-not-reciprocal"] == safety


@pytest.mark.parametrize(
    ("field", "rule", "safety"),
    [
        ("610 $a Larousse $a $a Robert", "empty-subfield", "safe"),
        ("610 $a Larousse $a $u http://example.org $d 2020-01-01", "empty-subfield", "unsafe"),
        ("620 #1 $a $v LCSH", "empty-subfield", None),
        (link("502", 2, ""), "empty-subfield", None),
        ("600 $a Voir le Dict. topogr.", "note-final-stop", "unsafe"),
        ("600 $a Ville. Port.", "note-final-stop", "safe"),
    ],
)
def test_a_removal_that_can_change_the_meaning_is_not_safe(field, rule, safety):
    assert [finding.fix for finding in check(having(field), select=rule).findings] == [safety]


def test_changed_only_does_not_replace_the_input(tmp_path):
    path, text = tmp_path / "a.txt", having("600 $a Ville.") + place(2, "Intact")
    path.write_text(text, "utf-8")
    with pytest.raises(rameau_skos.UsageError, match="would drop its other records"):
        rameau_skos.fix(path, output=path, changed_only=True)
    assert path.read_text("utf-8") == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_texts_in_two_encodings_are_not_joined(encoding):
    files = [place(1, "Évian").encode(encoding), place(2, "Sète").encode("cp1252")]
    with pytest.raises(rameau_skos.UsageError, match="their encoding"):
        rameau_skos.fix(list(map(io.BytesIO, files)), output=io.BytesIO())


def test_a_file_that_is_cut_short_does_not_spoil_the_next():
    first, second = (helpers.as_iso2709(to_pymarc(place(n, name))) for n, name in enumerate("AB"))
    output = io.BytesIO()
    rameau_skos.fix([io.BytesIO(first + first[:60]), io.BytesIO(second)], output=output)
    assert output.getvalue() == first + first[:60] + b"\x1d" + second


def test_a_changed_heading_is_carried_into_links_and_other_bytes_stay():
    def records(qualifier):
        heading = f"Naples $g {qualifier}"
        return (
            "Lot 1\n\n"
            + one(heading, link("302", 2, "B"))
            + place(2, "B", link("502", 1, heading))
            + place(3, "C", link("301", 1, heading), "600 $a Fin.")
        )

    assert fixed(records("royaume"), select="qualifier-case")[1].decode() == records("Royaume")


def test_a_fix_that_would_cause_a_finding_in_another_record_is_not_made():
    text = one("Le Mans", "600 $a Ville.") + place(2, "Mans $o Le")
    result, output = fixed(text)
    assert output.decode() == text.replace("Ville.", "Ville")
    assert "another finding" in result.notes[0]


def test_a_new_variant_lands_in_order_and_a_confidential_note_is_not_shown():
    text = one("Le Mans", *variants("Cenomanum", "Vindunum"), "611 $a secret $d")
    result, output = fixed(text)
    assert "".join(f"{line}\n" for line in variants("Cenomanum", "Mans $o Le")) in output.decode()
    assert "secret" not in result.diff() + str(check(text).as_dict())


def test_a_field_that_may_be_a_confidential_note_is_not_shown():
    text = unimarc(1, "Nom", "930 ## $asecret$c")
    assert changes(text) == [("930 …", "930 …")]
    assert "secret" not in str(check(text).as_dict())


def test_unimarc_gets_its_515_and_its_usage_code():
    text = unimarc(1, "Naples (Royaume)", "106 ## $a203") + unimarc(
        2, "B", f"515 ## $3{number(1)}$5g$aNaples (Royaume)"
    )
    output = fixed(text, unsafe=True)[1].decode()
    assert f"515 ## $3{number(2)}$5h$aB\n" in output
    assert "106 ## $a200\n" in output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_line_ends_and_encodings_survive(encoding):
    def saved(*fields):
        return one("Le Châtelet $g Isère", *fields).replace("\n", "\r\n").encode(encoding)

    assert fixed(saved())[1] == saved(*variants("Châtelet $o Le $g Isère"))


@pytest.mark.parametrize("text", ["Évreux, Łódź, Việt, Phở", "Москва H₂O", "長崎 a", "l’été"])
def test_marc8_is_read_back_by_pymarc(text):
    read = pymarc.marc8_to_unicode(marc8.encode(text))
    assert unicodedata.normalize("NFC", read).replace("&#x2019;", "’") == text


@pytest.mark.parametrize("carrier", ["utf-8", "xml"])
def test_a_damaged_record_keeps_its_bytes(carrier):
    def spoilt(note):
        text = having(f"600 $a {note}") + place(2, "Vienne", "600 $a Autre.")
        return CARRIERS[carrier](to_pymarc(text)).replace(b"Vienne", b"Vi<\x1ene")

    result, output = fixed(spoilt("Ville."))
    assert (output, len(result.report.summary.damaged)) == (spoilt("Ville"), 1)


@pytest.mark.parametrize("carrier", ["iso5426", "xml", "json", "marcmaker", "text"])
def test_changed_only_has_the_authorities_that_lack_a_link(carrier):
    drafts = one("Évian", link("502", 2, "Léman"), "600 $a Ville.") + place(4, "Intact")
    write = CARRIERS[carrier]
    source = write(to_pymarc(drafts)) if write else drafts
    known = helpers.as_xml(to_pymarc(place(2, "Léman", "600 $a Lac.") + place(3, "Autre")))
    result, output = fixed(source, authorities=io.BytesIO(known), changed_only=True)
    assert [each.rule for each in result.changes] == ["note-final-stop", "link-not-reciprocal"]
    assert [concept.label for concept in helpers.vocabulary(output)] == ["Évian", "Léman"]
    assert not check(output, select="links").findings
    advised = fixed(source, authorities=io.BytesIO(known))[0]
    assert "--changed-only" in advised.notes[0]


def test_an_authority_that_declares_unicode_is_written_in_it():
    fields = ("300 ## $aÉté à Évian.", f"515 ## $3{number(2)}$5g$aLéman")
    text = unimarc(1, "Évian", *fields).replace("y50  ", "y0103")
    draft = helpers.as_iso2709(to_pymarc(text), iso5426.encode)
    draft = draft[:5] + b"nx  c" + draft[10:17] + b"   450 " + draft[24:]
    known = io.StringIO(unimarc(2, "Léman", "000 00000nx  c2200000   450 "))
    output = fixed(draft, authorities=known, changed_only=True)[1]
    assert [part.count("Léman".encode()) for part in output.split(b"\x1d")] == [0, 1, 0]


def test_authorities_without_records_are_said_to_be_left():
    known = io.BytesIO()
    helpers.vocabulary(place(2, "B")).write(known)
    known.seek(0)
    result, output = fixed(having(link("502", 2, "B")), authorities=known, changed_only=True)
    assert (output, result.changes) == (b"", ())
    assert result.notes[0].startswith("1 link back cannot be added")


def test_a_draft_with_no_number_is_linked_back_by_its_heading():
    draft = f"167 {W}$a Le Bourg\n{link('502', 2, 'B')}\n"
    known = io.StringIO(place(2, "B"))
    result, output = fixed(draft, authorities=known, changed_only=True)
    assert output.decode().count(f"302 ## {W}$a Le Bourg") == 1
    assert "link-not-reciprocal" not in {finding.rule for finding in result.report.findings}


def test_the_command(run, tmp_path):
    text = having("600 $a Ville.")
    (tmp_path / "a.txt").write_text(text, "utf-8")
    assert run("fix", "a.txt").exit_code == run("fix", "a.txt", "-o", "a.mrc").exit_code == 2
    assert run("fix", "a.txt", "--dry-run", "--changes", "a.txt").exit_code == 2
    assert "can be fixed by rameau-skos fix." in run("validate", "a.txt").stdout
    rows = run("validate", "a.txt", "--format", "csv").stdout.splitlines()
    assert rows[0].endswith(";Can be fixed by")
    assert [row.split(";")[1] for row in rows if row.endswith(" fix")] == ["note-final-stop"]
    result = run("fix", "a.txt", "--dry-run", "--changes", "changes.csv")
    assert "  - 600 ## $a Ville.\n  + 600 ## $a Ville\n" in result.stdout
    assert (result.exit_code, (tmp_path / "a.txt").read_text("utf-8")) == (1, text)
    table = (tmp_path / "changes.csv").read_bytes()
    assert table.startswith(codecs.BOM_UTF8)
    assert b"FRBNF900000016;Nom;note-final-stop;safe;600 ## $a Ville.;600 ## $a Ville;" in table
    assert run("fix", "a.txt", "-o", "a.txt", "--select", "note-final-stop").exit_code == 0
    assert (tmp_path / "a.txt").read_text("utf-8") == having("600 $a Ville")


def test_several_xml_files_become_one_collection():
    files = [
        helpers.as_xml(to_pymarc(place(n, name, "600 $a Fin."))) for n, name in enumerate("AB")
    ]
    files[1] = re.sub(rb"<(/?)(?=[a-z])", rb"<\1m:", files[1]).replace(b"xmlns=", b"xmlns:m=")
    output = io.BytesIO()
    rameau_skos.fix(list(map(io.BytesIO, files)), output=output)
    records = pymarc.parse_xml_to_array(io.BytesIO(output.getvalue()), strict=True)
    assert [record["600"]["a"] for record in records] == ["Fin", "Fin"]


def with_variant_twice(data):
    """The BnF's records have nothing to fix."""
    record = pymarc.Record(data + b"\x1d", to_unicode=False)
    if "167" not in record or "467" not in record:
        return data + b"\x1d"
    record.fields.insert(record.fields.index(record["467"]), record["467"])
    return record.as_marc()


@pytest.mark.parametrize(
    ("name", "count"),
    [("unimarc/idref-places.xml", 162), ("intermarc/authorities-iso5426.mrc", 52)],
)
def test_other_readers_take_the_real_records(corpus, tmp_path, name, count):
    path, is_xml = tmp_path / name.partition("/")[2], name.endswith("xml")
    source = (corpus / name).read_bytes()
    faulty = source if is_xml else b"".join(map(with_variant_twice, source.split(b"\x1d")[:-1]))
    assert rameau_skos.fix(io.BytesIO(faulty), output=path).changes
    assert is_xml or path.read_bytes() == source
    with path.open("rb") as file:
        read = pymarc.parse_xml_to_array(file) if is_xml else pymarc.MARCReader(file, False)
        assert sum(record is not None for record in read) == count
    if shutil.which("yaz-marcdump"):
        flags = ["-i", "marcxml"] if is_xml else ["-f", "iso5426", "-t", "utf-8"]
        dumped = subprocess.run(["yaz-marcdump", *flags, path], capture_output=True, check=True)
        assert (dumped.stdout.count(b"\n001 "), dumped.stderr) == (count, b"")
