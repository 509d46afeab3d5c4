"""Ctrl-C gives one line and no traceback, and the next run carries on."""

import os
import signal
import subprocess
import sys
from itertools import count

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from qswitch_edu.cli import main

from ..browser.jupyter import wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it signals a process group")
ONE_LINE = ["qswitch-edu: Stopped. Run the same command again to carry on."]
WAITS_ONCE = """import os, pathlib, time
if not (started := pathlib.Path({flag!r})).exists():
    started.write_text(str(os.getpid()))
    time.sleep(600)"""


def press_ctrl_c(arguments, ready):
    """A terminal sends the signal to the command and to all its children."""
    process = subprocess.Popen(
        [sys.executable, "-m", "qswitch_edu", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until(ready)
    finally:
        os.killpg(process.pid, signal.SIGINT)
    said = process.communicate(timeout=120)[1]
    return process.returncode, said.splitlines()


@pytest.mark.parametrize("command", ["lessons", "site"])
@pytest.mark.slow
def test_ctrl_c_while_a_teachers_lesson_runs(tmp_path, command):
    flag, mine = tmp_path / "started", tmp_path / "mine"
    mine.mkdir()
    cell = new_code_cell(WAITS_ONCE.format(flag=str(flag)))
    nbformat.write(new_notebook(cells=[cell]), mine / "01_slow.ipynb")
    arguments = [command, str(tmp_path / "out"), "--from", str(mine)]
    assert press_ctrl_c(arguments, flag.read_text) == (130, ONE_LINE)
    wait_until(lambda: not is_running(int(flag.read_text())))
    assert main(arguments) == 0
    assert list((tmp_path / "out").rglob("01_slow.ipynb"))


KILLED = """import os, sys, qswitch_edu.cli
steps = 0
def die(event, arguments):
    global steps
    if event in ("open", "os.rename", "os.remove") and "course" + os.sep + "out" in str(arguments):
        is_read = event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR)
        steps += not is_read
        if steps == {step}:
            os._exit(9)
sys.addaudithook(die)
qswitch_edu.cli.main({arguments})"""


@pytest.mark.slow
def test_a_command_that_is_killed_at_any_write_leaves_whole_files_and_carries_on(tmp_path):
    def files(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    assert main(["lessons", str(tmp_path / "whole"), "--only", "01"]) == 0
    whole = files(tmp_path / "whole")
    for step in count(1):
        out = tmp_path / str(step) / "course" / "out"
        arguments = ["lessons", str(out), "--only", "01"]
        code = KILLED.format(step=step, arguments=arguments)
        if subprocess.run([sys.executable, "-c", code]).returncode != 9:
            break
        assert all(whole[name] == data for name, data in files(out).items() if name in whole)
        assert main(arguments) == 0
        assert files(out) == whole
    assert step > 6


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_ctrl_c_while_a_command_reads_its_file(tmp_path):
    os.mkfifo(pipe := tmp_path / "switch.toml")
    writers = []

    def is_reading():
        writers.append(os.open(pipe, os.O_WRONLY | os.O_NONBLOCK))
        return True

    assert press_ctrl_c(["compare", pipe], is_reading) == (130, ONE_LINE)
    os.close(*writers)
