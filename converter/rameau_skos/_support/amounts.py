"""A number with its noun, for the sentences that count several things."""

from rameau_skos._support.language import tr, tr_plural


def concepts(count: int) -> str:
    return tr_plural(count, "{count:,} concept", "{count:,} concepts")


def findings(count: int) -> str:
    return tr_plural(count, "{count:,} finding", "{count:,} findings")


def places(count: int) -> str:
    return tr_plural(count, "{count:,} place", "{count:,} places")


def records(count: int) -> str:
    return tr_plural(count, "{count:,} record", "{count:,} records")


def requests(count: int) -> str:
    return tr_plural(count, "{count:,} request", "{count:,} requests")


def rows(count: int) -> str:
    return tr_plural(count, "{count:,} row", "{count:,} rows")


def rules(count: int) -> str:
    return tr_plural(count, "{count:,} rule", "{count:,} rules")


def stubs(count: int) -> str:
    return tr_plural(count, "{count:,} stub", "{count:,} stubs")


def share(count: int, whole: str) -> str:
    return tr("{count:,} of {whole}", count=count, whole=whole)


def of_severity(count: int, severity: str) -> str:
    """Word a number of findings of one severity."""
    if severity == "violation":
        return tr_plural(count, "{count:,} violation", "{count:,} violations")
    if severity == "warning":
        return tr_plural(count, "{count:,} warning", "{count:,} warnings")
    return tr_plural(count, "{count:,} info", "{count:,} infos")
