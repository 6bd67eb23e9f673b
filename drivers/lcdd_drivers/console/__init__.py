"""Displays that need no hardware."""
