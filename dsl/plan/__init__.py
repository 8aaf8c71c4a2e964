"""The compiled rulebook: frozen nodes that the interpreter runs and the document describes.

Nodes keep their source position, which takes no part in equality: two rulebooks that differ only in layout
and `#` comments give equal plans.
"""
