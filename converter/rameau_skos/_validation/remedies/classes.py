"""Which rules have a fix, for the list of rules."""

from rameau_skos._validation.findings import Safety
from rameau_skos._validation.remedies import records, skos


def best_fix(rule: str) -> Safety | None:
    """One finding's can be worse: a fix that is safe as a rule can be in doubt, or not known."""
    found = records.REMEDIES.get(rule) or skos.REMEDIES.get(rule)
    return found[0] if found else None
