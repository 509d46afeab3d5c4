"""The browser edition, built with the Pyodide of pyodide.py and served on loopback."""

import contextlib
import threading
from dataclasses import dataclass
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from qswitch_edu.cli import main

from .pyodide import FOLDER

PYTHON = "**/static/pyodide/**"
NOTICE = ".Toastify__toast"
PATIENCE = 300_000  # milliseconds; on a busy machine, Python in the browser takes minutes to start
DIRTY = "jupyterapp.shell.currentWidget.context.model.dirty"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@dataclass
class Host:
    url: str

    def address(self, name, front_end):
        return f"{self.url}/lab/index.html?path={name}" if name else self.url


@contextlib.contextmanager
def host(root):
    """The site is in a subfolder, as it is on GitHub Pages."""
    assert main(["lite", str(root / "fork" / "lite"), "--pyodide", str(FOLDER)]) == 0
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=root)) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield Host(f"http://127.0.0.1:{server.server_port}/fork/lite")
        finally:
            server.shutdown()


class Visit:
    """One tab of a visitor's browser, worked by mouse and keys. It does not wait for Python."""

    def __init__(self, context, site, name):
        self.site = site
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.notice = self.page.locator(NOTICE)
        self.cell = self.page.locator(".jp-Notebook:visible .jp-CodeCell .cm-content").first
        self.follow_link(name)

    def follow_link(self, name):
        self.page.goto(self.site.address(name, "lab"))
        self.page.wait_for_function("!location.search")  # JupyterLite has dealt with the link
        self.wait_for(name)

    def wait_for(self, name):
        self.page.wait_for_function(
            """(name) => {
              const context = window.jupyterapp?.shell.currentWidget?.context;
              return context?.path === name && context.isReady;
            }""",
            arg=name,
        )

    def in_file_browser(self, name):
        return self.page.locator("#filebrowser").get_by_text(name, exact=True)

    def open_file(self, name):
        self.page.bring_to_front()
        self.in_file_browser(name).dblclick()
        self.wait_for(name)

    def type(self, text):
        """At the end of the first code cell."""
        self.page.bring_to_front()
        self.cell.click()
        self.page.keyboard.press("ControlOrMeta+End")
        self.page.keyboard.type(text)

    def write(self, text):
        self.type(text)
        self.wait_until_saved()

    def wait_until_saved(self):
        self.page.wait_for_function(f"!{DIRTY}")

    def stored(self, name):
        """The first code cell of a file in the browser's store."""
        get = "name => jupyterapp.serviceManager.contents.get(name, {content: true})"
        cells = self.page.evaluate(get, name)["content"]["cells"]
        return next(cell["source"] for cell in cells if cell["cell_type"] == "code")

    def files(self):
        get = "jupyterapp.serviceManager.contents.get('', {content: true})"
        return {file["name"] for file in self.page.evaluate(get)["content"]}

    def expect_notice(self, words):
        """It is whole on the screen, and clear of the menus."""
        notice = self.notice.filter(has_text=words)
        expect(notice).to_be_in_viewport(ratio=1, timeout=PATIENCE)
        menus = self.page.locator("#jp-top-panel").bounding_box()
        assert notice.bounding_box()["y"] > menus["y"] + menus["height"]
        return notice

    def close_notice(self, words):
        notice = self.expect_notice(words)
        notice.get_by_title("Hide notification").click()
        expect(notice).to_have_count(0, timeout=PATIENCE)
