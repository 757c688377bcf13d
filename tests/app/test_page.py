from frontier.app.page import create_app
from frontier.app.runs.runner import Runner
from frontier.app.runs.workspace import Workspace


def test_set_react_version_makes_dash_serve_react_19(tmp_path):
    workspace = Workspace(tmp_path)
    page = create_app(workspace, Runner(workspace)).server.test_client().get("/").text
    assert "/react@19" in page
    assert "/react@18" not in page
