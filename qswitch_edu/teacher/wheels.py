"""Installed packages, packed again as pure-Python wheels for Pyodide. No network is needed."""

from collections.abc import Mapping
from importlib.metadata import distribution
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ..course import the_course

KEPT = ".py", ".json", ".toml", ".js", ".css"  # psygnal's compiled modules have .py twins

Wheel = tuple[str, bytes]  # its file name and its contents


def installed_wheel(name: str) -> Wheel:
    package = distribution(name)
    own = (path for path in package.files or () if path.parts[0] == name)
    return _wheel(
        name, {path.as_posix(): Path(str(path.locate())) for path in own if path.suffix in KEPT}
    )


def course_wheel() -> Wheel:
    """This package as it stands, with the lessons, even if it is installed from a checkout."""
    package = Path(__file__).parents[1]
    code = (path for path in package.rglob("*") if path.suffix in KEPT)
    paths = {path.relative_to(package.parent).as_posix(): path for path in code}
    lessons = {f"{package.name}/course/notebooks/{x.path.name}": x.path for x in the_course()}
    return _wheel(package.name, paths | lessons)


def _wheel(name: str, paths: Mapping[str, Path]) -> Wheel:
    package, file = distribution(name), BytesIO()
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
