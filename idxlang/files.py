"""Writing files so that they appear whole or not at all."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from dsl.diagnostics import fault

_STAGING = ".idx-writing-"
_ABANDONED_SECONDS = 600


def write_files(folder: Path, files: Mapping[str, bytes], remove: Iterable[str] = ()) -> None:
    """All are written out first, then moved in, in order. A failure leaves the folder as it was."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _sweep(folder)
        with tempfile.TemporaryDirectory(prefix=_STAGING, dir=folder, ignore_cleanup_errors=True) as staging:
            staged: dict[str, Path | None] = {name: None for name in remove if name not in files}
            for number, (name, content) in enumerate(files.items()):
                staged[name] = _written(Path(staging, str(number)), content)
            _move_in(folder, staged, Path(staging))
    except OSError as error:
        raise fault(
            f"nothing could be written to `{folder}`: {error.strerror or error}",
            "check that it is a folder with free space that you may write to, and close its files",
        ) from None


def _written(path: Path, content: bytes) -> Path:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return path


def _move_in(folder: Path, staged: Mapping[str, Path | None], staging: Path) -> None:
    earlier = {
        name: _kept(folder / name, staging / f"earlier-{number}") for number, name in enumerate(staged)
    }
    touched = []
    try:
        for name, path in staged.items():
            touched.append(name)
            _put(path, folder / name)
    except BaseException:
        for name in touched:
            with suppress(OSError):
                _put(earlier[name], folder / name)
        raise


def _put(path: Path | None, place: Path) -> None:
    if path is None:
        place.unlink(missing_ok=True)
    else:
        place.parent.mkdir(parents=True, exist_ok=True)
        path.replace(place)


def _kept(path: Path, copy: Path) -> Path | None:
    if not path.exists():
        return None
    try:
        copy.hardlink_to(path)
    except OSError:
        shutil.copy2(path, copy)
    return copy


def _sweep(folder: Path) -> None:
    """What a killed run left behind. A fresh folder may be another run's."""
    for staging in folder.glob(f"{_STAGING}*"):
        with suppress(OSError):
            if time.time() - staging.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(staging)
