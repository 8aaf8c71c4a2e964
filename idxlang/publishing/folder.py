"""Writing a results folder, over an earlier one if there is one."""

from contextlib import suppress
from pathlib import Path

from attrs import evolve

from dsl.diagnostics import Diagnostic, IdxError
from dsl.plan.rulebook import Plan
from idxlang.files import write_files
from idxlang.publishing import provenance
from idxlang.publishing.manifest import (
    FORMAT,
    MANIFEST,
    Archive,
    Manifest,
    Options,
    digest,
    read_manifest,
    versions,
)
from idxlang.publishing.outputs import LEVELS, NAMES, Outputs
from idxlang.publishing.provenance import ARCHIVE, ORIGIN
from idxlang.publishing.restatements import restatements
from interpreter.data.model import MarketData
from interpreter.results.inputs import Inputs


def publish(
    outputs: Outputs, plan: Plan, data: MarketData, folder: Path, archive: bool = False, strict: bool = False
) -> list[Diagnostic]:
    """Gives a warning for each restatement. With `strict`, they are errors, and nothing is written."""
    restated = restatements(folder / LEVELS, outputs.files[LEVELS])
    if strict and restated:
        remedy = "nothing is written; to publish this, run again without `--strict`"
        raise IdxError(*(evolve(one, severity="error", remedy=remedy) for one in restated))
    inputs = Inputs(plan, data)
    stored, extras = (
        provenance.archived(plan, inputs) if archive else (None, {ORIGIN: provenance.origin(plan, inputs)})
    )
    files = outputs.files | extras | {MANIFEST: manifest_of(outputs, plan, inputs, stored).to_bytes()}
    stale = _stale(folder, plan, inputs) - files.keys()
    write_files(folder, files, sorted(stale))
    for emptied in sorted({up for name in stale for up in Path(name).parents if up.name}, reverse=True):
        with suppress(OSError):
            (folder / emptied).rmdir()
    return [*restated, *outputs.warnings]


def manifest_of(outputs: Outputs, plan: Plan, inputs: Inputs, archive: Archive | None = None) -> Manifest:
    return Manifest(
        FORMAT,
        plan.index.name,
        versions(),
        Options(outputs.to.isoformat(), dict(sorted(plan.overrides)), outputs.daily_holdings),
        provenance.rule_files(plan),
        "files" if inputs.path else "frames",
        provenance.input_digests(inputs),
        {name: digest(content) for name, content in outputs.files.items()},
        archive,
    )


def _stale(folder: Path, plan: Plan, inputs: Inputs) -> set[str]:
    """What an earlier run wrote here, unless it is what this one was calculated from."""
    try:
        earlier = read_manifest(folder)
    except IdxError:
        return set()
    names = {name for name in earlier.stored if name in NAMES or name.startswith(f"{ARCHIVE}/")}
    used = [inputs.path, *(source.path for source in provenance.sources_of(plan))]
    if any(path and path.resolve().is_relative_to((folder / ARCHIVE).resolve()) for path in used):
        names &= set(NAMES)
    return names if earlier.archive else names | {ORIGIN}
