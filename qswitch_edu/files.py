"""Writing files without losing anyone's work."""

from os import PathLike
from pathlib import Path


def write_new(path: str | PathLike[str], data: bytes, overwrite: bool = False) -> Path:
    """Write `data`, but leave a different file of that name alone unless told to `overwrite`."""
    path = Path(path)
    try:
        with path.open("wb" if overwrite else "xb") as file:
            file.write(data)
    except FileExistsError:
        if not path.is_file() or path.read_bytes() != data:
            raise ValueError(
                f"{path} already exists, and was left as it is. Choose another name, or remove it."
            ) from None
    except OSError as error:
        raise ValueError(f"Cannot write {path}: {error.strerror}.") from None
    return path
