"""From a page's lines to the bytes that are sent. It runs in a thread, beside the polls."""

from collections.abc import Iterator

try:
    # Seven times as fast as zlib, but it has no wheel for some machines.
    from isal.isal_zlib import compressobj
except ImportError:
    from zlib import compressobj  # type: ignore[assignment]

# Joining this many lines keeps the loop waiting for about a millisecond.
_LINES_A_PIECE = 8192
_GZIP = 15 + 16


def packed(parts: list[list[bytes]], is_gzip: bool) -> list[bytes]:
    """A page that is to be packed is never in memory whole."""
    if not is_gzip:
        return list(_pieces(parts))
    packer = compressobj(1, wbits=_GZIP)
    return [b"".join([*map(packer.compress, _pieces(parts)), packer.flush()])]


def _pieces(parts: list[list[bytes]]) -> Iterator[bytes]:
    """Small parts share a piece, so that a small page is sent in one write."""
    lines: list[bytes] = []
    for part in parts:
        for start in range(0, len(part), _LINES_A_PIECE):
            lines += part[start : start + _LINES_A_PIECE]
            if len(lines) >= _LINES_A_PIECE:
                yield b"".join(lines)
                lines = []
    yield b"".join(lines)
