"""The check page in a real browser, at a phone's width and in both languages."""

import io
import random
import zipfile
from pathlib import Path

import pytest
import rdflib
from playwright.sync_api import expect

from browsing import assert_accessible
from helpers import W, link, place, to_pymarc, uri
from served import HOSTILE
from written_forms import FORMS, line_of

TWO_DRAFTS = Path(__file__).with_name("two-drafts.txt").read_text("utf-8")
SOUND = ("610 $a Atlas", "620 #1 $a Pas d'équivalent $v LCSH (en ligne), 2026-12-24", "624 $a 912")


def draft(heading, *fields):
    return "\n".join(["008 261224261224 200", f"167 {W}$a {heading}", *fields, *SOUND]) + "\n"


def zipped(member, text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(member, text)
    return file.getvalue()


class Editor:
    def __init__(self, page, site, language):
        self.page, self.language = page, language
        page.goto(f"{site.url}{language}/check")
        self.area, self.status = page.locator("textarea"), page.get_by_role("status")

    def said(self, english, french):
        return french if self.language == "fr" else english

    def settle(self):
        self.page.wait_for_selector("#check[aria-busy=false] #checked:not(.stale)")

    def check(self, text):
        self.area.fill(text)
        self.page.get_by_role("button", name=self.said("Check", "Vérifier"), exact=True).click()
        self.settle()

    def drop(self, name, data):
        script = """([name, bytes]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
            document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
        }"""
        self.page.evaluate(script, [name, list(data)])

    def finding(self, rule):
        return self.page.locator(f'[data-rule="{rule}"]')

    def press(self, action, within=None):
        (within or self.page).locator(f'[data-do="{action}"]').click()
        self.settle()

    def download(self, selector='[data-do="download"]'):
        with self.page.expect_download() as download:
            self.page.locator(selector).click()
        return download.value.suggested_filename, download.value.path().read_bytes()

    @property
    def text(self):
        return self.area.input_value()


@pytest.fixture(params=["fr", "en"])
def editor(request, page, site):
    page.emulate_media(color_scheme="dark" if request.param == "en" else "light")
    return Editor(page, site, request.param)


def test_only_the_accepted_fix_is_made_and_it_is_shown_first(editor):
    editor.check(TWO_DRAFTS)
    location = editor.finding("location-misspelt")
    expect(location.locator("ins")).to_contain_text(["Milan $g Italie"])
    expect(location).to_contain_text(editor.said("Then to see to", "À voir ensuite"))
    assert_accessible(editor.page)
    editor.press("accept", location)
    mended = TWO_DRAFTS.replace("italie", "Italie")
    assert (editor.text, editor.download()[1].decode()) == (mended, mended)

    # It outlives the next check, and so does an edit by hand.
    editor.area.fill(edited := mended.replace("Turin", "Gênes"))
    editor.press("accept", editor.finding("domain-country-mismatch").first)
    assert editor.text == edited.replace("912", "914", 1)
    for earlier in (edited, mended, TWO_DRAFTS):
        editor.press("undo")
        assert editor.text == earlier
    editor.press("redo")
    assert editor.text == mended


def test_a_refusal_is_remembered_and_the_other_safe_fixes_are_made(editor):
    text = draft("Zyx $g Nord", f"600 $a {HOSTILE}.", "624 $a 914", link("502", 1, "Gaule"))
    text = text.replace("Atlas", "Atlas, 1992.")
    editor.check(text.replace("....b.....$a Zyx", "....b$a Zyx"))
    editor.press("refuse", editor.finding("domain-order"))
    editor.check(f"{draft('Autre $g Nord')}\n{editor.text.replace('Zyx', 'Zyxe')}")
    editor.page.locator(".other-language").click()
    editor.page.wait_for_url(f"**/{editor.said('fr', 'en')}/check")
    editor.press("acceptSafe")
    assert f"{W}$a Zyxe" in editor.text
    assert editor.text.index("914") < editor.text.rindex("912")
    refused = editor.finding("domain-order")
    expect(refused.locator('[data-do="accept"]')).to_be_hidden()
    expect(editor.page.locator("#all-safe")).to_be_hidden()
    assert_accessible(editor.page)
    editor.press("reconsider", refused)
    editor.press("acceptSafe")
    assert editor.text.index("914") > editor.text.rindex("912")
    assert editor.page.evaluate("sessionStorage.length + localStorage.length") == 0


def test_a_duplicate_comes_first_and_is_never_green(editor):
    editor.check(draft("Zyx $g Oise"))
    expect(editor.status.locator(".passed")).to_be_visible()
    exists = editor.said("This place exists already.", "Ce lieu existe déjà.")
    for typed, heading in [
        ("Amblainville $g Oise", "Amblainville (Oise)"),
        ("Amblainville $g Oise, France", "Amblainville (Oise)"),
        ("Amblainville $g 60", "Amblainville (Oise)"),
        ("Sarre $g rivière", "Sarre (cours d'eau)"),
        ("Dombes", "Dombes (Ain)"),
    ]:
        editor.check(draft(typed))
        expect(editor.page.locator("#checked > *").first.get_by_role("link")).to_have_text(heading)
        expect(editor.status.locator(".passed")).to_have_count(0)
        assert (exists in editor.status.inner_text()) == (typed != "Dombes")
    assert_accessible(editor.page)
    with editor.page.expect_popup() as popup:
        editor.page.get_by_role("link", name="Dombes (Ain)").click()
    expect(popup.value.locator("h1")).to_have_text("Dombes (Ain)")


def test_a_draft_is_told_what_it_replaces_and_what_other_records_need(editor):
    links = f"502 {W}$a Lutetia", f"502 {W}$a Zone", link("502", 98, "Vallées")
    editor.check("001 FRBNF119342677\n" + draft("Zyx $g Oise", *links))
    replaces = editor.page.locator(".finding").first
    expect(replaces).to_contain_text("Lascaux, Grotte de (Dordogne)")
    expect(replaces).to_contain_text("Zyx (Oise)")
    needed = editor.page.locator(".served .suggestion").all_inner_texts()
    assert sorted(field[:3] for field in needed if "Zyx" in field) == ["302", "515"]
    expect(editor.finding("link-back-unchecked")).to_contain_text("$a Vallées")
    assert_accessible(editor.page)
    name, turtle = editor.download('[data-answer="turtle"]')
    graph = rdflib.Graph().parse(data=turtle)
    own = rdflib.URIRef("http://data.bnf.fr/ark:/12148/cb119342678")
    lutetia = rdflib.URIRef("http://www.idref.fr/027244520/id")
    assert set(graph.objects(own, rdflib.SKOS.broader)) == {lutetia, uri(35), uri(98)}
    assert name == "records.ttl"


def test_a_dropped_file_is_edited_as_text_and_comes_back_in_its_form(editor):
    form = FORMS["iso2709-older"]
    editor.drop("lieux.mrc", form.write(to_pymarc(place(50, "Évry $g essonne", *SOUND))))
    editor.settle()
    editor.finding("location-misspelt").locator(".line").click()
    caret = editor.area.evaluate("(area) => area.value.slice(area.selectionStart)")
    assert caret.startswith(f"167 ## {W}$a Évry")
    editor.press("accept", editor.finding("location-misspelt"))
    editor.check(editor.text.replace("Atlas", "Atlas détaillé"))
    assert_accessible(editor.page)
    name, data = editor.download()
    [record] = form.read(data)
    assert (name, b"d\xc2etaill\xc2e" in data) == (
        f"lieux-{editor.said('mended', 'corrections')}.mrc",
        True,
    )
    assert line_of(record["167"]) == f"167 ##{W}$aÉvry$gEssonne"

    editor.check(editor.text.replace("Atlas", "東京"))
    expect(editor.page.locator(".unwritable")).to_contain_text(editor.said("Line 5", "ligne 5"))
    editor.press("download")
    expect(editor.status).to_contain_text(editor.said("character set", "jeu de caractères"))
    editor.press("asText")
    assert editor.download()[1].decode() == editor.text


def test_the_file_of_an_archive_comes_back_under_its_own_name(page, site):
    editor = Editor(page, site, "en")
    editor.drop("export.zip", zipped("2026/lieux.txt", TWO_DRAFTS))
    editor.settle()
    assert editor.download() == ("lieux-mended.txt", TWO_DRAFTS.encode())


def test_what_is_not_checked_is_named_in_plain_words(editor):
    page, others = editor.page, place(60, "Hugo", tag="100") + place(61, "Art", tag="166")
    for text in (others, draft("Zyx $g Oise") + "\n" + others):
        editor.check(text)
        shown = page.locator("#check").inner_text()
        assert (
            editor.said("Skipped, and not checked (2)", "Écartées, et non vérifiées (2)") in shown
        )
        assert not [
            word
            for word in ("--", "llisible", "ould not", "pas pu", "subjects")
            if word in shown.partition("RDF")[0]
        ]
        expect(editor.status.locator(".passed")).to_have_count(0)
    assert_accessible(page)

    editor.drop("notices.docx", zipped("word/document.xml", "<w:document/>"))
    expect(editor.status).to_contain_text(editor.said("a Word document", "un document Word"))
    page.locator("#file").set_input_files(
        {"name": "big.mrc", "mimeType": "text/plain", "buffer": b"x" * 1_000_001}
    )
    expect(editor.status).to_contain_text(editor.said("1 MB", "1 Mo"))
    assert editor.text == text


def test_a_long_job_shows_that_it_works_and_spares_what_is_typed_meanwhile(editor):
    editor.check(TWO_DRAFTS)
    held = []
    editor.page.route("**/editor", lambda route: held.append(route), times=1)
    editor.finding("location-misspelt").locator('[data-do="accept"]').click()
    expect(editor.status).to_have_text(editor.said("Working…", "Traitement en cours…"))
    expect(editor.status).to_have_attribute("data-seconds", "1")
    editor.area.fill(edited := TWO_DRAFTS.replace("Turin", "Gênes"))
    held.pop().continue_()
    expect(editor.page.locator(".record h2").first).to_contain_text("Gênes")
    assert editor.text == edited


def test_among_many_findings_a_fix_is_shown_when_asked_for(page, site):
    editor = Editor(page, site, "fr")
    editor.check("\n".join(draft(f"Lieu {n} $g oise") for n in range(10)))
    last = editor.finding("location-misspelt").last
    editor.press("show", last)
    expect(last.locator("ins")).to_contain_text("Lieu 9 $g Oise")
    editor.press("accept", last)
    assert editor.text.count("$g Oise") == 1


FAULTY = (
    place(51, "Évry $g essonne", link("502", 1, "Gaule"), "624 $a 914", *SOUND)
    + place(52, "Sète $g Hérault", "467 $w....b$a Cette $g Hérault", "610 $a Atlas, 1992.")
    + place(53, "Nîmes $g 30", *SOUND, "624 $a 912")
)


@pytest.mark.parametrize(("seed", "name"), [(0, "pasted"), (1, "iso2709-older"), (2, "xml-latin1")])
def test_after_any_steps_the_download_equals_the_screen(page, site, seed, name):
    """A model of the steps says what must be on the screen after an undo, and what is refused."""
    chance, editor = random.Random(seed), Editor(page, site, ("fr", "en")[seed % 2])
    form = FORMS.get(name, FORMS["text"])
    if name in FORMS:
        editor.drop("lieux", form.write(to_pymarc(FAULTY)))
        editor.settle()
    else:
        editor.check(FAULTY)

    def refused():
        findings = page.locator("[data-refused]").all()
        return sorted(each.get_attribute("data-refusal") for each in findings)

    def fields(text):
        lines = (line for line in text.splitlines() if line and not line.startswith("LDR"))
        return [line.replace(" ", "") for line in lines]

    steps = [(editor.text, [])]
    actions = ["edit", "accept", "refuse", "undo"] * 3 + ["acceptSafe"]
    for action in chance.sample(actions, len(actions)):
        buttons = page.locator(f'[data-do="{action}"]:visible').all()
        if action == "edit":
            lines = editor.text.split("\n")
            at = chance.choice([n for n, line in enumerate(lines) if line.startswith("610")])
            lines.insert(at, f"600 ## $a Déjà vu {chance.randrange(99)}")
            editor.area.fill("\n".join(lines))
        elif action == "undo" and len(steps) > 1:
            editor.press("undo")
            steps.pop()
            assert (editor.text, refused()) == steps[-1]
        elif action != "undo" and buttons:
            chance.choice(buttons).click()
            editor.settle()
        data = editor.download()[1]
        if name in FORMS:
            read = (line_of(field) for record in form.read(data) for field in record.fields)
            assert fields("\n".join(read)) == fields(editor.text)
        else:
            assert data.decode() == editor.text
        editor.settle()
        assert set(steps[-1][1]) <= set(refused())
        if (editor.text, refused()) != steps[-1]:
            steps.append((editor.text, refused()))
    assert len(steps) > 3
