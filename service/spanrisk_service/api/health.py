"""Routes for operators."""

from typing import get_args

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from pydantic import BaseModel

from spanrisk_service.api.common import Service
from spanrisk_service.problems import ProblemError
from spanrisk_service.store.jobs import count_jobs
from spanrisk_service.store.models import JobState
from spanrisk_service.store.workers import live_workers

router = APIRouter(tags=["operation"])


class Health(BaseModel):
    status: str


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def get_health() -> Health:
    """The API is up."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz")
def get_readiness(service: Service) -> Health:
    """The database answers, and a worker is alive."""
    with service.database.transaction() as session:
        if not live_workers(session):
            raise ProblemError(
                503, "no_workers", "No worker is running. Jobs wait until `spanrisk worker` is."
            )
    return Health(status="ok")


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def get_metrics(service: Service) -> Response:
    """Jobs by status, and live workers, for Prometheus."""
    registry = CollectorRegistry()
    with service.database.transaction() as session:
        counts = count_jobs(session)
        Gauge("spanrisk_workers", "Workers that are alive.", registry=registry).set(
            len(live_workers(session))
        )
    jobs = Gauge("spanrisk_jobs", "Stored jobs.", ["status"], registry=registry)
    for state in get_args(JobState):
        jobs.labels(state).set(counts.get(state, 0))
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)
