"""Levels during a day, from a stream of ticks."""
