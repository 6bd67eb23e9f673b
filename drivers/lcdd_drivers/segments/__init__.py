"""Segment glass, whichever chip drives it: fonts, panel files, layout and scrolling."""
