"""Read an LCDd.conf as the config that does the same."""
