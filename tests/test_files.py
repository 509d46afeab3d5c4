"""Every write is all or nothing."""

import subprocess
import sys

import pytest

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.teacher import editions

SWITCH = qs.scenarios.three_users()


def with_room_for(size, code, folder):
    pytest.importorskip("resource")
    start = "import resource, qswitch_edu as qs, qswitch_edu.cli\n"
    limit = f"resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))\n"
    command = [sys.executable, "-B", "-c", start + limit + code]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stderr


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path):
    path = qs.scenarios.save(SWITCH, tmp_path / "a.toml")
    code = "qs.scenarios.save(qs.scenarios.five_users(), 'a.toml', overwrite=True)"
    assert "Cannot write a.toml: File too large" in with_room_for(20, code, tmp_path)
    assert qs.scenarios.load(path) == SWITCH
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_copy_of_the_lessons_is_mended_by_the_next(tmp_path):
    assert "too large" in with_room_for(9000, "qs.cli.main(['lessons', '.'])", tmp_path)
    assert main(["lessons", str(tmp_path)]) == 0
    assert all((tmp_path / x.path.name).read_bytes() == editions.student(x) for x in the_course())


def test_overwriting_keeps_a_link_and_the_files_permissions(tmp_path):
    real, link = tmp_path / "real.toml", tmp_path / "link.toml"
    real.write_text("old")
    real.chmod(0o600)
    link.symlink_to(real)
    with pytest.raises(ValueError, match="overwrite=True"):
        qs.scenarios.save(SWITCH, link)
    qs.scenarios.save(SWITCH, link, overwrite=True)
    assert link.is_symlink() and qs.scenarios.load(real) == SWITCH
    assert real.stat().st_mode & 0o777 == 0o600
