"""Expressions, evaluated for many securities and days at once."""
