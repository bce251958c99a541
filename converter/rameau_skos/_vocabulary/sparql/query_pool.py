"""The processes that run a server's queries, and the store that they share."""

from subprocess import PIPE

from rameau_skos._support.job_pool import JobLimits, JobPool
from rameau_skos._support.job_process import JobError
from rameau_skos._support.language import message, tr
from rameau_skos._vocabulary.index import Index


def query_pool(index: Index, limits: JobLimits, jobs: int) -> JobPool:
    """Make the pool, and start to build its store or to copy it from the cache."""
    pool = JobPool(f"{__package__}.query_process", message("query"), limits)
    builder = pool.start("build", index.path, pool.data, jobs, stderr=PIPE)

    def wait_for_store() -> None:
        _, said = builder.communicate()
        pool.check_is_open()
        if builder.returncode:
            cause = said.decode(errors="replace").strip().rpartition("\n")[2]
            raise JobError("broken", tr("The store could not be built. {why}", why=cause))
        pool.add_idle_process()

    pool.prepare(wait_for_store)
    return pool
