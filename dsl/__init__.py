"""Rulebook text to a checked `Plan`."""
