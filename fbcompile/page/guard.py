"""What stands between the port and the page. Every request passes here, websockets too."""

from __future__ import annotations

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
_REFUSAL = "Open the whole address that fbcompile printed."


class Guard:
    """The token is the first part of the path. In a cookie it would go to every local port."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        self.root = f"/{secrets.token_urlsafe(24)}"
        self.address = f"http://{HOST}:{port}{self.root}/"
        self.hosts = [f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")]
        policy = (
            "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
            "img-src 'self' data:; font-src 'self'; base-uri 'none'; form-action 'none'; "
            "frame-ancestors 'none'; connect-src " + " ".join(f"ws://{h}" for h in self.hosts)
        )
        self.headers = {
            "Content-Security-Policy": policy,
            "Cache-Control": "no-store",
            "Cross-Origin-Opener-Policy": "same-origin",
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self.headers)
            await send(message)

        app = self.app
        if not self._admits(scope):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close"})  # Before the handshake, this is a 403.
                return
            app = PlainTextResponse(_REFUSAL, 403)
        elif scope["type"] == "http" and scope["path"] == self.root:
            app = RedirectResponse(f"{self.root}/")
        await app({**scope, "root_path": self.root}, receive, with_headers)

    def _admits(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        hosts, origins = headers.getlist("host"), headers.getlist("origin")
        if len(hosts) != 1 or hosts[0] not in self.hosts:
            return False
        if origins != [f"http://{hosts[0]}"] and (origins or scope["type"] == "websocket"):
            return False
        # Shiny writes what is posted to disk. Our uploads come by websocket, and stay in memory.
        if scope.get("method", "GET") not in ("GET", "HEAD"):
            return False
        start = "/".join(scope["path"].split("/")[:2])
        return secrets.compare_digest(start.encode(errors="replace"), self.root.encode())
