"""Roughly what currencies are worth, so that invented amounts have a believable size."""

from interpreter.data.spelling.codes import major
from interpreter.data.spelling.units import MINOR_UNITS

PER_DOLLAR = {
    "USD": 1, "EUR": 0.85, "GBP": 0.7, "JPY": 110, "CHF": 1, "CAD": 1.2, "AUD": 1.3, "SEK": 8, "HKD": 7.8,
    "CNY": 6.7, "BRL": 3.5, "ZAR": 12, "MXN": 16, "PLN": 3.6, "INR": 65, "TWD": 30, "THB": 33, "KRW": 1100,
}  # fmt: skip


def per_dollar(currency: str) -> float:
    return PER_DOLLAR.get(major(currency), 5) * (100 if currency in MINOR_UNITS else 1)
