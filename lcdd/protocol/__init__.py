"""LCDd's client protocol: bytes in, edits to screens and bytes out. No I/O."""
