"""Some devices list where their values are. A module beside the profile makes a profile of that list."""

import importlib
from collections.abc import Generator
from typing import Protocol

from exporter.profiles.model import Options, Profile
from exporter.registers.fields import Span

# It yields reads, and is sent each one's data, or None if the device refuses it.
Survey = Generator[Span, bytes | None, Profile]


class NotThisDevice(Exception):
    """The device has no such list. The text says what is missing."""


class Surveyor(Protocol):
    """One for each meter, so it may remember what it found."""

    def survey(self, is_doubted: bool, is_overheard: bool = False) -> Survey:
        """The device's profile, which is the same object for as long as nothing changes.

        It runs before each reading of the settings. `is_doubted` at first, after an outage, after a
        refusal, and once the profile's `identify` has failed. If `is_overheard`, None is what another
        master never asked for.
        """


def surveyor_of(profile: Profile, options: Options) -> Surveyor | None:
    if profile.survey == "none":
        return None
    surveyor: Surveyor = importlib.import_module(f"exporter.meters.{profile.survey}").Surveyor(
        profile, options
    )
    return surveyor
