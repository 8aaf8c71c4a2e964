"""What each table means: its rows checked and turned into the model."""
