"""The manual's links lead somewhere, and its commands have the options that it gives them."""

import re
import shlex
from pathlib import Path

import pytest

from rameau_skos import __version__
from rameau_skos._cli.commands import cli

ROOT = Path(__file__).parents[2]
PAGES = [
    page
    for folder in (".", "docs", "data", "vocab")
    for page in sorted(ROOT.glob(f"{folder}/*.md"))
]
each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix()
)


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link, as a file and an anchor."""
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        name, _, anchor = target.partition("#")
        yield (page.parent / name if name else page).resolve(), anchor


@each_page
def test_links_resolve(page):
    for file, anchor in links(page):
        assert file.exists()
        assert not anchor or anchor in anchors(file), f"{file.name}#{anchor}"


def test_every_page_and_picture_is_linked_to():
    linked = {file for page in PAGES for file, _ in links(page) if file != page.resolve()}
    files = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/pictures/*.png")]
    assert [file.name for file in files if file.resolve() not in linked] == []


@each_page
def test_commands_exist_with_their_options(page):
    code = "".join(re.findall(r"^```sh.*?^```$", page.read_text("utf-8"), re.M | re.S))
    for line in re.findall(r"rameau-skos ([a-z]+ .*)", code):
        name, *arguments = shlex.split(line, comments=True)
        options = cli.get_command(None, name).params
        known = {flag for option in options for flag in (*option.opts, *option.secondary_opts)}
        assert {word for word in arguments if re.match(r"--?\w", word)} <= known, line


def test_the_changelog_has_this_version():
    assert f"\n## {__version__}\n" in (ROOT / "CHANGELOG.md").read_text("utf-8")
