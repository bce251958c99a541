"""The guides and tutorials. `python tests/refresh_tutorial.py` renews what they show.

Only the step `query` opens a SPARQL store, and no other depends on it.
"""

import re

import pytest

import systems
from tutorial import GUIDES, PAGES, Reader, blocks_of

STEPS = ["set_up", "read", "convert", "check", "mend", "publish", "draft", "query", "browse"]


@pytest.fixture(scope="module", params=PAGES)
def language(request):
    return request.param


@pytest.fixture(scope="module")
def reader(language, tmp_path_factory):
    return Reader(PAGES[language], tmp_path_factory.mktemp("clone"))


@pytest.mark.parametrize("step", STEPS[:-1])
def test_a_step_goes_as_the_page_shows(reader, step):
    if step == "query":
        systems.require_a_store_on_disk()
    number = STEPS.index(step) + 1
    done = [(block, printed) for block, printed in reader.follow(number) if block.step == number]
    assert done
    for block, printed in done:
        assert printed == (block.output.text if block.output else ""), block.text


@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_goes_as_the_page_shows(tmp_path, name):
    if name == "answer-questions":
        systems.require_a_store_on_disk()
    reader = Reader(GUIDES[name], tmp_path)
    done = reader.follow(reader.blocks[-1].step)
    shown = sum(bool(block.output) or "from" in block.options for block, _ in done)
    assert shown >= (5 if name == "answer-questions" else 2)
    for block, printed in done:
        assert printed == (block.output.text if block.output else ""), block.text


def test_the_addresses_to_browse_answer(reader, language):
    paths = re.findall(r"http://127\.0\.0\.1:8000/([\w/]*)", PAGES[language].read_text("utf-8"))
    with reader.server() as server:
        assert [server.get(path, "text/html").status_code for path in paths] == [200] * 3
        found = server.get("search", q="lascaux cave").json()["results"]
        assert found[0]["variant"] == "Lascaux Cave (Dordogne)"


def test_both_languages_give_the_same_commands_at_the_same_steps():
    def outline(page):
        return [
            (block.step, re.findall(r"^rameau-skos \w+|--[\w-]+", block.text, re.M))
            for block in blocks_of(page)
            if block.language == "sh"
        ]

    assert outline(PAGES["en"]) == outline(PAGES["fr"])
    assert outline(PAGES["en"])[-1][0] == len(STEPS)


def test_the_commands_hold_nothing_that_shells_read_differently(language):
    for block in blocks_of(PAGES[language]):
        if block.language == "sh":
            assert re.fullmatch(r'([\w ./\n-]|"[\w =()]+")+', block.text)
