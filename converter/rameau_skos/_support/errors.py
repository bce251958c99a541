"""The errors that a caller can expect."""


class RameauSkosError(Exception):
    """The base of every error that rameau-skos raises on purpose."""


class InputError(RameauSkosError):
    """The input cannot be read, or holds nothing to work on."""


class UsageError(RameauSkosError, ValueError):
    """An option or a setting is wrong."""


class DamageWarning(UserWarning):
    """Damaged records were left out, and the rest were read."""


class RefusedError(RameauSkosError):
    """The data is at fault, so nothing was written."""


class RemoteError(RameauSkosError):
    """A remote service failed."""
