import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from qswitch_edu.course import the_course


@pytest.mark.slow
def test_the_wheel_hands_out_the_lessons_away_from_the_checkout(tmp_path, request):
    (wheel,) = WheelBuilder(str(request.config.rootpath)).build(
        directory=str(tmp_path), versions=["standard"]
    )
    zipfile.ZipFile(wheel).extractall(tmp_path)
    code = """import qswitch_edu.cli as cli, qswitch_edu as qs
cli.main(["site", "site", "--only", "03"]), cli.main(["lessons", "course"])
qs.scenarios.example("campus")
print(qs.__file__)"""
    assert str(tmp_path) in subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, text=True
    )
    assert len(list((tmp_path / "course").glob("*.ipynb"))) == len(the_course())
