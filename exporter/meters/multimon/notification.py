"""The sixteen registers of a TCP notification (guide 2.11 and format F22)."""

import struct

from exporter.history.family import Notification, Notifications

# The serial number, low word first; the MAC address; the sub-meter's unit; the IP address; the event type.
_FIELDS = struct.Struct(">HH6xH4xH")


def _decode(data: bytes) -> Notification:
    low, high, unit, kind = _FIELDS.unpack_from(data)
    return Notification(str(high << 16 | low), unit, str(kind or "generic"))


# Each port has a base address of its own, and the guide does not say from which a message counts.
_BASES = ("port_address", "com1_address", "com2_address")

LAYOUT = Notifications(16, ("generic", *map(str, range(1, 17))), _decode, _BASES)
