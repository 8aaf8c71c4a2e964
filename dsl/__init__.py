"""Rulebook text to a checked `Plan`."""

from dsl.compiler import compile_file, compile_text

__all__ = ["compile_file", "compile_text"]
