"""The bundled rulebooks: five guidelines here, other index types in `gallery/`, includes in `common/`."""

from pathlib import Path

LIBRARY = Path(__file__).parent


def guidelines() -> dict[str, Path]:
    return _by_name(LIBRARY)


def bundled() -> dict[str, Path]:
    return guidelines() | _by_name(LIBRARY / "gallery")


def _by_name(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.idx"))}
