"""The TCP side of the protocol."""
