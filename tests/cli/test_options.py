"""That the commands, the settings, the API and the manual agree with the table of options."""

import inspect
import re
import tomllib
from pathlib import Path

import pytest

import rameau_skos
from helpers import place
from rameau_skos._api.input_sources import Conversion
from rameau_skos._cli.options import OPTIONS
from rameau_skos._cli.parameters import Option, settings_among
from rameau_skos._cli.settings import Settings

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLE = re.search(r"(?s)```toml\n(.*?)```", (DOCS / "commands.md").read_text("utf-8"))[1]


@pytest.mark.parametrize("command", OPTIONS)
def test_each_setting_is_a_keyword_of_the_api(command):
    parameters = inspect.signature(getattr(rameau_skos, command.replace("serve", "create_app")))
    known = set(parameters.parameters)
    known |= set(Conversion.__annotations__) if "conversion" in known else set()
    names = {row.name or row.key.replace("-", "_") for row in settings_among(OPTIONS[command])}
    # `rules` lists those on subjects too, by the same choices under [link].
    assert {name.removeprefix("link_") for name in names} <= known


def test_the_manual_names_each_setting():
    text = (
        EXAMPLE
        + (DOCS / "harvest.md").read_text("utf-8")
        + (DOCS / "sources.md").read_text("utf-8")
    )
    keys = {row.key for rows in OPTIONS.values() for row in settings_among(rows)}
    assert keys - set(re.findall(r"[a-z]+(?:-[a-z]+)*", text)) == set()


def test_each_command_takes_its_own_part_of_the_settings(tmp_path):
    (tmp_path / "house-rules.ttl").touch()
    settings = Settings(tmp_path / "a.toml", lambda _: EXAMPLE.encode())
    convert, validate, fix, publish, link = (
        settings.values(OPTIONS[name]) for name in ("convert", "validate", "fix", "publish", "link")
    )
    tables = tomllib.loads(EXAMPLE)
    assert convert.keys() - validate.keys() == {"profile"}
    assert validate.keys() - fix.keys() == {"baseline"}
    assert validate["baseline"] == publish["baseline"] == tmp_path / "baseline.json"
    assert (validate["fail_on"], publish["fail_on"]) == ("warning", "violation")
    assert link == {
        "uri_template": tables["link"]["uri-template"],
        "assume_rameau": False,
        "source": "rameau",
        "shapes": validate["shapes"],
        "base_uri": tables["scheme"]["base-uri"],
    }


def test_a_key_outside_its_section_is_sent_to_each_that_has_it(run):
    Path("rameau-skos.toml").write_text('fail-on = "info"')
    assert "under [link] or [publish] or [validate]." in run("convert", "--sample").stderr


@pytest.mark.parametrize("name", ["a.txt", "matches.tsv", "rameau-skos.toml", "out.ttl"])
def test_a_summary_replaces_no_file_that_a_flag_or_a_setting_names(run, name):
    Path("a.txt").write_text(place(1, "France"))
    Path("rameau-skos.toml").write_text('[convert]\nalignments = ["matches.tsv"]')
    flags = ["--config", "rameau-skos.toml", "-o", "out.ttl", "--summary", name]
    result = run("convert", "a.txt", *flags)
    assert (result.exit_code, "would be lost" in result.stderr) == (2, True)


def test_help_follows_the_language_within_one_process(run):
    first, french, last = (run("serve", "-h", "--lang", lang).stdout for lang in ("en", "fr", "en"))
    assert first == last
    assert "--host TEXT " in first
    assert "--host TEXTE " in french


@pytest.mark.parametrize("command", OPTIONS)
def test_the_help_lists_each_flag_once_in_short_groups(run, command):
    groups = re.split(r"\n\n(?=[A-Z].*:\n)", run(command, "--help").stdout)[1:]
    flags = [re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)", group) for group in groups]
    options = [row for row in OPTIONS[command] if isinstance(row, Option)]
    assert sorted(flag for group in flags for flag in group) == sorted(
        ["--help", "--lang", *(o.opts[-1] for o in options)]
    )
    assert groups[0].startswith("Options:")
    assert all(o.opts[-1] in flags[0] for o in options if o.required)
    assert max(map(len, flags)) <= 14
