"""A finished run as plain tables, each built when it is first asked for."""
