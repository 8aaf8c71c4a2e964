"""The results folder: its files, the manifest that vouches for them, and their verification."""
