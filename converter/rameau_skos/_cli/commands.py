"""The group of commands, the choice of their language, and the status that each error gives."""

import os
import sqlite3
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

import click

from rameau_skos._cli.checking import fix, rules, validate
from rameau_skos._cli.harvesting import harvest
from rameau_skos._cli.invocation import Status, say
from rameau_skos._cli.language import TranslatedCommand, TranslatedOption, translating_click
from rameau_skos._cli.linking import link, reconcile
from rameau_skos._cli.options import LANG, OPTIONS
from rameau_skos._cli.parameters import FILE
from rameau_skos._cli.path_arguments import expanded
from rameau_skos._cli.publishing import align, convert, diff, publish, push
from rameau_skos._cli.querying import query, serve
from rameau_skos._cli.settings import Settings
from rameau_skos._support.errors import (
    DamageWarning,
    InputError,
    RefusedError,
    RemoteError,
    UsageError,
)
from rameau_skos._support.language import Language, tr, using_language
from rameau_skos._support.version import __version__


class _Commands(TranslatedCommand, click.Group):
    def main(self, args: Sequence[str] | None = None, *others: Any, **options: Any) -> Any:
        # The settings are needed twice, and a pipe can be read only once.
        read_bytes = cache(Path.read_bytes)
        language = _language_asked(sys.argv[1:] if args is None else args, read_bytes)
        with using_language(language), translating_click(language):
            return super().main(args, *others, obj=read_bytes, **options)

    def invoke(self, ctx: click.Context) -> object:
        # Caught here because click would give both of them status 1, which means faulty data.
        try:
            # Each command names the damaged records itself.
            with warnings.catch_warnings(action="ignore", category=DamageWarning):
                return super().invoke(ctx)
        except KeyboardInterrupt:
            ctx.exit(Status.INTERRUPTED)
        except BrokenPipeError:
            # Python flushes standard output once more on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(Status.CLOSED_PIPE)
        except UsageError as error:
            _fail(ctx, str(error), Status.USAGE)
        except InputError as error:
            _fail(ctx, str(error), Status.UNREADABLE)
        except RefusedError as error:
            say(str(error))
            ctx.exit(Status.FAULTY_DATA)
        except RemoteError as error:
            _fail(ctx, str(error), Status.REMOTE)
        except sqlite3.OperationalError as error:
            message = tr(
                "A temporary file cannot be written: {error}. "
                "Set TMPDIR to a folder with more room.",
                error=error,
            )
            _fail(ctx, message, Status.UNREADABLE)
        except OSError as error:
            place = error.filename or tr("Output")
            _fail(ctx, tr("{place}: {cause}.", place=place, cause=error), Status.UNREADABLE)


def _fail(ctx: click.Context, message: str, status: Status) -> NoReturn:
    say(tr("Error: {message}", message=message))
    ctx.exit(status)


def _language_asked(arguments: Sequence[str], read_bytes: Callable[[Path], bytes]) -> Language:
    """Choose by the flag, the variable or the settings, before click needs it for its errors."""
    asked: object = _last_value("--lang", arguments) or os.environ.get(str(LANG.envvar))
    if not asked:
        config = _last_value("--config", arguments)
        settings = Settings(expanded(Path(config), FILE) if config else None, read_bytes)
        asked = settings.language(
            next((OPTIONS[word] for word in arguments if word in OPTIONS), [])
        )
    return "fr" if asked == "fr" else "en"


def _last_value(flag: str, arguments: Sequence[str]) -> str | None:
    value = None
    for word, following in zip(arguments, [*arguments[1:], None], strict=False):
        if word == "--":
            break
        if word == flag:
            value = following
        elif word.startswith(f"{flag}="):
            value = word.partition("=")[2]
    return value


@click.group(
    cls=_Commands,
    commands=[
        harvest,
        convert,
        validate,
        fix,
        rules,
        align,
        publish,
        diff,
        query,
        push,
        link,
        reconcile,
        serve,
    ],
    params=[LANG],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="rameau-skos", cls=TranslatedOption)
def cli() -> None:
    """RAMEAU place-name authorities as SKOS.

    Exit status: 0 fine; 1 the data is at fault; 2 wrong usage; 3 the input cannot be read or
    holds nothing to work on, or the output cannot be written; 4 a remote service failed.
    """
