"""Many rulebooks, or many settings of one, on data that is loaded once."""
