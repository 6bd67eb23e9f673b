"""Screens that are written in the config, and the built-in ones."""
