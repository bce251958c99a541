"""What `harvest` and `push` have in common as HTTP clients."""

import requests

from rameau_skos._support.language import Message, cause_of, message, quoted
from rameau_skos._support.version import __version__

TOO_LATE = message("it did not answer in time (--timeout)")


def open_session() -> requests.Session:
    session = requests.Session()
    session.headers["User-Agent"] = f"rameau-skos/{__version__}"
    return session


def failure_of(error: BaseException) -> Message:
    """Say why a request failed, without the layers that requests and urllib3 put around it."""
    if isinstance(error, requests.Timeout):
        return TOO_LATE
    while error.__context__:
        error = error.__context__
    return cause_of(error)


def status_of(response: requests.Response) -> str:
    return f"{response.status_code} {quoted(str(response.reason))}"


def has_credentials(url: str) -> bool:
    return "@" in url.partition("//")[2].partition("/")[0]
