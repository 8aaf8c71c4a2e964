"""The chapters of a guideline, each from the rules in force at one time."""
