"""Which concept has taken the place of which."""


class Redirects:
    """Redirects that never form a loop, so that following them always ends."""

    def __init__(self) -> None:
        self._successors: dict[str, list[str]] = {}

    def add(self, former: str, later: str) -> bool:
        """Add a redirect and return True, unless `later` leads back to `former`."""
        waiting, seen = [later], {later}
        while waiting:
            if (current := waiting.pop()) == former:
                return False
            further = [name for name in self.successors(current) if name not in seen]
            seen.update(further)
            waiting += further
        if later not in self.successors(former):
            self._successors.setdefault(former, []).append(later)
        return True

    def successors(self, former: str) -> list[str]:
        return self._successors.get(former, [])
