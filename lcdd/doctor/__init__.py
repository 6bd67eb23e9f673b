"""What `lcdd doctor` looks at: the machine's devices, and what a config needs of them."""
