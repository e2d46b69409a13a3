"""Where the serial numbers are among registers that were read from a SunSpec device."""

from collections.abc import Iterator, Mapping

from exporter.meters.sunspec.chain import MARKER
from exporter.meters.sunspec.models import COMMON_ID, TEXTS

_COMMON_LENGTHS = (65, 66)


def serials_among(words: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    """The address and length of each. The words may have gaps, so headers are searched for, not walked."""
    marker = int.from_bytes(MARKER[:2]), int.from_bytes(MARKER[2:])
    pairs = {address: (word, words.get(address + 1)) for address, word in words.items()}
    starts = {address + 2 for address, pair in pairs.items() if pair == marker}
    offset, length = TEXTS["serial"]
    for address, (model, size) in pairs.items() if starts else ():
        if model == COMMON_ID and (address in starts or size in _COMMON_LENGTHS):
            yield address + offset, length
