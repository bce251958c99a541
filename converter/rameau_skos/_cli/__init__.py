"""The command line: a thin layer that imports the rest only when a command runs."""

import sys

from rameau_skos._cli import signals, windows


def main() -> None:
    signals.end_promptly_on_signals()
    if sys.platform == "win32":
        windows.set_up()
    # Only now, so that Ctrl-C during these imports is quiet too.
    from rameau_skos._cli.commands import cli

    cli(prog_name="rameau-skos", windows_expand_args=False)
