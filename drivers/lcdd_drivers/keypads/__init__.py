"""Sources of key presses, and the one filter that they all go through."""
