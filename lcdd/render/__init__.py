"""Turn a screen into cells for one display at one moment. No I/O."""
