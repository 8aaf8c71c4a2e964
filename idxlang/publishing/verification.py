"""Calculating a results folder again, and naming each rule, input and output that differs."""

from collections.abc import Iterator, Mapping
from datetime import date
from difflib import SequenceMatcher
from itertools import zip_longest
from pathlib import Path

from attrs import evolve, frozen

import rulebooks
from dsl import compile_file
from dsl.diagnostics import IdxError, fault
from dsl.files import File, read
from dsl.plan.rulebook import Plan
from dsl.source import Source
from dsl.wording import counted
from idxlang.publishing import provenance
from idxlang.publishing.folder import manifest_of
from idxlang.publishing.manifest import (
    MANIFEST,
    Manifest,
    RuleFile,
    digest,
    file_digest,
    line_marks,
    read_manifest,
    versions,
)
from idxlang.publishing.outputs import REPORT, Outputs, render
from idxlang.rulebook import Data
from interpreter.data import open_data
from interpreter.days import to_day
from interpreter.results.inputs import Inputs
from interpreter.run import Calculator

_SHOWN_WIDTH = 160
_SHOWN_LINES = 5


@frozen
class Difference:
    kind: str  # rule, input, output, archive, manifest or calculation
    name: str
    detail: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name}: {self.detail}"


@frozen
class Verification:
    """It is true if nothing differs."""

    index: str
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]
    checked: dict[str, int]  # how many files of each kind

    def __bool__(self) -> bool:
        return not self.differences


def verify(folder: Path, data: Data | None = None, rulebook: Path | None = None) -> Verification:
    manifest = read_manifest(folder)
    found, notes = list(_stored_files(folder, manifest)), list(_versions(manifest))
    try:
        rulebook, library = (rulebook, None) if rulebook else _rulebook(folder, manifest)
        source = _data(folder, manifest) if data is None else data
        # Archived DataFrames are vouched for as files, as storing them may change their types.
        is_comparable = isinstance(source, Mapping) == (manifest.data == "frames")
        if not is_comparable:
            notes.append(
                f"The run read {manifest.data}, so the data is compared only by the outputs that it gives."
            )
        compares_inputs = is_comparable and not (
            data is None and manifest.archive and manifest.data == "frames"
        )
        plan = compile_file(rulebook, library=library, overrides=manifest.options.set)
        found += _rules(manifest.rulebook, plan)
        inputs = Inputs(plan, market := open_data(source))
        found += _inputs(manifest.inputs, provenance.input_digests(inputs)) if compares_inputs else ()
        run = Calculator(market, to_day(date.fromisoformat(manifest.options.to))).run(plan)
        outputs = render(run, manifest.options.daily_holdings)
    except IdxError as error:
        found += _unreadable_rulebook(manifest.rulebook[0], rulebook, found)
        found.append(Difference("calculation", "stopped", str(error)))
    else:
        found = _outputs(folder, manifest, outputs, found)
        found = found or _manifest(folder, manifest, manifest_of(outputs, plan, inputs))
    counts = {
        "rules": len(manifest.rulebook),
        "inputs": len(manifest.inputs),
        "outputs": len(manifest.outputs),
    }
    return Verification(manifest.index, tuple(found), tuple(notes), counts)


def _rulebook(folder: Path, manifest: Manifest) -> tuple[Path, Path | None]:
    """With the library that its bundled includes come from."""
    if manifest.archive:
        return folder / manifest.archive.rulebook, folder / provenance.ARCHIVED_LIBRARY
    name, place = manifest.rulebook[0].name, provenance.read_origin(folder).get("rulebook")
    if place and place.is_file():
        return place, None
    bundled = rulebooks.bundled().get(Path(name).stem)
    if bundled and file_digest(bundled) == manifest.rulebook[0].sha256:
        return bundled, None
    where = f"no longer at `{place}`" if place else "not in the results"
    raise fault(f"the rulebook `{name}` is {where}", "say where it is with `--rulebook`")


def _data(folder: Path, manifest: Manifest) -> Data:
    if manifest.archive and manifest.data == "frames":
        return provenance.archived_frames(folder, manifest.archive)
    if manifest.archive:
        return folder / manifest.archive.data
    if manifest.data == "frames":
        remedy = "call `idxlang.verify(folder, data=frames)`, give the same tables as files with `--data`, "
        raise fault(
            "the run read DataFrames, which it did not store", remedy + "or write with `archive=True`"
        )
    place = provenance.read_origin(folder).get("data")
    if place and place.exists():
        return place
    where = f"no longer at `{place}`" if place else "not in the results"
    raise fault(f"the data is {where}", "say where it is with `--data`")


def _versions(manifest: Manifest) -> Iterator[str]:
    for package, version in manifest.versions.items():
        if (now := versions().get(package, version)) != version:
            yield f"The run used {package} {version}, and this is {now}."


def _stored_files(folder: Path, manifest: Manifest) -> Iterator[Difference]:
    for name, expected in manifest.stored.items():
        kind = "output" if name in manifest.outputs else "archive"
        try:
            if file_digest(folder / name) != expected:
                yield Difference(kind, name, "it has changed since it was written")
        except OSError as error:
            yield Difference(kind, name, f"it cannot be read: {error.strerror}")


def _rules(recorded: list[RuleFile], plan: Plan) -> Iterator[Difference]:
    sources = {(one.name, digest(one.content)): one for one in provenance.sources_of(plan)}
    known = {(one.name, one.sha256) for one in recorded}
    new = [source for key, source in sources.items() if key not in known]
    for old in (one for one in recorded if (one.name, one.sha256) not in sources):
        source = next((one for one in new if one.name == old.name), None)
        if source is None:
            yield Difference("rule", old.name, "the run read this file, and the rulebook now does not")
        else:
            new.remove(source)
            yield from _changed_lines(old, source)
    for source in new:
        yield Difference("rule", source.name, "the run did not read a file of this name")


def _unreadable_rulebook(recorded: RuleFile, path: Path | None, found: list[Difference]) -> list[Difference]:
    """A change may be what keeps it from compiling."""
    if path is None or any(one.kind == "rule" for one in found):
        return []
    try:
        source, _ = read(File(path, recorded.name, recorded.name))
    except IdxError:
        return []
    return [] if digest(source.content) == recorded.sha256 else _changed_lines(recorded, source)


def _changed_lines(old: RuleFile, source: Source) -> list[Difference]:
    lines, found = source.text.split("\n"), []
    matcher = SequenceMatcher(None, old.lines.split(), line_marks(source.text), autojunk=False)
    for change, old_first, old_last, first, last in matcher.get_opcodes():
        if change == "delete":
            detail = f"{counted(old_last - old_first, 'line')} taken out here"
            found.append(Difference("rule", f"{old.name}:{first + 1}", detail))
        elif change != "equal":
            verb = "is new:" if change == "insert" else "now reads"
            found += [
                Difference("rule", f"{old.name}:{n + 1}", f"this line {verb} {_quoted(lines[n])}")
                for n in range(first, last)
            ]
    if len(found) > _SHOWN_LINES:
        found[_SHOWN_LINES:] = [
            Difference("rule", old.name, f"{counted(len(found) - _SHOWN_LINES, 'more change')}")
        ]
    return found or [Difference("rule", old.name, "its encoding or its line ends have changed")]


def _inputs(recorded: dict[str, str], now: dict[str, str]) -> Iterator[Difference]:
    for name in sorted(recorded | now):
        if name not in now:
            yield Difference("input", name, "the run read it, and it is not read now")
        elif name not in recorded:
            yield Difference("input", name, "the run did not have it")
        elif recorded[name] != now[name]:
            yield Difference("input", name, "it has changed since the run")


def _outputs(folder: Path, manifest: Manifest, outputs: Outputs, found: list[Difference]) -> list[Difference]:
    """Adds where each output differs from its recalculation to what is already known of it."""
    altered = {one.name: one for one in found if one.kind == "output"}
    found = [one for one in found if one.kind != "output"]
    for name in dict.fromkeys([*manifest.outputs, *outputs.files]):
        details = [altered[name].detail] if name in altered else []
        if name not in outputs.files:
            details.append("it is no longer produced")
        elif name not in manifest.outputs:
            details.append("the manifest does not list it")
        elif (folder / name).is_file():
            details += _first_difference(name, (folder / name).read_bytes(), outputs.files[name])
        if details:
            found.append(Difference("output", name, "; ".join(details)))
    return found


def _first_difference(name: str, stored: bytes, recalculated: bytes) -> list[str]:
    if stored == recalculated:
        return []
    pairs = zip_longest(stored.split(b"\n"), recalculated.split(b"\n"))
    differing = [(number, old, new) for number, (old, new) in enumerate(pairs, 1) if old != new]
    number, *lines = differing[0]
    if name == REPORT:
        return [f"it differs from the recalculation, first in line {number}"]
    old, new = ("nothing" if not line else _quoted(line.decode(errors="replace")) for line in lines)
    where = (
        f"line {number} has {old}, and the recalculation {new}" if old != new else f"line {number} differs"
    )
    return [where + (f" ({len(differing):,} lines differ)" if len(differing) > 1 else "")]


def _manifest(folder: Path, recorded: Manifest, now: Manifest) -> list[Difference]:
    """All else agrees, so any difference here is a change to the manifest itself."""
    expected = evolve(now, versions=recorded.versions, archive=recorded.archive)
    if now.data != recorded.data or (recorded.archive and recorded.data == "frames"):
        expected = evolve(expected, data=recorded.data, inputs=recorded.inputs)
    details = _first_difference(MANIFEST, (folder / MANIFEST).read_bytes(), expected.to_bytes())
    return [Difference("manifest", MANIFEST, detail) for detail in details]


def _quoted(line: str) -> str:
    line = line.strip()
    return f"`{line[:_SHOWN_WIDTH]}{'…' if len(line) > _SHOWN_WIDTH else ''}`"
