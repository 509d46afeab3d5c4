"""A class on a real JupyterHub, on loopback: all pull the course and run lesson 06 at once.

Needs `pip install jupyterhub nbgitpuller`, git, and npm's configurable-http-proxy on PATH.
Usage: python -m tests.benchmarks.hub [LEARNERS]
"""

import json
import os
import secrets
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import websocket

from qswitch_edu.cli import main as qswitch_edu

from ..browser.jupyter import api, free_port, wait_until
from ..running import ACTIVATED


def configure(home, token):
    """A hub for this trial alone: its learners have no passwords, and only `token` opens it."""
    public, hub, proxy = (f"http://127.0.0.1:{free_port()}" for _ in range(3))
    config = {
        "JupyterHub": {
            "bind_url": public,
            "hub_bind_url": hub,
            "authenticator_class": "null",
            "spawner_class": "simple",
            "services": [{"name": "trial", "api_token": token}],
            "load_roles": [
                {
                    "name": "trial",
                    "services": ["trial"],
                    "scopes": ["admin:users", "admin:servers", "access:servers"],
                }
            ],
        },
        "ConfigurableHTTPProxy": {"api_url": proxy},
        "Spawner": {
            "args": ["--allow-root"],
            "http_timeout": 300,
            "environment": {"OPENBLAS_NUM_THREADS": "1"},
        },
        "SimpleLocalProcessSpawner": {"home_dir_template": str(home / "{username}")},
    }
    (home / "hub.json").write_text(json.dumps(config))
    return public


def publish(folder):
    qswitch_edu(["lessons", str(folder)])
    author = ["-c", "user.name=teacher", "-c", "user.email=teacher@example.invalid"]
    for command in (
        ["init", "-b", "main"],
        ["add", "."],
        [*author, "commit", "-m", "Add the lessons"],
    ):
        subprocess.run(["git", *command], cwd=folder, check=True, capture_output=True)


def arrive(url, token, name, repository):
    api(f"{url}/hub/api/users/{name}", token, "POST")
    api(f"{url}/hub/api/users/{name}/server", token, "POST")
    wait_until(lambda: api(f"{url}/hub/api/users/{name}", token)["server"], 300)
    pull = f"{url}/user/{name}/git-pull/api?repo={repository}&branch=main&targetpath=course"
    with urllib.request.urlopen(
        urllib.request.Request(pull, headers={"Authorization": f"token {token}"})
    ) as reply:
        assert b"finished" in reply.read()


def study(url, token, name):
    """Run every cell through the hub's proxy, as a browser would. Returns (seconds, failures)."""
    start, base = time.monotonic(), f"{url}/user/{name}/api"
    cells = api(f"{base}/contents/course/06_smw.ipynb", token)["content"]["cells"]
    kernel = api(f"{base}/kernels", token, "POST", {})["id"]
    address = f"{base.replace('http', 'ws', 1)}/kernels/{kernel}/channels"
    socket = websocket.create_connection(
        address, timeout=900, header=[f"Authorization: token {token}"]
    )
    failures = 0
    for code in (cell["source"] for cell in cells if cell["cell_type"] == "code"):
        header = {
            "msg_id": secrets.token_hex(8),
            "msg_type": "execute_request",
            "session": name,
            "version": "5.3",
        }
        content = {"code": code, "silent": False}
        socket.send(
            json.dumps(
                {
                    "header": header,
                    "parent_header": {},
                    "metadata": {},
                    "content": content,
                    "channel": "shell",
                }
            )
        )
        while (message := json.loads(socket.recv()))["msg_type"] != "execute_reply":
            pass
        failures += message["content"]["status"] != "ok"
    socket.close()
    return time.monotonic() - start, failures


def watch(hub, peaks, done):
    """Keep the peak memory of the learners' servers and kernels, with shared pages split fairly."""
    while not done.wait(5):
        learners = [p for p in hub.children(recursive=True) if "proxy" not in " ".join(p.cmdline())]
        usage = [process.memory_full_info() for process in learners]
        peaks.append((sum(u.pss for u in usage), sum(u.rss for u in usage)))


def main(count):
    names, token = [f"learner{i}" for i in range(count)], secrets.token_hex(16)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(count) as pool:
        home, peaks, done = Path(folder), [], threading.Event()
        url = configure(home, token)
        publish(home / "repository")
        command = [sys.executable, "-m", "jupyterhub", "-f", "hub.json", "--log-level=ERROR"]
        hub = psutil.Popen(command, cwd=home, env=os.environ | ACTIVATED)
        try:
            wait_until(lambda: api(f"{url}/hub/api/", token))
            list(pool.map(lambda name: arrive(url, token, name, home / "repository"), names))
            threading.Thread(target=watch, args=(hub, peaks, done), daemon=True).start()
            seconds, failures = zip(*pool.map(lambda name: study(url, token, name), names))
        finally:
            done.set()
            hub.terminate()
            hub.wait(120)
    shared, resident = (size / count / 2**20 for size in max(peaks))
    print(f"{count} learners, {sum(failures)} failed cells, slowest {max(seconds):.0f} s")
    print(f"Peak for each learner: {shared:.0f} MB (PSS), {resident:.0f} MB (RSS)")
    sys.exit(int(any(failures)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20)
