"""A column of cells before anything is made of them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from interpreter.arrays import Ints, Mask, Values
from interpreter.data.spelling.text import Cell, text_of

Label = TypeVar("Label", bound=Cell, covariant=True)
Codes = NDArray[np.signedinteger[Any]]


@frozen(eq=False)
class Coded(Generic[Label]):
    """Each distinct cell once, so that Python reads a date or an id once however many rows repeat it."""

    codes: Codes
    labels: Sequence[Label]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Label:
        return self.labels[int(self.codes[row])]

    def where(self, test: Callable[[Label], object]) -> Mask:
        passed = np.array([bool(test(label)) for label in self.labels], dtype=bool)
        return passed[self.codes] if passed.any() else np.zeros(len(self), dtype=bool)

    def renamed(self, rename: Callable[[Label], str]) -> "Coded[str]":
        return Coded(self.codes, [rename(label) for label in self.labels])

    def looked_up(self, numbers: Mapping[Any, int]) -> Ints:
        """Each cell's number, or -1."""
        return np.array([numbers.get(label, -1) for label in self.labels], dtype=np.int64)[self.codes]

    def objects(self) -> Values:
        """With None for empty cells."""
        return np.array([label or None for label in self.labels], dtype=object)[self.codes]

    def take(self, rows: Mask | Codes) -> "Coded[Label]":
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.labels)) > 0
        return Coded(
            (np.cumsum(used) - 1)[codes], [self.labels[code] for code in np.flatnonzero(used).tolist()]
        )


# Numbers and dates that a format has already typed stay in arrays: float64, integers or datetime64[D].
Column = Coded[Cell] | NDArray[Any]
Texts = Coded[str]


def encode(cells: Iterable[Cell]) -> Coded[Cell]:
    codes: dict[Cell, int] = {}
    return Coded(
        np.array([codes.setdefault(cell, len(codes)) for cell in cells], dtype=np.int32), list(codes)
    )


def repeated(text: str, rows: int) -> Texts:
    return Coded(np.zeros(rows, dtype=np.int32), [text] if rows else [])


def coded(column: Column) -> Coded[Cell]:
    if isinstance(column, Coded):
        return column
    distinct, codes = np.unique(column, return_inverse=True)
    return Coded(codes, ["" if cell is None else cell for cell in distinct.tolist()])


def cell_at(column: Column, row: int) -> str:
    cell = column[row] if isinstance(column, Coded) else column[row].item()
    return "" if cell is None else text_of(cell)


def join(parts: Sequence[Texts]) -> Texts:
    """One column whose labels are distinct and sorted, so that codes order as their texts do."""
    labels = sorted({label for part in parts for label in part.labels})
    if len(parts) == 1 and labels == parts[0].labels:
        return parts[0]
    code_of = {label: code for code, label in enumerate(labels)}
    codes = [np.array([code_of[text] for text in part.labels], dtype=np.int32)[part.codes] for part in parts]
    return Coded(end_to_end(codes, np.int32), labels)


def end_to_end(arrays: Sequence[NDArray[Any]], dtype: type) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else np.concatenate([np.empty(0, dtype), *arrays])
