"""Keys on their way from a source to whoever should hear them."""
