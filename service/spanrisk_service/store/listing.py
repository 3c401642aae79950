"""Finding and paging the records that have a public id."""

from typing import TypeVar

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from spanrisk_service.store.models import Listed, could_be_id

Record = TypeVar("Record", bound=Listed)


def find(session: Session, table: type[Record], id: str) -> Record | None:
    return session.scalar(select(table).where(table.id == id)) if could_be_id(id) else None


def page(
    session: Session, table: type[Record], *filters: ColumnElement[bool], limit: int, cursor: int | None
) -> tuple[list[Record], int | None]:
    """Records from the newest down, and the cursor of the next page if there is one."""
    query = select(table).where(*filters).order_by(table.number.desc()).limit(limit + 1)
    if cursor is not None:
        query = query.where(table.number <= cursor)
    rows = list(session.scalars(query))
    return rows[:limit], rows[limit].number if len(rows) > limit else None
