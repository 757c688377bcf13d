import os
import shutil
import threading
from contextlib import contextmanager

import pytest

from frontier.app.server import Dashboard

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 120_000  # a first run compiles


@contextmanager
def _serving(folder):
    dashboard = Dashboard(folder)
    thread = threading.Thread(target=dashboard.serve, daemon=True)
    thread.start()
    yield dashboard
    dashboard.close()
    thread.join()


@pytest.fixture
def board(tmp_path):
    """A dashboard on a free port, with an empty workspace."""
    with _serving(tmp_path / "runs") as dashboard:
        yield dashboard


@pytest.fixture(scope="module")
def shared_board(tmp_path_factory):
    """One dashboard for all tests of a file."""
    with _serving(tmp_path_factory.mktemp("runs")) as dashboard:
        yield dashboard


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        refuse = pytest.fail if os.environ.get("FRONTIER_REQUIRE_BROWSER") == "1" else pytest.skip
        refuse("Chromium is not on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, board, caplog):
    """Opens tabs. Any console error, server error or request to elsewhere fails the test."""
    context = browser.new_context(
        viewport={"width": 1440, "height": 1200}, permissions=["clipboard-read", "clipboard-write"]
    )
    context.set_default_timeout(PATIENCE_MS)
    faults = []
    ours = (board.url, "data:", "blob:", "file:")
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("request", lambda sent: sent.url.startswith(ours) or faults.append(sent.url))

    def open_tab(url=board.url):
        page = context.new_page()
        page.goto(url)
        return page

    yield open_tab
    context.close()
    assert faults == []
    assert [r.getMessage() for r in caplog.get_records("call") if r.levelname == "ERROR"] == []
