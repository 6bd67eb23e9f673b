"""The nearest ASCII character, for a cell that cannot have the real one."""

import unicodedata

UNKNOWN = "?"
"""The visible mark for a character that has nothing near it."""

# Where a spelling's first letter would mislead, or the shape matters more than the name.
_BY_SHAPE = {
    "#": "█▉▊▓▒■◆♦≠♥❤№",
    "|": "▋▌▍▐‖¦⏸",
    ".": "▎▏·･∙⋅…",
    ":": "░",
    "_": "▁▂▃",
    "-": "▄▅▀▔¯‾¬\N{SOFT HYPHEN}",
    "=": "▆▇≡",
    "o": "°˚○□☐♡",
    "*": "•●★☀❄♪♫♬",
    "^": "↑▲⏫",
    "v": "↓▼⏬✓✔√",
    "<": "←◀◄↲↵⏎",
    ">": "→▶►",
    "x": "×✗✘",
    "!": "⚠⚡🔔",
    "u": "µ",
    "C": "℃",
    "F": "℉",
    "L": "£",
    "'": "´ъьЪЬ",
    '"': "¨",
    ",": "¸",
}
_SHAPES = {character: plain for plain, group in _BY_SHAPE.items() for character in group}


def transliterate(character: str) -> str:
    """Exactly one printable ASCII character, so that columns stay where they are."""
    if character in _SHAPES:
        return _SHAPES[character]
    base = unicodedata.normalize("NFD", character)[0]
    if base.isascii() and (base == character or base.isalpha()):
        return base if base.isprintable() else UNKNOWN

    from anyascii import anyascii

    spelling = anyascii(character)
    if len(spelling) > 1:
        # An emoji comes back as ":name:", and the first digit of "1/2" is another number.
        if spelling[0] == ":" or any(map(str.isdigit, spelling)):
            return UNKNOWN
        spelling = next(filter(str.isalpha, spelling), spelling[0])
    return spelling if spelling and spelling.isprintable() else UNKNOWN
