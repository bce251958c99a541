"""The pages in a real browser."""

import re
from pathlib import Path

import pytest
import rdflib
from playwright.sync_api import expect

import rameau_skos
from browsing import assert_accessible
from helpers import place, uri
from served import HOSTILE, IDREF_RECORDS, RECORDS, SEARCHES, name, shown


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    return download.value.suggested_filename, download.value.path().read_bytes().decode()


def search_and_open(page):
    page.get_by_role("combobox").press_sequentially("GIRO")
    expect(page.get_by_role("option")).to_have_text(["Gérone (Espagne) Girona (Espagne)"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Gérone (Espagne)")
    page.get_by_role("link", name="English").click()
    expect(page.get_by_role("heading", name="Variants")).to_be_visible()
    page.get_by_role("combobox").fill("lascaux")
    page.keyboard.press("Enter")
    page.locator("#results a").first.click()
    expect(page.locator("h1")).to_have_text("Lascaux, Grotte de (Dordogne)")


NOTHING = {"fr": "Aucun libellé ne correspond.", "en": "No label matches."}


def assert_near_match_is_told_apart(page, language):
    page.get_by_role("combobox").fill("Brest")
    expect(page.get_by_role("option").first).to_have_text(NOTHING[language])
    expect(page.get_by_role("option").last).to_have_text("Crest (Drôme)")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.locator("#near a")).to_have_text(["Crest (Drôme)"])
    expect(page.locator("#no-results")).to_be_visible()
    expect(page.locator("#results a")).to_have_count(0)


@pytest.mark.parametrize("language", ["fr", "en"])
def test_a_near_match_is_told_apart(page, site, language):
    page.goto(f"{site.url}{language}/")
    assert_near_match_is_told_apart(page, language)


def test_search_and_open_by_keyboard(page, site):
    page.goto(site.url + "fr/")
    search_and_open(page)
    page.get_by_role("combobox").fill("piege")
    expect(page.get_by_role("option")).to_have_text([f"Piège {HOSTILE}"])
    page.get_by_role("option").click()
    expect(page.locator("h1")).to_have_text(f"Piège {HOSTILE}")


def test_keys_wait_for_the_list_of_what_was_typed(page, site):
    page.set_viewport_size({"width": 375, "height": 300})
    page.goto(site.url + "fr/")
    box, options = page.get_by_role("combobox"), page.get_by_role("option")
    box.fill("cb13561395k")
    expect(options).to_contain_text("caractère de contrôle")
    assert_accessible(page)
    box.fill("givet")
    expect(options).to_have_text([re.compile(r"Givet \(Ardennes\) FRBNF9000003")] * 2)
    assert_accessible(page)
    box.fill("zut")
    expect(options).to_have_count(10)
    box.press("Escape")
    expect(options).to_have_count(0)
    box.press("ArrowDown")
    box.press("ArrowUp")
    expect(options.last).to_have_attribute("aria-selected", "true")
    expect(options.last).to_be_in_viewport(ratio=1)

    held = []
    page.route("**/search?*", lambda route: held.append(route))
    with page.expect_request("**/search?*"):
        box.fill("lascaux")
    box.press("ArrowDown")
    box.press("Enter")
    held.pop().continue_()
    expect(page.locator("h1")).to_have_text("Lascaux, Grotte de (Dordogne)")


def test_the_static_site_works_alone_and_searches_as_the_server_does(page, site, run):
    Path("places.txt").write_text(RECORDS.partition("001 FRBNF90001000")[0], "utf-8")
    Path("idref.txt").write_text(IDREF_RECORDS, "utf-8")
    run("publish", "places.txt", "idref.txt", "--site", "--fail-on", "never", "-o", "release")
    folder = Path("release/site").rename("alone").resolve().as_uri()
    page.goto(f"{folder}/index.html")
    assert_accessible(page)

    def find(typed):
        return page.evaluate("(typed) => staticSearch.find(typed, 10)", typed)

    for typed, expected in SEARCHES:
        assert shown(find(typed)) == expected, typed
    # These find both stubs and live concepts.
    for typed in ("vallee", "dordogne", "ancien", "belgique", "p"):
        keys = ("id", "label", "variant", "number", "state")
        ours, served = find(typed)["results"], site.get("search", q=typed).json()["results"]
        assert [[r[key] for key in keys] for r in ours] == [
            [r[key] for key in keys] for r in served
        ]

    search_and_open(page)
    for language in NOTHING:
        page.goto(f"{folder}/{language}/search.html")
        assert_near_match_is_told_apart(page, language)
    page.goto(f"{folder}/en/search.html?q=cb13561395k")
    page.get_by_role("link", name="Français").click()
    expect(page.locator("#no-results")).to_contain_text("caractère de contrôle")


def test_the_tree_loads_as_it_opens_and_survives_a_cycle(page, site):
    page.goto(site.url + "en/tree")
    for label in ("Anneau A", "Anneau B", "France", "Zone"):
        page.get_by_role("button", name=f"Open or close: {label}", exact=True).press("Enter")
    expect(page.get_by_text("already above: a cycle")).to_have_count(1)
    rows = page.locator(f'[data-id="{name(35)}"] [data-id]')
    expect(rows).to_have_count(300)
    page.get_by_role("button", name="Show more").press("Enter")
    expect(rows).to_have_count(311)
    rows.last.get_by_role("link").click()
    expect(page.locator("h1")).to_contain_text("Zut")
    page.go_back()
    expect(rows).to_have_count(311)
    expect(rows.last).to_be_in_viewport()
    page.reload()
    expect(rows).to_have_count(311)
    page.get_by_role("link", name="Français").click()
    expect(page.get_by_text("déjà plus haut : un cycle")).to_have_count(1)
    expect(rows).to_have_count(311)
    arrow = page.get_by_role("button", name="Déplier ou replier: Zone", exact=True)
    assert min(arrow.bounding_box()[side] for side in ("width", "height")) >= 44
    arrow.press("Space")
    expect(rows.first).to_be_hidden()
    assert_accessible(page)


def test_the_query_page(page, site):
    page.goto(site.url + "en/query")
    page.get_by_label("Examples").select_option("statistics")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("cell", name="broader links")).to_be_visible()
    editor = page.get_by_role("textbox", name="SPARQL")
    editor.fill(f"SELECT * {{ bnf:{name(33)} skos:note ?note BIND (<javascript:alert(1)> AS ?x) }}")
    editor.press("Control+Enter")
    expect(page.get_by_role("cell")).to_contain_text([HOSTILE, "javascript:alert(1)"])
    expect(page.locator("#answer a")).to_have_count(0)
    editor.fill("CONSTRUCT WHERE { ?a skos:nothing ?b }")
    editor.press("Control+Enter")
    expect(page.get_by_role("status")).to_have_text("Triples: 0")
    editor.fill(f"DESCRIBE bnf:{name(33)}")
    editor.press("Control+Enter")
    expect(page.get_by_role("cell", name=f"{HOSTILE} fr", exact=True)).to_be_visible()
    file, text = downloaded(page, "Turtle")
    assert (file, uri(33) in rdflib.Graph().parse(data=text).subjects()) == ("results.ttl", True)

    editor.fill("SELECT ?a { ?a ?b ?c } LIMIT 1200")
    editor.press("Control+Enter")
    expect(page.get_by_role("status")).to_have_text("Rows: 1,000 / 1,200")
    page.locator("#more-rows").click()
    expect(page.locator("tbody tr")).to_have_count(1200)
    assert len(downloaded(page, "CSV for Excel")[1].splitlines()) == 1201


def test_an_example_has_fields_and_leaves_the_users_query(page, site):
    page.goto(site.url + "fr/query")
    editor, status = page.get_by_role("textbox", name="SPARQL"), page.get_by_role("status")
    own = "SELECT * {\n?a a ?b\n?a ?c ?d }"
    editor.fill(own)
    editor.press("Control+Enter")
    expect(status).to_contain_text("ligne 2, colonne 8 : il manque un point ici")
    expect(page.locator(".lines div")).to_have_text(["1", "2", "3"])
    expect(page.locator(".lines .faulty")).to_have_text("2")
    assert_accessible(page)

    examples = page.get_by_label("Exemples")
    examples.select_option("ancestors")
    expect(status).to_be_empty()
    field = page.get_by_role("combobox", name="Vedette ou numéro")
    field.fill("Givet (Ardennes)")
    field.press("Enter")
    expect(status).to_contain_text("Plusieurs concepts ont ce nom")
    field.fill("Aix (Nord)")
    field.press("Enter")
    expect(status).to_have_text("Lignes : 2")
    assert_accessible(page)
    examples.select_option("")
    expect(editor).to_have_value(own)
    expect(page.get_by_role("cell")).to_have_count(0)

    page.go_back()
    page.get_by_role("link", name="English").click()
    expect(page.get_by_role("combobox", name="Heading or number")).to_have_value("Aix (Nord)")
    page.get_by_role("link", name=uri(35)).click()
    expect(page.locator("h1")).to_have_text("Zone")


@pytest.mark.parametrize("language", ["fr", "en"])
def test_the_results_outlive_the_click_after_ctrl_enter(page, site, language):
    page.goto(f"{site.url}{language}/query")
    page.locator("#examples").select_option("ancestors")
    field = page.locator('[data-example="ancestors"] [data-parameter]')
    field.fill("Aix (Nord)")
    field.press("Control+Enter")
    page.get_by_role("link", name=uri(35)).click()
    expect(page.locator("h1")).to_have_text("Zone")


@pytest.mark.parametrize(
    "path",
    [
        *("fr/", "en/map", "fr/statistics", "en/a-z/E-1", "fr/search?q=vall", "en/nowhere"),
        *("fr/map", "en/statistics", "fr/list/country-fr-1"),
        *(f"fr/concept/{name(1)}", f"en/concept/{name(33)}", f"fr/concept/{name(34)}"),
        f"reconcile/preview?id={name(2)}",
    ],
)
def test_each_kind_of_page_is_accessible(page, site, path):
    page.emulate_media(color_scheme="dark" if path.startswith("en") else "light")
    page.goto(site.url + path)
    assert_accessible(page)


@pytest.mark.parametrize("language", ["fr", "en"])
def test_a_report_keeps_its_filter_and_prints_whole(page, tmp_path, language):
    headings = ["Côte d’Or", "Marcq-en-Barœul", *(f"Lieu {n}" for n in range(510))]
    records = "".join(place(n, heading) for n, heading in enumerate(headings, 1))
    damaged = "".join(f"001 FRBNF{91000000 + n}\n167 $a A\x01\n\n" for n in range(300))
    (tmp_path / "places.txt").write_text(records + damaged, "utf-8")
    report = tmp_path / "report.html"
    rule = "lc-equivalent-missing"
    found = rameau_skos.validate(tmp_path / "places.txt", output=report, select=rule, lang=language)
    assert len(found.summary.damaged) == 300
    page.goto(report.as_uri())
    rows, search = page.locator("tbody tr:visible"), page.get_by_role("searchbox")
    expect(search).to_be_in_viewport()
    expect(rows).to_have_count(500)
    page.emulate_media(media="print")
    expect(rows).to_have_count(512)
    page.emulate_media(media="screen")
    for typed in ("cote d'or", "baroeul"):
        search.fill(typed)
        expect(rows).to_have_count(1)
    page.goto("about:blank")
    page.go_back()
    expect(search).to_have_value("baroeul")
    expect(rows).to_have_count(1)
    assert_accessible(page)


@pytest.mark.parametrize("language", ["fr", "en"])
def test_a_search_finds_a_folded_finding(page, tmp_path, language):
    records = "".join(place(n, f"Lieu {n}") for n in range(1, 1002)) + place(1002, "Zéphyr")
    (tmp_path / "places.txt").write_text(records, "utf-8")
    report, rule = tmp_path / "report.html", "lc-equivalent-missing"
    rameau_skos.validate(tmp_path / "places.txt", output=report, select=rule, lang=language)
    page.goto(report.as_uri())
    assert rule not in page.locator("select").inner_text()
    page.get_by_role("searchbox").fill("zephyr")
    expect(page.locator(".folded li")).to_contain_text(["Zéphyr"])
    expect(page.locator("output")).to_contain_text("1 / 1")
    assert_accessible(page)


def test_the_map_keeps_its_filter_and_view_and_zooms_under_two_fingers(page, tmp_path):
    def at(north):
        return f"042 $d E0030000 $e E0030000 $f N0{north}0000 $g N0{north}0000"

    towns = place(1, "Aix $g Nord", at(50)) + place(2, "Vic $g Espagne", at(42))
    (tmp_path / "places.txt").write_text(towns, "utf-8")
    rameau_skos.publish(tmp_path / "places.txt", output=tmp_path / "release", site=True)
    page.goto((tmp_path / "release/site/fr/map.html").as_uri())
    listed = page.locator("#in-view li")
    expect(listed).to_have_count(2)
    page.get_by_label("Pays").select_option(label="Espagne")
    expect(listed).to_have_text(["Vic (Espagne)"])
    before = page.url

    page.locator("canvas").scroll_into_view_if_needed()
    box, touch = page.locator("canvas").bounding_box(), page.context.new_cdp_session(page).send
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for step, apart in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90)):
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        touch("Input.dispatchTouchEvent", {"type": step, "touchPoints": fingers})
    touch("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    third = float(before.rpartition("_")[2]) / 3
    page.wait_for_url(lambda url: float(url.rpartition("_")[2]) == pytest.approx(third, 0.01))

    state = page.url.partition("#")[2]
    page.get_by_role("link", name="English").click()
    expect(page.get_by_label("Country")).to_have_value("es")
    expect(listed).to_have_text(["Vic (Espagne)"])
    assert page.url.endswith(f"en/map.html#{state}")


def test_the_charts_and_the_map(page, site):
    page.goto(site.url + "fr/statistics")
    expect(page.locator(".bars li", has_text="Équateur")).to_be_visible()
    expect(page.locator("[data-language]").first).to_have_text("Français")
    page.get_by_role("link", name="Carte").click()
    expect(page.locator("#in-view")).to_contain_text("Aix (Nord)")
    page.get_by_role("button", name="Zoom avant").click()
    page.locator("canvas").hover()
    expect(page.locator(".tip")).to_have_text("Aix (Nord)")
    page.locator("canvas").click()
    expect(page.locator("h1")).to_have_text("Aix (Nord)")
