"""A polite HTTP client, which asks again until a response is sound."""

import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from rameau_skos._rdf.iris import is_web_address
from rameau_skos._support.errors import RemoteError, UsageError
from rameau_skos._support.http import TOO_LATE, failure_of, has_credentials, open_session, status_of
from rameau_skos._support.language import Message, message, tr, tr_plural
from rameau_skos._support.threads import in_thread

_T = TypeVar("_T")

MAX_RESPONSE_BYTES = 128 << 20  # a page of 1,000 real records takes about 4 MB
_LONGEST_WAIT = 3600
_PASSING_STATUSES = (408, 425, 429, *range(500, 600))
_LOG = logging.getLogger("rameau_skos")


class UnsoundError(Exception):
    """This response is of no use, and the next one may be."""

    def __init__(self, cause: Message, retry_after: float = 0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


@dataclass(frozen=True)
class Manners:
    """How gently a server is asked, and how patiently. Times are in seconds."""

    delay: float = 1
    timeout: float = 60
    retries: int = 5

    def __post_init__(self) -> None:
        if not (0 <= self.delay <= _LONGEST_WAIT and 0 < self.timeout <= _LONGEST_WAIT):
            raise UsageError(
                tr(
                    "delay and timeout are seconds, up to {longest_wait}.",
                    longest_wait=_LONGEST_WAIT,
                )
            )
        if self.retries < 0:
            raise UsageError(tr("retries cannot be negative."))


class Client:
    """The connection to one endpoint.

    It does its own retries, since urllib3's would pass a cut-off body or an error page as sound.
    """

    def __init__(self, endpoint: str, manners: Manners) -> None:
        if has_credentials(endpoint):
            raise UsageError(
                tr("The endpoint is kept in the folder, so it can hold no credentials.")
            )
        if not is_web_address(endpoint):
            raise UsageError(
                tr('The endpoint "{endpoint}" is not a web address.', endpoint=endpoint)
            )
        self.endpoint = endpoint
        self.session = open_session()
        self.requests = 0
        self._manners = manners
        self._not_before = 0.0

    def get(self, parameters: Mapping[str, str], accept: Callable[[bytes], _T]) -> _T:
        """Fetch a body and have `accept` read it, again as long as that raises `UnsoundError`."""
        manners, attempt = self._manners, 0
        while True:
            time.sleep(max(0, self._not_before - time.monotonic()))
            attempt += 1
            self.requests += 1
            wait = manners.delay
            try:
                return accept(self._body(parameters))
            except UnsoundError as error:
                if attempt > manners.retries:
                    raise RemoteError(
                        tr_plural(
                            attempt,
                            "{endpoint} failed {count} time: {fault}.",
                            "{endpoint} failed {count} times: {fault}.",
                            endpoint=self.endpoint,
                            fault=error,
                        )
                    ) from None
                if error.retry_after > _LONGEST_WAIT:
                    raise RemoteError(
                        tr(
                            "{endpoint} asks for a pause of {retry_after:,.0f} s: {fault}.",
                            endpoint=self.endpoint,
                            retry_after=error.retry_after,
                            fault=error,
                        )
                    ) from None
                back_off = min(max(manners.delay, 0.01) * 2 ** min(attempt, 16), 300)
                wait = max(wait, back_off, error.retry_after)
                _LOG.info(tr("{fault}. Trying again in {wait:.0f} s.", fault=error, wait=wait))
            finally:
                self._not_before = time.monotonic() + wait

    def _body(self, parameters: Mapping[str, str]) -> bytes:
        # The time-out of requests is for each packet, so it never ends a response that drips.
        timeout = self._manners.timeout
        try:
            return in_thread(partial(self._fetch, parameters, timeout), timeout=timeout)
        except TimeoutError:
            raise UnsoundError(TOO_LATE) from None

    def _fetch(self, parameters: Mapping[str, str], timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        try:
            with self.session.get(
                self.endpoint, params=parameters, timeout=timeout, stream=True
            ) as response:
                status = status_of(response)
                if response.status_code in _PASSING_STATUSES:
                    raise UnsoundError(
                        message("it answered {status}", status=status), _retry_after(response)
                    )
                body = self._read(response, deadline)
        except requests.RequestException as error:
            raise UnsoundError(failure_of(error)) from None
        # Some servers give the protocol's own error under an HTTP one, and it says more.
        if not response.ok and b"diagnostic>" not in body and b"<error code=" not in body:
            raise RemoteError(
                tr("{endpoint} answered {status}.", endpoint=self.endpoint, status=status)
            )
        return body

    def _read(self, response: requests.Response, deadline: float) -> bytes:
        body = bytearray()
        for block in response.iter_content(1 << 14):
            body += block
            if len(body) > MAX_RESPONSE_BYTES:
                raise RemoteError(
                    tr(
                        "{endpoint} sent over {size} MB in one response. Lower --page-size.",
                        endpoint=self.endpoint,
                        size=MAX_RESPONSE_BYTES >> 20,
                    )
                )
            if time.monotonic() > deadline:
                raise UnsoundError(TOO_LATE)
        return bytes(body)


def _retry_after(response: requests.Response) -> float:
    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except InvalidHeader:
        return 0
