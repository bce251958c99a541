"""Sets Jinja up alike for the pages and for the HTML report."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from rameau_skos._support import amounts
from rameau_skos._support.language import figure, tr


def templates_in(folder: Path) -> Environment:
    """Open templates that escape every value, and have `_`, `figure` and `amounts` to word it."""
    templates = Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals.update(_=tr, figure=figure, amounts=amounts)
    templates.policies["json.dumps_kwargs"] = {"ensure_ascii": False}
    return templates
