"""Has a worker process answer a request."""

from typing import Any

from starlette.exceptions import HTTPException

from rameau_skos._support.job_pool import JobError, JobPool

_STATUSES = {
    "wrong": 400,
    "unacceptable": 406,
    "too large": 422,
    "broken": 500,
    "unavailable": 503,
    "too long": 504,
}


async def run(pool: JobPool, job: dict[str, Any]) -> tuple[str, bytes]:
    """The media type and the body of the answer."""
    try:
        return await pool.run(job)
    except JobError as error:
        headers = {"Retry-After": "5"} if error.refusal == "unavailable" else None
        raise HTTPException(_STATUSES[error.refusal], str(error), headers) from None
