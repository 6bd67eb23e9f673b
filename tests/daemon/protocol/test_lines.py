import re

from hypothesis import given
from hypothesis import strategies as st

from lcdd.protocol.lines import LineSplitter, TooLong


@given(st.lists(st.text("ab\r\n\0", max_size=9).map(str.encode), max_size=8))
def test_where_packets_end_makes_no_difference(packets):
    splitter, limit = LineSplitter(), 5
    packets = [*packets, b"\n"]
    lines = [line for packet in packets for line in splitter.feed(packet, limit) if line]
    whole = [line for line in re.split(rb"[\r\n\0]", b"".join(packets)) if line]
    assert lines == [line[:limit] for line in whole]
    assert [type(line) is TooLong for line in lines] == [len(line) > limit for line in whole]


def test_an_endless_line_is_reported_once_without_waiting_for_its_end():
    splitter = LineSplitter()
    assert splitter.feed(b"x" * 20, 16) == [b"x" * 16]
    assert splitter.feed(b"x" * 20, 16) == []
    assert splitter.feed(b"x\nnoop\n", 16) == [b"", b"noop"]
