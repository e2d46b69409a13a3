"""One request, and the search for its reply among whatever bytes the line brings."""

import re

from exporter.bus.errors import Reason
from exporter.bus.framing import FRAMINGS
from exporter.bus.line import FramingName

WRITE_REGISTERS = 16
# The exception with which a gateway says that its meter did not answer.
GAVE_UP = 11
RECENT_TRANSACTIONS = 256
# What follows the transaction number of a reply: three zero bytes, the length, the unit and the function.
_TCP_HEADER = re.compile(rb"\0\0\0[\x03-\xfe].[\x01-\x04\x10\x81-\x84\x90]", re.DOTALL)


class Transaction:
    """A reply must have this request's unit, function, length and transaction number, and a good checksum."""

    def __init__(self, framing: FramingName, unit: int, pdu: bytes, reply_size: int, number: int) -> None:
        self.unit, self.pdu, self.number, self._name = unit, pdu, number, framing
        self._framing = FRAMINGS[framing]
        self.frame = self._framing.wrap(unit, pdu, number)
        # What is asked of whom, whatever its number.
        self.question = unit, pdu
        start = pdu[:5] if pdu[0] == WRITE_REGISTERS else bytes((pdu[0], reply_size - 2))
        self.head, self.reply_length = self._framing.head(unit, start, reply_size, number)

    def replies(self, heard: bytes, is_final: bool = False) -> list[bytes]:
        """The PDUs in `heard` that could answer the request. `is_final`: no more bytes will come."""
        if self._name == "tcp" and len(heard) == self.reply_length and heard.startswith(self.head):
            return [] if self._is_spliced(heard, 0, len(heard)) else [heard[7:]]
        data, found = self._without_echo(heard), []
        if is_final and not data:
            return []
        if is_final and len(heard) == self.reply_length:
            data = heard  # A reply that happens to begin with the request's own bytes.
        resume = 0
        for start, end in self._candidates(data):
            frame = data[start:end]
            if end > len(data) or self.frame.startswith(frame):
                # The rest of a reply, or of an echo, may yet come.
                if not is_final:
                    break
                if end > len(data):
                    continue
            pdu = self._framing.pdu(frame)
            is_sound = self._framing.wrap(self.unit, pdu, self.number) == frame
            if start >= resume and is_sound and not self._is_spliced(data, start, end):
                found.append(pdu)
                resume = end
        return found

    def failure(self, heard: bytes) -> Reason:
        """Why `heard` holds no reply."""
        data = self._without_echo(heard)
        if not data:
            return Reason.TIMEOUT
        ends = [end for _, end in self._candidates(data)]
        if not ends:
            return Reason.SHORT_REPLY if self.head.startswith(data) else Reason.UNEXPECTED_REPLY
        return Reason.SHORT_REPLY if ends[0] > len(data) or self._name == "tcp" else Reason.CHECKSUM

    def likeness(self, is_exception: bool = False) -> bytes:
        """Requests with the same likeness have replies that look alike. An exception says less."""
        return bytes([self.unit]) if is_exception else self.head

    def is_given_up_in(self, data: bytes) -> bool:
        """Whether `data` has a gateway's word that this request's meter did not answer."""
        return self._framing.wrap(self.unit, bytes([self.pdu[0] | 0x80, GAVE_UP]), self.number) in data

    def _without_echo(self, heard: bytes) -> bytes:
        data = heard.upper() if self._name == "ascii" else heard
        before, _, after = data.partition(self.frame)
        return before + after

    def _candidates(self, data: bytes) -> list[tuple[int, int]]:
        exception = self._framing.head(self.unit, bytes([self.pdu[0] | 0x80]), 2, self.number)
        places = []
        for head, size in ((self.head, self.reply_length), exception):
            start = data.find(head)
            while start >= 0:
                places.append((start, start + size))
                start = data.find(head, start + 1)
        return sorted(places)

    def _is_spliced(self, data: bytes, start: int, end: int) -> bool:
        """Modbus TCP has no checksum, so a frame that broke off would be filled up by the next one."""
        if self._name != "tcp" or not _TCP_HEADER.search(data, start + 9):
            return False
        headers = [at for found in _TCP_HEADER.finditer(data, start + 9) if (at := found.start() - 2) < end]
        if len(data) > end:
            return bool(headers)
        # Data can look like a header too. With nothing left over, a true one is recent and ends here.
        ages = (
            self.number - int.from_bytes(data[at : at + 2]) for at in headers if at + 6 + data[at + 5] == end
        )
        return any(age % 0x10000 < RECENT_TRANSACTIONS for age in ages)
