"""The limit on a request's size. Starlette's own answers in plain text, not with a problem document."""

from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from spanrisk_service.problems import ProblemError


@dataclass
class BodyLimit:
    app: ASGIApp
    max_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        declared = int(Headers(raw=scope.get("headers", [])).get("content-length", 0))
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            self._allow(declared)
            message = await receive()
            received += len(message.get("body", b""))
            self._allow(received)
            return message

        await self.app(scope, receive_within_limit, send)

    def _allow(self, size: int) -> None:
        if size > self.max_bytes:
            raise ProblemError(
                413,
                "too_large",
                f"The body is larger than {self.max_bytes:,} bytes. "
                "Compress it, send it in parts with ?extends=, or raise SPANRISK_MAX_UPLOAD_MEGABYTES.",
            )
