import gzip
import subprocess
import sys

import pytest

from exporter.collector.board import Board, Series
from exporter.profiles.health import UP
from exporter.web.exposition import render, snapshot
from exporter.web.packing import packed


@pytest.mark.parametrize("sizes", [[], [0, 3], [8191, 1, 8192], [5, 20_000, 9000]])
def test_a_page_keeps_every_line_in_order(sizes):
    parts = [[b"%d %d\n" % (part, line) for line in range(size)] for part, size in enumerate(sizes)]
    page = b"".join(line for part in parts for line in part)
    assert b"".join(packed(parts, False)) == gzip.decompress(b"".join(packed(parts, True))) == page


def test_a_poll_does_not_change_a_page_that_is_being_packed():
    series = Series(board := Board(), UP, 'meter="m"')
    series.show(1)
    parts, page = snapshot(board, False), render(board)
    series.show(0)
    assert packed(parts, False) == page != render(board)


def test_zlib_stands_in_where_isal_is_missing():
    script = (
        "import sys; sys.modules['isal'] = None; from exporter.web.packing import packed; "
        "sys.stdout.buffer.write(*packed([[b'a 1']], True))"
    )
    assert gzip.decompress(subprocess.check_output([sys.executable, "-c", script])) == b"a 1"
