"""Blank the serial numbers in a device's replies."""

from collections.abc import Iterator, Sequence

from exporter.captures.model import Reply
from exporter.captures.secrets import in_both_tables, spans_in
from exporter.meters.sunspec.serials import serials_among
from exporter.profiles.model import Profile
from exporter.registers.fields import Span


def blanked(replies: Sequence[Reply], profile: Profile | None, main_unit: int) -> tuple[Reply, ...]:
    places = {
        unit: [*_by_profile(profile, unit == main_unit), *_by_sunspec(replies, unit)]
        for unit in {reply.unit for reply in replies}
    }
    return tuple(_blank(reply, places[reply.unit]) for reply in replies)


def _blank(reply: Reply, places: list[Span]) -> Reply:
    def is_serial(address: int) -> bool:
        return any(place.holds(Span(reply.span.table, address, 1)) for place in places)

    numbered = enumerate(reply.words, reply.span.address)
    return reply._replace(words=tuple(None if is_serial(at) else word for at, word in numbered))


def _by_profile(profile: Profile | None, is_main: bool) -> Iterator[Span]:
    # A survey's profile describes only a typical device.
    if not profile or profile.survey != "none":
        return
    # The formula may also ask which model it is.
    names = profile.names_behind([profile.info.get("serial")]) - profile.names_behind(
        [profile.info.get("model")]
    )
    here = profile.main if is_main else profile.sections[-1]
    for section in profile.sections:
        serials = (each for name, each in section.settings.items() if name in names or "serial" in name)
        for span in (field.span for setting in serials for field in setting.fields):
            # A sub-meter may repeat it, and so may the other table, where nothing else is known to be.
            for place in in_both_tables(span):
                if (section is here and place == span) or not any(map(place.overlaps, spans_in(here))):
                    yield place


def _by_sunspec(replies: Sequence[Reply], unit: int) -> Iterator[Span]:
    for table in {reply.span.table for reply in replies}:
        own = (reply for reply in replies if (reply.unit, reply.span.table) == (unit, table))
        words = {at: word or 0 for reply in own for at, word in enumerate(reply.words, reply.span.address)}
        yield from (Span(table, address, size) for address, size in serials_among(words))
