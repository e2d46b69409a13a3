import asyncio
import gzip
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from exporter.collector.board import Board, Series
from exporter.profiles.health import CIRCUIT_UP, UP
from exporter.web.exposition import pieces, render
from exporter.web.packing import gathered, packed


async def unpacked(page):
    with ThreadPoolExecutor(1) as thread:
        return gzip.decompress(b"".join(await packed(page, thread)))


@pytest.mark.parametrize("sizes", [[], [0, 3], [5, 100_000, 1, 90_000, 90_000, 7]])
async def test_a_page_keeps_every_line_in_order(sizes):
    page = [b"".join(b"%d %d\n" % (part, line) for line in range(size)) for part, size in enumerate(sizes)]
    assert b"".join(gathered(page)) == await unpacked(page) == b"".join(page)


async def test_a_poll_does_not_change_a_page_that_is_being_packed():
    board = Board()
    Series(board, UP, f'meter="{"m" * 10**6}"').show(1)
    (series := Series(board, CIRCUIT_UP, 'meter="m"')).show(1)
    before = b"".join(render(board))
    asyncio.get_running_loop().call_soon(series.show, 0)
    page = await unpacked(pieces(board, False))
    await asyncio.sleep(0)
    assert page == before != b"".join(render(board))


def test_zlib_stands_in_where_isal_is_missing():
    script = (
        "import asyncio, concurrent.futures as f, sys; sys.modules['isal'] = None; "
        "from exporter.web.packing import packed; "
        "sys.stdout.buffer.write(*asyncio.run(packed([b'a 1'], f.ThreadPoolExecutor(1))))"
    )
    assert gzip.decompress(subprocess.check_output([sys.executable, "-c", script])) == b"a 1"
