"""JSON, for a pipeline."""

import json

from rameau_skos._validation.report import Report


def render(report: Report) -> str:
    return json.dumps(report.as_dict(), indent=2, ensure_ascii=False) + "\n"
