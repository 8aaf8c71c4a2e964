"""An independent calculation of the gallery's indices, in plain pandas and none of the interpreter's code."""
