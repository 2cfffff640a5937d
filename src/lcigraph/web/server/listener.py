"""Open the server's socket, and run uvicorn on it until it is told to stop."""

import asyncio
import errno
import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import uvicorn

from lcigraph.errors import LcigraphError
from lcigraph.web.server.app import App, is_loopback

_EVERY_ADDRESS = ("0.0.0.0", "::")
_SECONDS_TO_FINISH = 3


class Listener:
    """A listening socket. It takes the port at once, so a mistake shows before data is loaded."""

    def __init__(self, host: str, port: int) -> None:
        try:
            candidates = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
            ipv4_first = sorted(candidates, key=lambda candidate: candidate[0] != socket.AF_INET)
            family, kind, protocol, _, address = ipv4_first[0]
            self.socket = socket.socket(family, kind, protocol)
            if os.name == "posix":  # on Windows this would let two servers share the port
                self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self.socket.bind(address)
            self.socket.listen()
        except (OSError, UnicodeError) as error:
            if getattr(error, "errno", None) == errno.EADDRINUSE:
                raise LcigraphError(f"port {port} is in use: choose another with --port") from error
            cause = getattr(error, "strerror", None) or error
            raise LcigraphError(f"cannot listen on {host}, port {port}: {cause}") from error
        bound, port = self.socket.getsockname()[:2]
        self.is_loopback = is_loopback(bound)
        name = socket.gethostname().lower() if bound in _EVERY_ADDRESS else host
        self.address = f"http://[{name}]:{port}/" if ":" in name else f"http://{name}:{port}/"

    def serve(self, app: App) -> None:
        """Serve the application until Ctrl-C or SIGTERM."""
        config = uvicorn.Config(
            app,
            interface="asgi3",
            lifespan="off",
            ws="none",
            log_level="error",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
            h11_max_incomplete_event_size=2**20,  # a long query, sent by GET
        )
        server = _Server(config, app)
        if not _has_event_loop():
            return server.run([self.socket])
        with ThreadPoolExecutor(1) as thread:  # a notebook's thread has a loop of its own
            try:
                with suppress(KeyboardInterrupt):
                    thread.submit(server.run, [self.socket]).result()
            finally:
                server.handle_exit()


def _has_event_loop() -> bool:
    with suppress(RuntimeError):
        return bool(asyncio.get_running_loop())
    return False


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, app: App) -> None:
        super().__init__(config)
        self._app = app

    def handle_exit(self, *signal: Any) -> None:
        """Ask the server to stop.

        Unlike uvicorn's, it does not raise the signal again, which would skip the clean-up.
        """
        self.should_exit = True

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        await asyncio.to_thread(self._app.stop_queries)
        await super().shutdown(sockets)
