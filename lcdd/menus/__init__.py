"""The menu that a person works with the panel's keys. No I/O."""
