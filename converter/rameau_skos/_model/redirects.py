"""Which concept has taken the place of which."""

from rameau_skos._support.gathering import reachable


class Redirects:
    """Redirects that never form a loop, so that following them always ends."""

    def __init__(self) -> None:
        self._successors: dict[str, list[str]] = {}

    def add(self, former: str, later: str) -> bool:
        """Add a redirect and return True, unless `later` leads back to `former`."""
        if former in reachable([later], self.successors):
            return False
        if later not in self.successors(former):
            self._successors.setdefault(former, []).append(later)
        return True

    def successors(self, former: str) -> list[str]:
        return self._successors.get(former, [])
