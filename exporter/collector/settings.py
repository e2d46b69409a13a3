"""Read a unit's settings, in an order that spares a stranger and bears with what a meter lacks."""

from collections.abc import Callable
from functools import lru_cache
from time import monotonic

from exporter.bus.errors import BusError, Reason
from exporter.collector.access import Access
from exporter.collector.asking import Job
from exporter.profiles.model import Setting
from exporter.profiles.scope import Scope
from exporter.profiles.selection import Selection
from exporter.registers.fields import Span

_INFO_TRIES = 3
_DESCRIPTIONS_LAST = 3600
_SILENCES = (Reason.TIMEOUT, Reason.GATEWAY_TIMEOUT)
_NONE: frozenset[Setting] = frozenset()


class SettingsReader:
    __slots__ = ("_access", "_ignored", "_info_failures", "_scope", "_selection", "_whole_due")

    def __init__(self, access: Access, selection: Selection, scope: Scope) -> None:
        self._access, self._selection, self._scope = access, selection, scope
        self.start_afresh()

    def start_afresh(self) -> None:
        self._ignored, self._info_failures, self._whole_due = _NONE, 0, 0.0

    def read(
        self,
        wanted: frozenset[Setting],
        retries: int,
        check: Callable[[], None],
        is_up: bool,
        needs_info: bool,
    ) -> Job[None]:
        """`check` is called once the identity is read, and raises if the rest is not to be asked for."""
        wanted -= self._ignored
        if is_up and (serial := self._serial()) and monotonic() < self._whole_due:
            # While its serial number stays, so do its model and firmware.
            known = {
                each for each in _descriptions(self._selection) if self._scope.get(each.name) is not None
            }
            yield from self._read(wanted - known, retries, check, is_up, needs_info)
            if self._serial() == serial:
                return
        yield from self._read(wanted, retries, check, is_up, needs_info)
        self._whole_due = monotonic() + _DESCRIPTIONS_LAST

    def shortest_read(self) -> Span | None:
        """One that any meter of the profile answers."""
        section, identity = (
            self._selection.section,
            _NONE if self._may_lack_identity() else self._selection.identity,
        )
        spans = [setting.fields[0].span for setting in identity]
        spans = spans or [point.field.span for point in section.points if not point.is_on_main][:1]
        spans = spans or [setting.fields[0].span for setting in section.settings.values()]
        return section.rules.aligned(min(spans, key=lambda span: (span.size, span))) if spans else None

    def _serial(self) -> str | None:
        serial: str | None = self._scope.evaluate(self._selection.profile.info["serial"])
        return serial

    def _read(
        self,
        wanted: frozenset[Setting],
        retries: int,
        check: Callable[[], None],
        is_up: bool,
        needs_info: bool,
    ) -> Job[None]:
        first = _with_identity(self._selection, wanted)
        if first and is_up and not self._info_failures:
            first = wanted  # It is no stranger, and fewer requests may do.
        yield from self._read_identity(first, retries)
        check()
        info = _NONE if needs_info else self._selection.info_settings & wanted - first
        yield from self._access.read_settings(wanted - first - info, self._scope, retries)
        yield from self._read_info(info)

    def _read_identity(self, settings: frozenset[Setting], retries: int) -> Job[None]:
        """Some meters ignore the request for a model code that they lack. A profile may allow for that."""
        if not (error := (yield from self._silence_at(settings, retries))):
            return
        probe = self.shortest_read()
        if not (self._may_lack_identity() and probe and (yield from self._access.is_answered(probe))):
            raise error
        if (yield from self._silence_at(settings, retries)):
            self._ignored = self._selection.identity
            yield from self._access.read_settings(settings - self._ignored, self._scope, retries)

    def _silence_at(self, settings: frozenset[Setting], retries: int) -> Job[BusError | None]:
        try:
            yield from self._access.read_settings(settings, self._scope, retries)
        except BusError as error:
            if error.reason not in _SILENCES:
                raise
            return error
        return None

    def _may_lack_identity(self) -> bool:
        identify, identity = self._selection.section.identify, self._selection.identity
        is_never_given = all(self._scope.get(setting.name) is None for setting in identity)
        return bool(identify and identity and is_never_given and self._scope.evaluate(identify))

    def _read_info(self, settings: frozenset[Setting]) -> Job[None]:
        """Some meters ignore a request for a serial number that they lack, yet read well."""
        if self._info_failures < _INFO_TRIES:
            try:
                yield from self._access.read_settings(settings, self._scope, 0)
                self._info_failures = 0
            except BusError:
                self._info_failures += 1


@lru_cache(maxsize=1024)
def _with_identity(selection: Selection, settings: frozenset[Setting]) -> frozenset[Setting]:
    """The identity and what is beside it. These come first, so that a stranger is asked for nothing else."""
    block_of, identity = selection.rules.block_of, selection.identity & settings
    blocks = {block_of(setting.extent) for setting in identity} - {None}
    return identity | {setting for setting in settings if block_of(setting.extent) in blocks}


@lru_cache(maxsize=1024)
def _descriptions(selection: Selection) -> frozenset[Setting]:
    """The model's and the firmware's settings, where they scale nothing and would cost a request."""
    info, block_of = selection.profile.info, selection.rules.block_of
    serial = selection.settings_behind([info["serial"]])
    scales = selection.settings_behind([each for point in selection.profile.points for each in point.scaling])
    free = {block_of(setting.extent) for setting in serial} - {None}
    described = selection.settings_behind([info["model"], info["firmware"]]) - serial - scales
    return frozenset(setting for setting in described if block_of(setting.extent) not in free)
