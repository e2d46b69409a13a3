"""Let a surveyor make its reads."""

from exporter.bus.errors import BusError, Reason
from exporter.collector.access import Access
from exporter.collector.asking import Job, Urgency, unless_refused
from exporter.profiles.model import Profile
from exporter.profiles.survey import NotThisDevice, Survey
from exporter.registers.fields import Span


def surveyed(survey: Survey, access: Access, retries: int, urgency: Urgency = Urgency.POLL) -> Job[Profile]:
    """The survey is thrown any failure but a refusal, since silence at one address may not end it."""
    try:
        span = next(survey)
        while True:
            try:
                data = yield from _read(span, access, retries, urgency)
            except BusError as error:
                span = survey.throw(error)
            else:
                span = survey.send(data)
    except StopIteration as stop:
        profile: Profile = stop.value
        return profile
    except NotThisDevice as error:
        raise BusError(Reason.WRONG_DEVICE, str(error)) from None


def _read(span: Span, access: Access, retries: int, urgency: Urgency) -> Job[bytes | None]:
    data, most = b"", access.rules.max_registers
    for address in range(span.address, span.end, most):
        part = Span(span.table, address, min(most, span.end - address))
        if (more := (yield from unless_refused(access.request(part, urgency), retries))) is None:
            return None
        data += more
    return data
