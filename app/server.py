"""Serving the dashboard to this machine's browser, and to no stranger's page."""

import errno
import gc
import ipaddress
import logging
import mimetypes
import os
import socket
import threading
from pathlib import Path
from urllib.parse import urlsplit

from flask import Flask, Response, request
from waitress import create_server, wasyncore

from frontier.app.components import MOST_UPLOAD_MB
from frontier.app.page import create_app
from frontier.app.runs.runner import Runner, RunRequest
from frontier.app.runs.workspace import Workspace, title_of
from frontier.app.views.editor import example_title, first_example
from frontier.core.errors import InputError
from frontier.core.problem import Problem

_THREADS = 12
_MOST_REQUEST_BYTES = MOST_UPLOAD_MB * 1_500_000  # an upload grows by a third on its way
_HEADERS = {
    # The browser then loads nothing from elsewhere, whatever a library may try.
    "Content-Security-Policy": "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}


def default_workspace() -> Path:
    import platformdirs

    return platformdirs.user_data_path("frontier-explorer", appauthor=False) / "runs"


class Dashboard:
    """It listens as soon as it is made, and answers while `serve` runs."""

    def __init__(self, folder: Path, host: str = "127.0.0.1", port: int = 0) -> None:
        self.workspace = Workspace(folder)
        self.runner = Runner(self.workspace)
        listener = _listen(host, port)
        address, self.port = listener.getsockname()[:2]
        bound = ipaddress.ip_address(address)
        self.is_private = bound.is_loopback
        name = "localhost" if bound.is_unspecified else f"[{host}]" if ":" in host else host
        self.url = f"http://{name}:{self.port}/"

        # Windows' registry may call these plain text, which the browser would then refuse to run.
        mimetypes.add_type("text/javascript", ".js")
        mimetypes.add_type("text/css", ".css")
        application = create_app(self.workspace, self.runner).server
        guard(application, host, self.is_private)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._channels: dict[int, object] = {}
        self._closing = threading.Event()
        self._server = create_server(
            application,
            map=self._channels,
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=_MOST_REQUEST_BYTES,
        )

    def open(self, problem: Problem | None = None, title: str = "") -> None:
        """Solve a problem. Without one, an empty workspace gets an example."""
        if problem is None and not any(r.state == "done" for r in self.workspace.records()):
            problem, title = first_example().problem, example_title(first_example())
        if problem is not None:
            title = title_of(problem, title)
            self.runner.start([RunRequest(title, title, problem)])

    def serve(self) -> None:
        """Answer until `close` or Ctrl-C. Runs that are under way are then stopped and saved."""
        # Or each full collection walks all the libraries' objects, and an edit waits for it.
        gc.freeze()
        try:
            while not self._closing.is_set():
                wasyncore.loop(timeout=0.2, map=self._channels, count=1)
        finally:
            self.runner.close()
            self._server.task_dispatcher.shutdown(timeout=1)
            wasyncore.close_all(self._channels)

    def close(self) -> None:
        self._closing.set()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another dashboard. Close that, or choose "
                "another with --port N; --port 0 picks a free one."
            ) from None
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Check --host and --port."
        ) from None


def guard(application: Flask, host: str, is_private: bool) -> None:
    """Refuse requests made by another site's page, under its own name or across origins."""
    names = {"localhost", host.lower(), *([] if is_private else [socket.gethostname().lower()])}

    def is_ours(authority: str) -> bool:
        try:
            name = urlsplit(f"//{authority}").hostname or ""
            return name in names or ipaddress.ip_address(name).is_loopback or not is_private
        except ValueError:
            return False

    def check() -> Response | None:
        authority, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if is_ours(authority) and (origin is None or origin.partition("://")[2] == authority):
            return None
        words = "Refused. Open the dashboard at the address that it printed.\n"
        return Response(words, status=403, mimetype="text/plain")

    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    application.before_request_funcs.setdefault(None, []).insert(0, check)
    application.after_request(add_headers)
