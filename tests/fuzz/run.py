"""Fuzz a parser with atheris: `make fuzz`, or `python -m tests.fuzz.run TARGET [FLAGS]`."""

import logging
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lcdd", "lcdd_drivers"]):
    from tests.fuzz.targets import TARGETS


def main(name, *flags):
    target, seeds = TARGETS[name]
    logging.disable()
    with tempfile.TemporaryDirectory() as work, tempfile.TemporaryDirectory() as corpus:
        words = sorted({word for seed in seeds for word in seed.split() if len(word) < 32})
        dictionary = Path(work, "words")
        dictionary.write_text(
            "".join(f'"\\x{word.hex(" ")}"\n' for word in words).replace(" ", "\\x")
        )
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed)
        arguments = [sys.argv[0], corpus, f"-dict={dictionary}", "-timeout=10", *flags]
        atheris.Setup(arguments, lambda data: target(data, Path(work)))
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
