"""Chooses the language before the arguments are parsed, since their errors and help need it."""

import copy
import gettext
import inspect
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from rameau_skos._cli.path_arguments import with_home_folder
from rameau_skos._cli.settings import language_in_settings
from rameau_skos._support.file_names import usable
from rameau_skos._support.language import CATALOGUES, DOMAIN, LANGUAGES, Language, tr, translated

METAVAR_WORD = re.compile("[A-Z]{2,}")

_VARIABLE = "RAMEAU_SKOS_LANG"
# French sets these signs apart by a space, at which a line of help must not break.
_SPACE_BY_A_SIGN = re.compile(" (?=[:;»])|(?<=«) ")


class OptionWithVariable(click.Option):
    """click's own errors name the variable in words that it does not translate."""

    def get_error_hint(self, ctx: click.Context | None) -> str:
        variable = tr("env var: {var}", var=repr(self.envvar))
        return f"'{self.opts[0]}' ({variable})"


# It is here for the help, and to refuse a wrong value. `language_asked` reads it.
lang_option = click.option(
    "--lang",
    cls=OptionWithVariable,
    type=click.Choice(LANGUAGES),
    envvar=_VARIABLE,
    show_envvar=True,
    expose_value=False,
    help="The language of messages and reports.  [default: en]",
)


def language_asked(arguments: Sequence[str], commands: Sequence[str]) -> Language:
    """By the flag, or else by the environment, or else by the settings."""
    asked: object = _value_of("--lang", arguments) or os.environ.get(_VARIABLE)
    if not asked:
        config = _value_of("--config", arguments)
        command = next((word for word in arguments if word in commands), "")
        path = usable(Path(with_home_folder(config))) if config else None
        asked = language_in_settings(path, command)
    return "fr" if asked == "fr" else "en"


def _value_of(flag: str, arguments: Sequence[str]) -> str | None:
    """The last that it is given."""
    value = None
    for word, following in zip(arguments, [*arguments[1:], None], strict=False):
        if word == "--":
            break
        if word == flag:
            value = following
        elif word.startswith(f"{flag}="):
            value = word.partition("=")[2]
    return value


@contextmanager
def translating_click(language: Language) -> Iterator[None]:
    """click asks the global gettext, which takes its language from the environment."""
    domain, variable = gettext.textdomain(), os.environ.get("LANGUAGE")
    gettext.bindtextdomain(DOMAIN, CATALOGUES)
    gettext.textdomain(DOMAIN)
    os.environ["LANGUAGE"] = language
    try:
        yield
    finally:
        gettext.textdomain(domain)
        del os.environ["LANGUAGE"]
        if variable is not None:
            os.environ["LANGUAGE"] = variable


def translated_group(group: click.Group) -> click.Group:
    """A copy. The commands were described in English when they were imported."""
    commands = [
        click.Command(
            name,
            callback=command.callback,
            params=list(map(_translated_parameter, command.params)),
            help=_help(command.help),
            short_help=_help(command.short_help),
        )
        for name, command in group.commands.items()
    ]
    return type(group)(
        group.name,
        commands,
        callback=group.callback,
        params=list(map(_translated_parameter, group.params)),
        help=_help(group.help),
        subcommand_metavar=_metavar(group.subcommand_metavar),
        context_settings=group.context_settings,
    )


def _translated_parameter(original: click.Parameter) -> click.Parameter:
    parameter = copy.copy(original)
    parameter.metavar = original.metavar and _metavar(original.metavar)
    # The name of a type is in its errors, and stands for a metavar where there is none.
    parameter.type = copy.copy(original.type)
    parameter.type.name = translated(original.type.name)
    if isinstance(parameter, click.Option):
        parameter.help = _help(parameter.help)
    return parameter


def _help(text: str | None) -> str | None:
    return text and _SPACE_BY_A_SIGN.sub("\xa0", translated(inspect.cleandoc(text)))


def _metavar(text: str) -> str:
    return METAVAR_WORD.sub(lambda word: translated(word[0]), text)
