"""Limits to test with, each placed on a line of a small rulebook."""

import numpy as np

from dsl.source import Source, Span
from interpreter.capping import Bound, LargeWeights


def span(text, line):
    return Span(Source("book.idx", "\n" * (line - 1) + text), line - 1, line - 1 + len(text))


def bound(groups, limits, is_cap=True, text="a limit", line=1):
    groups = np.asarray(groups)
    limits = np.full(groups.max() + 1, limits) if np.isscalar(limits) else np.asarray(limits)
    return Bound(is_cap, groups, limits, [f"G{n}" for n in range(len(limits))], span(text, line))


def each(count, limits, **options):
    return bound(np.arange(count), limits, **options)


def large(groups, threshold, limit):
    return LargeWeights(np.asarray(groups), threshold, limit, span("cap sum of weights", 9))


def weights_of(sizes):
    return np.asarray(sizes, dtype=float) / np.sum(sizes)
