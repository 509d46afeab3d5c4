"""Puts together a Pyodide with NumPy but no SciPy or matplotlib, for test_lite.py. It needs npm.

python -m tests.browser.pyodide

The core is the npm package. The wheels are PyPI's, at the versions in Pyodide's own lock file.
NumPy is the newest, because PyPI has no WebAssembly wheel of that version.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from jupyterlite_pyodide_kernel.constants import PYODIDE_PYTHON_VERSION, PYODIDE_VERSION
from packaging.utils import canonicalize_name, parse_wheel_filename

from qswitch_edu.teacher.lite import FROM_PYODIDE

FOLDER = Path(sys.prefix, "share", f"pyodide-{PYODIDE_VERSION}")
LEFT_OUT = {"scipy", "matplotlib", "pillow"}  # PyPI has no WebAssembly wheels of these
THE_KERNELS = {"micropip", "jedi"}


def with_dependencies(names, packages):
    needed = {canonicalize_name(other) for name in names for other in packages[name]["depends"]}
    return names if needed <= names else with_dependencies(names | needed, packages)


def assemble(scratch):
    subprocess.run(
        ["npm", "pack", "--silent", f"pyodide@{PYODIDE_VERSION}"], cwd=scratch, check=True
    )
    shutil.unpack_archive(next(scratch.glob("*.tgz")), scratch)
    folder = scratch / "package"
    lock = json.loads((folder / "pyodide-lock.json").read_bytes())
    packages = lock["packages"]
    names = with_dependencies(set(FROM_PYODIDE) - LEFT_OUT | THE_KERNELS, packages)
    pins = [f"{name}=={packages[name]['version']}" for name in names - {"numpy"}]
    platform = f"pyemscripten_{lock['info']['abi_version']}_wasm32"
    target = ["--platform", platform, "--python-version", PYODIDE_PYTHON_VERSION]
    pip = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--ignore-requires-python"]
    subprocess.run([*pip, *target, "--only-binary=:all:", "numpy", *pins], cwd=folder, check=True)
    for wheel in folder.glob("*.whl"):
        digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
        name, version, *_ = parse_wheel_filename(wheel.name)
        packages[name].update(version=str(version), file_name=wheel.name, sha256=digest)
    (folder / "pyodide-lock.json").write_text(json.dumps(lock))
    shutil.copytree(folder, FOLDER, dirs_exist_ok=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        assemble(Path(scratch))
