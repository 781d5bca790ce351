"""A JupyterLab of one's own, for the browser tests and for benchmarks/stepper.py."""

import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat

PATIENCE = 120_000  # milliseconds
FOLDERS = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR", "JUPYTER_DATA_DIR"]
SETTINGS = {
    "expose_app_in_browser": True,
    "news_url": "",
    "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "extension_manager": "readonly",
}


@contextmanager
def jupyterlab(browser, folder, command="jupyterlab --ip=127.0.0.1"):
    """Run `python -m COMMAND` in a folder, and yield a function that opens a path in a new page."""
    token, private, pages = secrets.token_hex(), folder / ".jupyter", []
    private.mkdir()
    (private / "jupyter_lab_config.json").write_text(
        json.dumps({"LabApp": SETTINGS, "Application": {"log_level": "ERROR"}})
    )
    server = subprocess.Popen(
        [sys.executable, "-m", *command.split(), "--no-browser", "--allow-root"],
        cwd=folder,
        env=os.environ | dict.fromkeys(FOLDERS, str(private)) | {"JUPYTER_TOKEN": token},
    )

    def visit(path="", width=1280, height=900):
        port = json.loads(next(private.glob("jpserver-*.json")).read_text())["port"]
        pages.append(page := browser.new_page(viewport={"width": width, "height": height}))
        page.set_default_timeout(PATIENCE)
        page.goto(f"http://127.0.0.1:{port}/{path}?token={token}")
        return page

    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not list(private.glob("jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        yield visit
    finally:
        for page in pages:
            page.close()
        server.terminate()
        server.wait(60)


def write_notebook(path, cells):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)


def run_first_cell(page):
    page.get_by_text("| Idle").wait_for()
    page.locator(".jp-CodeCell .cm-content").first.press("Control+Enter")
