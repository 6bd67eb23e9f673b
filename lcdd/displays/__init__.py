"""Each display: its frames, its backlight, and the worker that drives it."""
