"""A real Jupyter server on loopback, and a notebook open in Chromium."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
SETTINGS = {
    # Keep every cell in the page, ask nothing of the outside, and save only when told to.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
HARMLESS = [
    "[anywidget] Failed to initialize model",  # on a busy page; see test_stale.py
    "Shared module @jupyterlite/services",  # the lite extra's kernel declines to load in JupyterLab
]


def launch_chromium(playwright):
    """Chromium from QSWITCH_CHROMIUM, from PATH or from `playwright install`. None if missing."""
    names = [os.environ.get("QSWITCH_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    found = [shutil.which(name) for name in [*names, playwright.chromium.executable_path] if name]
    path = next(filter(None, found), None)
    return path and playwright.chromium.launch(executable_path=path)


def free_port():
    """It is below the ports that the system hands out, so no starting kernel can take it."""
    while True:
        port = 20_000 + secrets.randbelow(10_000)
        with contextlib.suppress(OSError), socket.socket() as probe:
            probe.bind(("127.0.0.1", port))
            return port


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if result := condition():
                return result
        time.sleep(0.1)
    raise TimeoutError(f"Gave up after {seconds} s waiting for {condition}")


def api(url, token, method="GET", body=None):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Authorization": f"token {token}"}, method=method)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        request, timeout=120
    ) as reply:
        return json.loads(reply.read() or "null")


@dataclass
class Server:
    url: str
    token: str
    folder: Path

    def api(self, path, method="GET", body=None):
        return api(f"{self.url}/api/{path}", self.token, method, body)

    def address(self, name, front_end):
        route = {
            "lab": f"lab/workspaces/{secrets.token_hex(4)}/tree",
            "notebook": "notebooks",
            "nbclassic": "nbclassic/notebooks",
            "voila": "voila/render",
        }[front_end]
        return f"{self.url}/{route}/{name}?token={self.token}"

    def stop_kernels(self):
        for session in self.api("sessions"):
            self.api(f"sessions/{session['id']}", "DELETE")

    def write(self, *cells):
        name = f"{secrets.token_hex(4)}.ipynb"
        notebook = new_notebook(cells=[new_code_cell(cell) for cell in cells], metadata=KERNEL)
        nbformat.write(notebook, self.folder / name)
        return name


@contextlib.contextmanager
def serve(home, front_end="lab", more_flags=(), python=sys.executable):
    """`qswitch-edu lab` or another front end, with settings and files of its own under `home`."""
    folder, port, token = home / "course", free_port(), secrets.token_hex(16)
    for plugin, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    folder.mkdir(exist_ok=True)
    command = {
        "lab": ["qswitch_edu", "lab", folder, "--LabApp.expose_app_in_browser=True"],
        "notebook": ["notebook", folder, "--JupyterNotebookApp.expose_app_in_browser=True"],
        "nbclassic": ["nbclassic", folder],
        "voila": ["jupyter_server", f"--ServerApp.root_dir={folder}"],  # as the server's extension
    }[front_end]
    places = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    places |= {
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "spaces"),
    }
    flags = ["--no-browser", "--allow-root", "--ip", "127.0.0.1", "--port", str(port)]
    with open(home / "server.log", "w") as log:
        process = subprocess.Popen(
            [python, "-m", *command, *flags, *more_flags],
            env=os.environ | places | {"JUPYTER_TOKEN": token},
            stdout=log,
            stderr=log,
        )
    server = Server(f"http://127.0.0.1:{port}", token, folder)
    try:
        wait_until(lambda: process.poll() is not None or server.api("status"))
        assert process.poll() is None, (home / "server.log").read_text()
        yield server
    finally:
        process.terminate()
        process.wait(30)


class Tab:
    """One notebook in one browser tab, 1280 by 720. `errors` collects what the console reports."""

    def __init__(self, browser, server, name, front_end="lab"):
        self.page = browser.new_page(viewport={"width": 1280, "height": 720}, has_touch=True)
        self.page.set_default_timeout(60_000)
        self.errors, self.requests = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self._note(str(error)))
        self.page.on("console", lambda note: note.type == "error" and self._note(note.text))
        self.page.goto(server.address(name, front_end))
        self.wait_for_kernel()
        if front_end == "notebook":  # it logs an error as it starts, even on an empty notebook
            self.errors[:] = [error for error in self.errors if "schema" not in error]

    def _note(self, error):
        if not any(words in error for words in HARMLESS):
            self.errors.append(error)

    def close_notebook(self):
        self.page.evaluate("jupyterapp.shell.currentWidget?.dispose()")

    def open_notebook(self, name):
        """In JupyterLab, after `close_notebook`. This takes a fraction of a new tab's time."""
        self.errors.clear()
        self.command("docmanager:open", path=name)
        self.wait_for_kernel()

    def wait_for_kernel(self):
        self.page.wait_for_function(
            """() => {
              const panel = window.jupyterapp?.shell.currentWidget;
              const kernel = panel?.sessionContext?.session?.kernel;
              return kernel?.status === 'idle' && kernel.connectionStatus === 'connected';
            }""",
            timeout=300_000,  # on a busy machine, Python in the browser takes minutes to start
        )

    def command(self, name, **arguments):
        self.page.evaluate(
            "async (call) => { await jupyterapp.commands.execute(...call); }", [name, arguments]
        )

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.wait_for_kernel()
        return self

    def run_cell(self, index):
        self.page.evaluate(
            "(i) => { jupyterapp.shell.currentWidget.content.activeCellIndex = i; }", index
        )
        self.command("notebook:run-cell")

    def start(self, code):
        """Set the kernel to work, without waiting for it."""
        self.page.evaluate(
            """(code) => {
              jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code});
            }""",
            code,
        )

    def python(self, code):
        """Run code in the notebook's kernel, and return what it prints."""
        return self.page.evaluate(
            """async (code) => {
              const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session;
              const run = kernel.requestExecute({code});
              let text = '';
              run.onIOPub = ({content}) => { text += content.text ?? content.evalue ?? ''; };
              await run.done;
              return text.trim();
            }""",
            code,
        )
