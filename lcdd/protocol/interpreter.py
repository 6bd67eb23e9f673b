"""Run what a client sends."""

import re

from lcdd.protocol import (
    client_commands,
    key_commands,
    menu_commands,
    screen_commands,
    widget_commands,
)
from lcdd.protocol.lines import LineSplitter, TooLong
from lcdd.protocol.refusal import Refusal
from lcdd.protocol.session import Session
from lcdd.protocol.words import split

_COMMANDS = (
    client_commands.COMMANDS
    | screen_commands.COMMANDS
    | widget_commands.COMMANDS
    | key_commands.COMMANDS
    | menu_commands.COMMANDS
)
# Any web page can make a browser post lines of its choice to this port.
_HTTP_REQUEST = re.compile(rb"[A-Z]+ (/|\S+ HTTP/)")


class Interpreter:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._splitter = LineSplitter()

    def feed(self, data: bytes, now: float) -> None:
        session = self._session
        session.now = now
        for line in self._splitter.feed(data, session.limits.line_bytes):
            if session.finished:
                return
            if line:
                try:
                    self._run(line)
                except Refusal as refusal:
                    session.refuse(refusal)

    def _run(self, line: bytes) -> None:
        session = self._session
        if not session.greeted and _HTTP_REQUEST.match(line):
            session.finished = True
            return
        if type(line) is TooLong:
            raise Refusal(f"Line too long: the limit is {session.limits.line_bytes} bytes")
        words = split(line)
        handler = _COMMANDS.get(words[0]) if words else None
        if handler is None:
            raise Refusal("Invalid command")
        if not session.greeted and words[0] not in (b"hello", b"bye"):
            raise Refusal("Say hello first")
        handler(session, words)
