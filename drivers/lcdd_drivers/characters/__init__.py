"""From Unicode to a character display: its ROM, a font for its glyph RAM, and stand-ins."""
