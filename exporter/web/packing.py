"""From a page's pieces to the bytes that are sent."""

import asyncio
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor

try:
    # Seven times as fast as zlib, but it has no wheel for some machines.
    from isal.isal_zlib import compressobj
except ImportError:
    from zlib import compressobj  # type: ignore[assignment]

_LARGE_PIECE = 512 * 1024
_GZIP = 15 + 16


async def packed(pieces: Iterable[bytes], thread: ThreadPoolExecutor) -> list[bytes]:
    """All pieces are made in one turn of the loop, so that a page shows one moment.

    Meanwhile the one thread packs them, so a large page is never in memory whole.
    """
    packer = compressobj(1, wbits=_GZIP)
    parts = [thread.submit(packer.compress, piece) for piece in gathered(pieces)]
    end = await asyncio.wrap_future(thread.submit(packer.flush))
    return [b"".join([*(part.result() for part in parts), end])]


def gathered(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Small pieces are joined, so that a small page is sent in one write."""
    small: list[bytes] = []
    size = 0
    for piece in pieces:
        small.append(piece)
        if (size := size + len(piece)) >= _LARGE_PIECE:
            yield b"".join(small)
            small, size = [], 0
    yield b"".join(small)
