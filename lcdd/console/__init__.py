"""Simulated displays in the terminal, and the keyboard as their keypad."""
