"""Ways to reach a chip. A bus knows wires, and may fail."""
