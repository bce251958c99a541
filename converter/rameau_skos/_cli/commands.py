"""The group of commands, and the status that each kind of error gives."""

import os
import sqlite3
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from rameau_skos._cli import path_arguments
from rameau_skos._cli.align import align
from rameau_skos._cli.convert import convert
from rameau_skos._cli.diff import diff
from rameau_skos._cli.fix import fix
from rameau_skos._cli.harvest import harvest
from rameau_skos._cli.language import (
    lang_option,
    language_asked,
    translated_group,
    translating_click,
)
from rameau_skos._cli.link import link
from rameau_skos._cli.publish import publish
from rameau_skos._cli.push import push
from rameau_skos._cli.query import query
from rameau_skos._cli.reconcile import reconcile
from rameau_skos._cli.rules import rules
from rameau_skos._cli.serve import serve
from rameau_skos._cli.shared import Status, say
from rameau_skos._cli.validate import validate
from rameau_skos._support.errors import (
    DamageWarning,
    InputError,
    RefusedError,
    RemoteError,
    UsageError,
)
from rameau_skos._support.language import tr, translated, using_language
from rameau_skos._support.version import __version__


class _Commands(click.Group):
    def main(self, args: Sequence[str] | None = None, *others: Any, **options: Any) -> Any:
        language = language_asked(sys.argv[1:] if args is None else args, list(self.commands))
        with using_language(language):
            if language == "en":
                return super().main(args, *others, **options)
            with translating_click(language):
                return click.Group.main(translated_group(self), args, *others, **options)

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
            place, cause = error.filename or tr("Output"), translated(error.strerror or str(error))
            _fail(ctx, tr("{place}: {cause}.", place=place, cause=cause), Status.UNREADABLE)


def _fail(ctx: click.Context, message: str, status: Status) -> NoReturn:
    say(tr("Error: {message}", message=message))
    ctx.exit(status)


@path_arguments.expanding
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
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@lang_option
@click.version_option(__version__, prog_name="rameau-skos")
def cli() -> None:
    """RAMEAU place-name authorities as SKOS.

    Exit status: 0 fine; 1 the data is at fault; 2 wrong usage; 3 the input cannot be read or
    holds nothing to work on, or the output cannot be written; 4 a remote service failed.
    """


for _command in cli.commands.values():
    lang_option(_command)
