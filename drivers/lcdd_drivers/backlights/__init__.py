"""Backlights that are separate from the display controller."""
