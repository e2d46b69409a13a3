"""Why a request failed."""

from enum import Enum


class Reason(Enum):
    """The name, in lower case, is the `reason` label; the value says it in plain words."""

    CONNECT = "cannot connect"
    DISCONNECTED = "the connection was lost"
    TIMEOUT = "no reply; check the unit, the wiring, the baud rate and the parity"
    CHECKSUM = "a damaged reply; check the termination, the shield and the parity"
    SHORT_REPLY = "a reply that broke off; check the termination and the timeout"
    UNEXPECTED_REPLY = (
        "bytes that are not the reply; check the baud rate and framing, and for a second master"
    )
    REFUSED = "the meter refuses these registers; check the profile"
    DEVICE_FAILURE = "the meter reports a failure of its own"
    BUSY = "the meter is busy"
    METER_UNREACHABLE = "the Modbus module cannot reach its meter"
    GATEWAY_PATH = "the gateway has no path to this unit; check its set-up"
    GATEWAY_TIMEOUT = "the gateway got no reply; check the unit, the wiring and the gateway's baud rate"
    EXCEPTION = "the meter answers with an unknown exception"
    WRONG_DEVICE = "the device is not of this profile; check the profile and the unit"
    OVERLAP = "a sub-meter's unit belongs to another meter on this bus; give one of them another unit"
    ASLEEP = "every reading is zero, the totals too; the meter is asleep, starting or has never counted"
    IMPLAUSIBLE = "several readings are ones that no supply can have; check the profile"
    NO_READINGS = "the meter answers but gives no reading; check the profile, its options and `collect`"
    NOT_HEARD = "no reply of this meter is heard; check the unit, and that the other master polls it"
    INTERNAL = "an error in the exporter itself; its log has the details, please report it"

    @property
    def label(self) -> str:
        return self.name.lower()


LINK_REASONS = frozenset({Reason.CONNECT, Reason.DISCONNECTED})
# After these the true reply may still be on its way.
UNANSWERED = frozenset(
    {Reason.TIMEOUT, Reason.CHECKSUM, Reason.SHORT_REPLY, Reason.UNEXPECTED_REPLY, Reason.GATEWAY_TIMEOUT}
)
# These are verdicts on a meter, and never a single request's.
_VERDICTS = (
    Reason.WRONG_DEVICE,
    Reason.OVERLAP,
    Reason.ASLEEP,
    Reason.IMPLAUSIBLE,
    Reason.NO_READINGS,
    Reason.NOT_HEARD,
    Reason.INTERNAL,
)
REQUEST_REASONS: tuple[Reason, ...] = tuple(r for r in Reason if r not in _VERDICTS)

_BY_EXCEPTION_CODE = {
    1: Reason.REFUSED,
    2: Reason.REFUSED,
    3: Reason.REFUSED,
    4: Reason.DEVICE_FAILURE,
    5: Reason.BUSY,
    6: Reason.BUSY,
    9: Reason.METER_UNREACHABLE,
    10: Reason.GATEWAY_PATH,
    11: Reason.GATEWAY_TIMEOUT,
}


class BusError(Exception):
    def __init__(self, reason: Reason, detail: str = "", code: int | None = None, words: str = "") -> None:
        """`words` replace the reason's own, where more is known of the cause."""
        words = words or reason.value
        super().__init__(f"{words} ({detail})" if detail else words)
        self.reason, self.code = reason, code

    @classmethod
    def of_exception(cls, code: int) -> "BusError":
        return cls(_BY_EXCEPTION_CODE.get(code, Reason.EXCEPTION), f"exception {code}", code)


class UnfitPort(Exception):
    """A serial port does not take the line's settings."""
