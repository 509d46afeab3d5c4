"""JupyterLab on the course's folder and its own Python, whatever the user's settings say.

A flag cannot do this alone. One setting has many spellings, such as `ServerApp.root_dir` and
`FileContentsManager.root_dir`, and the most specific wins. So the settings that choose the files
or the kernel are left out as they are loaded, under any class. All others apply as usual.
"""

import os
from pathlib import Path
from typing import Any

from jupyter_server.serverapp import ServerApp
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyterlab.labapp import LabApp
from traitlets.config import Config

from .kernel import OwnKernel

OVERRULED = {
    "root_dir",
    "notebook_dir",
    "preferred_dir",
    "file_to_run",
    "default_kernel_name",
    # These often name a package of another environment, and then the server cannot start.
    "contents_manager_class",
    "checkpoints_class",
    "kernel_manager_class",
    "kernel_spec_manager_class",
    "session_manager_class",
}


class PromptConnection(ZMQChannelsWebsocketConnection):
    """It sends each of the kernel's messages at once. Otherwise TCP holds a quick answer back for
    40 ms, until the browser has acknowledged the "busy" that came before it."""

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()


def run_lab(root: Path, flags: list[str]) -> None:
    """Serve `root` until the user stops it. Their flags still overrule everything."""
    ours = Config(
        ServerApp={
            "root_dir": str(root),
            "kernel_spec_manager_class": OwnKernel,
            "kernel_websocket_connection_class": PromptConnection,
        },
        GatewayClient={"url": ""},  # a gateway runs kernels on another machine
    )

    class CourseServer(ServerApp):
        def update_config(self, config: Config) -> None:
            config = _split(config)[0]
            config.merge(ours)
            config.merge(_split(self.cli_config)[1])
            super().update_config(config)

    class CourseLab(LabApp):
        serverapp_class = CourseServer

        @classmethod
        def get_extension_package(cls) -> str:
            return LabApp.get_extension_package()

    # At 0, this lets widget extensions in the user's home hide those installed with the course.
    os.environ.pop("JUPYTER_PREFER_ENV_PATH", None)
    CourseLab.launch_instance(flags)


def _split(config: dict[str, Any], section: str = "") -> tuple[Config, Config]:
    """The settings that apply as usual, and those that choose the files or the kernel."""
    usual = Config()
    overruled = Config()
    for name, value in config.items():
        if isinstance(value, Config):
            usual[name], overruled[name] = _split(value, name)
        elif name in OVERRULED or (section, name) == ("GatewayClient", "url"):
            overruled[name] = value
        else:
            usual[name] = value
    return usual, overruled
