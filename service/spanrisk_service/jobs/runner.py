"""Runs a worker's jobs, one at a time, and watches over the one that is running."""

import logging
import time
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy.exc import OperationalError

from spanrisk_service.problems import ProblemError, problem_of
from spanrisk_service.processes import get_process
from spanrisk_service.store import jobs
from spanrisk_service.store.database import Database
from spanrisk_service.store.datasets import StoredCatalogue

log = logging.getLogger(__name__)

# How long a computation has to notice that its job has ended.
GRACE_SECONDS = 5


class _StoppedError(Exception):
    """Unwinds a computation whose job has ended."""


@dataclass
class _Attempt:
    job_id: str
    began: float = field(default_factory=time.monotonic)
    progress: float = 0.0
    told_to_stop: float | None = None

    def report(self, fraction: float) -> None:
        if self.told_to_stop is not None:
            raise _StoppedError
        self.progress = fraction


class Runner:
    """`run` computes in one thread while another calls `attend`.

    Cancelling and timing out both end the job in the database. The computation learns of it when it next
    reports progress.
    """

    def __init__(self, database: Database, time_limit_seconds: float) -> None:
        self._database = database
        self._time_limit = time_limit_seconds
        self._attempt: _Attempt | None = None

    def run(self, job_id: str) -> None:
        """Compute a job and store its ending. Running it twice is harmless. Only a database fault escapes."""
        with self._database.transaction() as session:
            if not jobs.start_job(session, job_id):
                return
            job = jobs.get_job(session, job_id)
            process_id, inputs = job.process, job.inputs
        try:
            result = self._compute(_Attempt(job_id), process_id, inputs)
            with self._database.transaction() as session:
                jobs.finish_job(session, job_id, result)
        except _StoppedError:
            pass
        except OperationalError:
            raise
        except Exception as error:
            problem = problem_of(error)
            if problem.code == "internal_error":
                log.exception("Job %s failed", job_id)
            with self._database.transaction() as session:
                jobs.fail_job(session, job_id, problem)

    def attend(self) -> None:
        """Save the running job's progress, hold it to the time limit, and pass on that it has ended."""
        attempt = self._attempt
        if attempt is None or attempt.told_to_stop is not None:
            return
        with self._database.transaction() as session:
            if time.monotonic() - attempt.began > self._time_limit:
                message = (
                    f"The job passed its time limit of {self._time_limit:g} s. "
                    "Ask for less work, or raise SPANRISK_JOB_TIME_LIMIT_SECONDS."
                )
                jobs.fail_job(session, attempt.job_id, ProblemError(422, "time_limit", message).problem)
            wanted = jobs.save_progress(session, attempt.job_id, attempt.progress)
        if not wanted:
            attempt.told_to_stop = time.monotonic()

    @property
    def job_id(self) -> str | None:
        """The job that is being computed."""
        attempt = self._attempt
        return attempt.job_id if attempt else None

    @property
    def is_stuck(self) -> bool:
        """The computation goes on though its job has ended. Only ending the process will stop it."""
        attempt = self._attempt
        since = attempt.told_to_stop if attempt else None
        return since is not None and time.monotonic() - since > GRACE_SECONDS

    def _compute(self, attempt: _Attempt, process_id: str, inputs: dict[str, Any]) -> dict[str, Any]:
        self._attempt = attempt
        try:
            process = get_process(process_id)
            return process.execute(
                process.inputs.model_validate(inputs),
                StoredCatalogue(self._database),
                job_id=attempt.job_id,
                progress=attempt.report,
            )
        finally:
            self._attempt = None
