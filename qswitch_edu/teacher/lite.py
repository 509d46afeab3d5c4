"""The course as a JupyterLite site, in which Python runs in the browser.

Every package is loaded as the kernel starts. A cell's own imports would not be enough, because
Pyodide does not see the imports that happen inside a library.
"""

import json
import re
import sys
from collections.abc import Mapping
from importlib.metadata import distribution, files
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from shutil import copytree
from subprocess import PIPE, STDOUT, run
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ..course import Course, Lesson, the_course
from .editions import read
from .site.options import NAME, Credits
from .used_files import used_files

FROM_PYODIDE = (
    "beautifulsoup4",
    "ipython",
    "matplotlib",
    "numpy",
    "pillow",
    "scipy",
    "tomli-w",
    "tqdm",
    "traitlets",
    "typing-extensions",
)
# Pyodide lacks these. They are copied from this installation, so each matches its JavaScript.
FROM_HERE = "anywidget", "comm", "ipywidgets", "psygnal"
EXTENSIONS = {
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
    "jupyterlab-widgets": "@jupyter-widgets/jupyterlab-manager",
    "anywidget": "anywidget",
}
SCRIPTS = "lite_saving.js", "lite_python.js", "lite.js"
UP_FROM_THE_KERNEL = "../../../.."  # its script is in extensions/@jupyterlite/NAME/static
IN_A_WHEEL = ".py", ".json", ".toml", ".js", ".css"  # psygnal's compiled modules have .py twins

Wheel = tuple[str, bytes]  # its file name and its contents


def refuse_missing_parts(pyodide: Path | None) -> None:
    if not all(map(find_spec, ["jupyterlite_core", "jupyterlite_pyodide_kernel"])):
        raise ValueError(
            "The browser edition needs JupyterLite. "
            'In a clone of the project, run: pip install ".[lite]"'
        )
    if pyodide and not (pyodide / "pyodide-lock.json").is_file():
        raise ValueError(
            f"{pyodide} has no pyodide-lock.json. Give the folder of an unpacked Pyodide release."
        )


def lite_files(course: Course, credits: Credits, pyodide: Path | None = None) -> dict[str, bytes]:
    """Every file of the site, by name. With `pyodide`, that distribution is part of the site."""
    wheels = dict([_course_wheel(), *map(_installed_wheel, FROM_HERE)])
    wheels = {f"wheels/{name}": data for name, data in wheels.items()}
    with TemporaryDirectory() as scratch:
        source = Path(scratch)
        site = Path(scratch, "site")
        for name, settings in _settings([*wheels], credits).items():
            (source / name).write_text(json.dumps(settings))
        contents = {lesson.path.name: _in_one_piece(lesson) for lesson in course}
        for name, data in (contents | used_files(course)).items():
            (source / "lessons" / name).parent.mkdir(parents=True, exist_ok=True)
            (source / "lessons" / name).write_bytes(data)
        if pyodide:
            copytree(pyodide, source / "static" / "pyodide")  # where JupyterLite looks for it
        command = [sys.executable, "-m", "jupyterlite_core", "build", "--output-dir", str(site)]
        build = run(command, cwd=source, stdout=PIPE, stderr=STDOUT, text=True)
        if build.returncode:
            ending = "\n".join(build.stdout.splitlines()[-20:])
            raise ValueError(f"JupyterLite could not build the site. Its last lines:\n{ending}")
        # The front page would lead to an empty launcher. It has to stay, since it holds settings.
        first = quote(course.first.path.name)
        query = f'/[?&]path=/.test(location.search) ? location.search : "?path={first}"'
        forward = f'<script>location.replace("lab/index.html" + ({query}))</script>'
        _replace(site / "index.html", '<script type="module">.*?</script>', forward)
        script = "\n".join(Path(__file__).with_name(name).read_text("utf-8") for name in SCRIPTS)
        head = f"<script>{{{script}}}</script><style>{_credits_style(credits)}</style></head>"
        _replace(site / "lab" / "index.html", "</head>", head)
        built = (path for path in site.rglob("*") if path.is_file())
        return {path.relative_to(site).as_posix(): path.read_bytes() for path in built} | wheels


def _credits_style(credits: Credits) -> str:
    """It puts them at the end of the menu bar. Each character is escaped, so they stay text."""
    text = "".join(f"\\{ord(character):06x}" for character in str(credits))
    return f"""#jp-top-panel::after {{
        content: "{text}"; align-self: center; max-width: 45%; margin-left: auto; padding: 0 12px;
        font: var(--jp-ui-font-size1) var(--jp-ui-font-family); color: var(--jp-ui-font-color1);
        overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }}"""


def _in_one_piece(lesson: Lesson) -> bytes:
    """JupyterLite puts commas between the lines of a text that is stored as a list (its #1105)."""
    return json.dumps(read(lesson)).encode()


def _replace(page: Path, pattern: str, html: str) -> None:
    text = re.sub(pattern, lambda _: html, page.read_text("utf-8"), count=1, flags=re.DOTALL)
    page.write_text(text, "utf-8")


def _settings(wheels: list[str], credits: Credits) -> dict[str, Any]:
    """JupyterLite's settings files, by name: one for the build and one for the page."""
    from jupyterlite_pyodide_kernel.constants import (
        PYODIDE_KERNEL_PLUGIN_ID,
        PYODIDE_PYTHON_VERSION,
    )

    build = {
        "apps": ["lab"],
        "contents": ["lessons"],
        "federated_extensions": [_extension(*pair) for pair in EXTENSIONS.items()],
        "ignore_sys_prefix": True,  # other extensions of this installation may need a server
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
    }
    package = f"/lib/python{PYODIDE_PYTHON_VERSION}/site-packages/qswitch_edu"
    start = {
        "packages": [*FROM_PYODIDE, *(f"{UP_FROM_THE_KERNEL}/{name}" for name in wheels)],
        "env": {"PYTHONSTARTUP": f"{package}/teacher/startup.py"},
    }
    page = {
        "appName": credits.title or NAME,
        "exposeAppInBrowser": True,
        "litePluginSettings": {PYODIDE_KERNEL_PLUGIN_ID: {"loadPyodideOptions": start}},
    }
    return {
        "jupyter_lite_config.json": {"LiteBuildConfig": build},
        "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": page},
    }


def _extension(package: str, name: str) -> str:
    """The folder in which a package has installed its JupyterLab extension."""
    wanted = f"labextensions/{name}/package.json"
    found = next(path for path in files(package) or () if path.match(wanted))
    return str(Path(found.locate()).parent)


def _installed_wheel(name: str) -> Wheel:
    """An installed package, packed again as pure Python. No network is needed."""
    package = distribution(name)
    own = (path for path in package.files or () if path.parts[0] == name)
    return _wheel(
        name,
        {path.as_posix(): Path(str(path.locate())) for path in own if path.suffix in IN_A_WHEEL},
    )


def _course_wheel() -> Wheel:
    """This package as it stands, with the lessons, even if it is installed from a checkout."""
    package = Path(__file__).parents[1]
    code = (path for path in package.rglob("*") if path.suffix in IN_A_WHEEL)
    paths = {path.relative_to(package.parent).as_posix(): path for path in code}
    lessons = {f"{package.name}/course/notebooks/{x.path.name}": x.path for x in the_course()}
    return _wheel(package.name, paths | lessons)


def _wheel(name: str, paths: Mapping[str, Path]) -> Wheel:
    package = distribution(name)
    file = BytesIO()
    stem = f"{name}-{package.version}"
    contents = {inside: path.read_bytes() for inside, path in sorted(paths.items())}
    for path in package.files or ():  # its description and its licences
        if path.parts[0].endswith(".dist-info") and path.name.startswith(("METADATA", "LICEN")):
            contents[path.as_posix()] = path.read_binary()
    contents[f"{stem}.dist-info/WHEEL"] = (
        b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    )
    with ZipFile(file, "w") as wheel:
        for inside, data in contents.items():
            wheel.writestr(ZipInfo(inside), data, ZIP_DEFLATED)  # with no date, so builds agree
    return f"{stem}-py3-none-any.whl", file.getvalue()
