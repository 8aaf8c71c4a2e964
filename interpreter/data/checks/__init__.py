"""The parts of the warnings about data that can be read but may be wrong."""
