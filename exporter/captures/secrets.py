"""The registers that a capture never asks for."""

from collections.abc import Iterable, Iterator

from exporter.profiles.model import Profile, Section
from exporter.registers.fields import DISCRETE, HOLDING, INPUT, Span


def secrets_of(profiles: Iterable[Profile], named: Profile | None) -> list[Span]:
    """Every profile's, since the device may be mistaken; but for what `named` reads anyway."""
    own = [secret for section in named.sections for secret in section.rules.secret] if named else []
    read = list(spans_in(named.main)) if named else []
    known = [
        secret for profile in profiles for section in profile.sections for secret in section.rules.secret
    ]
    # Many meters give the same registers to functions 3 and 4.
    suspected = {each for secret in (*own, *known) for each in in_both_tables(secret)}
    registers = (Span(span.table, at, 1) for span in suspected for at in range(span.address, span.end))
    return [*own, *(register for register in registers if not any(map(register.overlaps, read)))]


def in_both_tables(span: Span) -> list[Span]:
    return [span._replace(table=table) for table in (HOLDING, INPUT)] if span.table > DISCRETE else [span]


def spans_in(section: Section) -> Iterator[Span]:
    yield from (point.extent for point in section.points)
    yield from (field.span for setting in section.settings.values() for field in setting.fields)
