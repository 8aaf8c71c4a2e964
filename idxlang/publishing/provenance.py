"""The rulebook files and the data behind a run: their digests, their places, and their archive."""

import io
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dsl.compiler import LIBRARY
from dsl.diagnostics import fault
from dsl.plan.rulebook import Plan
from dsl.source import Source
from idxlang.publishing.manifest import Archive, RuleFile, digest, file_digest, json_bytes, line_marks
from interpreter.data.layouts import LAYOUTS
from interpreter.results.inputs import Inputs, plans_behind

ARCHIVE = "archive"
ARCHIVED_LIBRARY = f"{ARCHIVE}/library"
# Where the inputs lie on this machine. It is kept apart, as the manifest must be the same everywhere.
ORIGIN = "origin.json"
_DATA = f"{ARCHIVE}/data"
_SETTINGS = "settings"


def sources_of(plan: Plan) -> list[Source]:
    """The rulebook, its includes, and those of the indices that it takes as inputs."""
    return [source for one in plans_behind(plan) for source in one.sources]


def rule_files(plan: Plan) -> list[RuleFile]:
    found = (
        RuleFile(one.name, digest(one.content), " ".join(line_marks(one.text))) for one in sources_of(plan)
    )
    return list(dict.fromkeys(found))


def input_digests(inputs: Inputs) -> dict[str, str]:
    with _reading():
        files = {name: file_digest(path) for name, path in inputs.files().items()}
    return files | {name: _frame_digest(frame) for name, frame in inputs.frames().items()}


def stamps(inputs: Inputs) -> dict[str, tuple[int, int]]:
    """Enough to notice that a file has been saved again."""
    with _reading():
        states = {name: path.stat() for name, path in inputs.files().items()}
    return {name: (state.st_size, state.st_mtime_ns) for name, state in states.items()}


def origin(plan: Plan, inputs: Inputs) -> bytes:
    places = {"rulebook": plan.sources[0].path, "data": inputs.path}
    return json_bytes({name: path and str(_normal(path)) for name, path in places.items()})


def read_origin(folder: Path) -> dict[str, Path]:
    try:
        places = json.loads((folder / ORIGIN).read_bytes())
        return {name: Path(place) for name, place in places.items() if place}
    except (OSError, ValueError, AttributeError, TypeError):
        return {}


def archived(plan: Plan, inputs: Inputs) -> tuple[Archive, dict[str, bytes]]:
    files = _archived_rules(plan)
    with _reading():
        files |= {f"{_DATA}/{name}": path.read_bytes() for name, path in inputs.files().items()}
    for name, frame in inputs.frames().items():
        if name == _SETTINGS:
            files[f"{_DATA}/{name}.json"] = json_bytes(frame)
        else:
            files[f"{_DATA}/{name}.parquet"] = _parquet(name, frame)
    data = f"{_DATA}/{inputs.path.name}" if inputs.path and not inputs.path.is_dir() else _DATA
    return Archive(next(iter(files)), data, {name: digest(content) for name, content in files.items()}), files


def archived_frames(folder: Path, archive: Archive) -> dict[str, Any]:
    import pandas as pd

    paths = [folder / name for name in archive.files if name.startswith(f"{_DATA}/")]
    try:
        return {
            path.stem: json.loads(path.read_bytes()) if path.stem == _SETTINGS else pd.read_parquet(path)
            for path in paths
        }
    except (OSError, ValueError) as error:
        raise fault(f"the archived data cannot be read: {error}", "restore it from a copy") from None


def _archived_rules(plan: Plan) -> dict[str, bytes]:
    """The user's files keep their places among each other; bundled ones go in a copy of the library."""
    library, sources = _normal(LIBRARY), sources_of(plan)
    own = [
        one.path.absolute() for one in sources if one.path and not _normal(one.path).is_relative_to(library)
    ]
    # A path may climb higher on its way than where it ends.
    folders = [_normal(up) for path in own for up in path.parents if up == path.parent or up.name == ".."]
    files = {}
    for source in sources:
        path = source.path and _normal(source.path)
        if path and path.is_relative_to(library):
            name = f"{ARCHIVED_LIBRARY}/{path.relative_to(library).as_posix()}"
        else:
            inner = path.relative_to(os.path.commonpath(folders)).as_posix() if path else source.name
            name = f"{ARCHIVE}/rulebook/{inner}"
        files[name] = source.content
    return files


def _normal(path: Path) -> Path:
    """Links are not followed, as includes are found beside a link rather than beside its target."""
    return Path(os.path.normpath(path.absolute()))


def _frame_digest(frame: Any) -> str:
    import pandas as pd

    if isinstance(frame, Mapping):
        return digest(json_bytes(frame))
    table = pd.DataFrame(frame)
    try:
        rows = pd.util.hash_pandas_object(table)
    except TypeError:  # cells that hold lists
        rows = pd.util.hash_pandas_object(table.astype(str))
    labels = json_bytes([list(table.index.names), list(table.columns)])
    return digest(labels + rows.to_numpy().astype("<u8").tobytes())


def _parquet(name: str, frame: Any) -> bytes:
    import pandas as pd
    import pyarrow as pa

    if isinstance(frame, pd.Series):
        frame = frame.to_frame(LAYOUTS[name].quotes if frame.name is None else frame.name)
    try:
        frame.to_parquet(stored := io.BytesIO())
    except (pa.ArrowException, ValueError, TypeError) as error:
        remedy = "give each of its columns one type and a name of its own, or run from files"
        raise fault(f"the DataFrame `{name}` cannot be archived: {error.args[0]}", remedy) from None
    return stored.getvalue()


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"an input can no longer be read: {error.strerror}"
        raise fault(message, "put it back, or run again", place=str(error.filename)) from None
