"""Heartbeats. Each worker says how long it is to be believed alive, by the database's clock."""

from sqlalchemy import ColumnElement, Double, delete, literal_column, select
from sqlalchemy.orm import Session

from spanrisk_service.store.database import upsert
from spanrisk_service.store.models import Worker

_CLOCKS = {
    "sqlite": "((julianday('now') - 2440587.5) * 86400)",
    "postgresql": "CAST(extract(epoch FROM clock_timestamp()) AS double precision)",
}


def beat(session: Session, id: str, valid_seconds: float) -> None:
    until = {"alive_until": _clock(session) + valid_seconds}
    insert = upsert(session, Worker).values(id=id, **until)
    session.execute(insert.on_conflict_do_update(index_elements=["id"], set_=until))


def live_workers(session: Session) -> set[str]:
    return set(session.scalars(select(Worker.id).where(Worker.alive_until > _clock(session))))


def retire(session: Session, id: str) -> None:
    session.execute(delete(Worker).where(Worker.id == id))


def forget_dead(session: Session) -> None:
    session.execute(delete(Worker).where(Worker.alive_until <= _clock(session)))


def _clock(session: Session) -> ColumnElement[float]:
    return literal_column(_CLOCKS[session.get_bind().dialect.name], Double[float])
