"""The live page, `/api/state` and `/metrics`."""
