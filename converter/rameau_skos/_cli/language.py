"""Shows the help, and click's own messages, in the current language."""

import copy
import gettext
import inspect
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from rameau_skos._support.language import (
    CATALOGUES,
    DOMAIN,
    Language,
    current_language,
    tr,
    translation_of,
)

METAVAR_WORD = re.compile("[A-Z]{2,}")

# French sets these signs apart by a space, at which a line of help must not break.
_SPACE_BY_A_SIGN = re.compile(" (?=[:;»])|(?<=«) ")


def _shown(name: str, translate: Callable[[Any], Any]) -> Any:
    """Make an attribute that is set in English, and translated whenever click reads it."""

    def read(owner: object) -> Any:
        value = vars(owner)[name]
        return translate(value) if value and current_language() != "en" else value

    def write(owner: object, value: object) -> None:
        vars(owner)[name] = value

    return property(read, write)


def _help(text: str) -> str:
    return _SPACE_BY_A_SIGN.sub("\xa0", translation_of(inspect.cleandoc(text)))


def _metavar(text: str) -> str:
    return METAVAR_WORD.sub(lambda word: translation_of(word[0]), text)


def _type(original: Any) -> Any:
    # The name of a type is in its errors, and stands for a metavar where there is none.
    renamed = copy.copy(original)
    renamed.name = translation_of(original.name)
    return renamed


class TranslatedArgument(click.Argument):
    metavar = _shown("metavar", _metavar)
    type = _shown("type", _type)


class TranslatedOption(click.Option):
    help = _shown("help", _help)
    metavar = _shown("metavar", _metavar)
    type = _shown("type", _type)

    def get_error_hint(self, ctx: click.Context | None) -> str:
        if not self.show_envvar:
            return super().get_error_hint(ctx)
        # Here click would name the variable in words that it does not translate.
        variable = tr("env var: {var}", var=repr(self.envvar))
        return f"'{self.opts[0]}' ({variable})"


class TranslatedCommand(click.Command):
    help = _shown("help", _help)
    short_help = _shown("short_help", _help)
    subcommand_metavar = _shown("subcommand_metavar", _metavar)

    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        # click words this option once, and keeps it.
        if option := super().get_help_option(ctx):
            option.help = tr("Show this message and exit.")
        return option


@contextmanager
def translating_click(language: Language) -> Iterator[None]:
    """Give our catalogue to the global gettext, which click asks and the environment steers."""
    if language == "en":
        yield
        return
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
