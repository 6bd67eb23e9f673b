"""Character displays to test against."""

from lcdd_drivers import Frame, Glyph, SettingsError, create_driver

GPIO_4_BIT = {"rs": 0, "e": 1, "d4": 4, "d5": 5, "d6": 6, "d7": 7}
GPIO_8_BIT = GPIO_4_BIT | {"d0": 10, "d1": 11, "d2": 12, "d3": 13}


def opened(name, **table):
    driver = create_driver(name, **{"bus": "sim"} | table)
    driver.open()
    return driver


def problems(name, **table):
    """Each faulty key of a display's table, with its message."""
    try:
        create_driver(name, **table)
    except SettingsError as error:
        return dict(error.problems)
    return {}


def letters(size, salt=0):
    """A frame in which every cell differs from its neighbours, and from the next salt's."""
    width, height = size
    rows = ("".join(chr(65 + (salt + x + 7 * y) % 26) for x in range(width)) for y in range(height))
    return Frame.of_text(size, *rows)


def picture(number):
    """One of many bitmaps that are in no ROM and differ from one another in most rows."""
    return Glyph(bytes((number + 1) * (row + 3) % 31 for row in range(8)), "*")


def frame_of(size, *rows, **extras):
    width, height = size
    padded = [*rows, *[""] * height][:height]
    return Frame(tuple((*row, *" " * width)[:width] for row in padded), **extras)


def after_each_cycle(chip, watcher):
    """Call `watcher(now_ns, rs, byte)` whenever the model `chip` has latched something."""
    latch = chip._latch

    def watched(*cycle):
        latch(*cycle)
        watcher(*cycle)

    chip._latch = watched


def cycles(chip):
    """A list that grows by (now_ns, rs, byte) for each write cycle that `chip` sees."""
    seen = []
    after_each_cycle(chip, lambda *cycle: seen.append(cycle))
    return seen
