"""Screens, their widgets, and the choice of which screen is on show. No I/O."""
