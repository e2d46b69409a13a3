"""One unit's settings and readings, from the replies that another master got."""

from collections.abc import Container, Iterator
from functools import lru_cache

from exporter.bus.errors import BusError, Reason
from exporter.bus.listening import Heard, Overheard
from exporter.collector.readings import Batch
from exporter.collector.unit import Unit
from exporter.profiles.layout import Read
from exporter.profiles.model import Point, Profile, Setting
from exporter.profiles.scaling import scaling
from exporter.profiles.selection import Selection
from exporter.profiles.vocabulary import Metric
from exporter.registers.codec import reader
from exporter.registers.fields import HOLDING, INPUT, Field, Span


def replies_of(heard: Heard, unit: int, profile: Profile, now: float) -> list[Overheard]:
    """The oldest first. Where functions 3 and 4 read the same registers, a master may use either."""
    replies = heard.replies(unit, now)
    if not profile.mirrored:
        return replies
    tables = {HOLDING: (HOLDING, INPUT), INPUT: (HOLDING, INPUT)}
    return [
        reply._replace(span=reply.span._replace(table=table))
        for reply in replies
        for table in tables.get(reply.span.table, (reply.span.table,))
    ]


class OverheardUnit(Unit):
    # What the master makes available, and the settings that it would take to serve more.
    available: tuple[Metric, ...] = ()
    missing: frozenset[Span] = frozenset()
    _unheard: frozenset[Setting] = frozenset()
    # Each read's batch, and when the reply came that it served last.
    _served: dict[tuple[Span, tuple[Point, ...]], tuple[Batch, float]] | None = None

    def take_settings(self, replies: list[Overheard]) -> None:
        """Old replies count too, since a master may ask for settings only as it starts."""
        unheard = set()
        for setting in self.selection.section.settings.values():
            found = [self._latest(field, replies) for field in setting.fields]
            if not all(found):
                unheard.add(setting)
                continue
            pairs = zip(setting.fields, filter(None, found), strict=True)
            self.scope.put(setting, [reader(field, reply.span)(reply.data) for field, reply in pairs])
        self._unheard = frozenset(unheard)
        self._check_identity()
        if (layout := self._lay_out()) is not self.layout:
            self._adopt(layout)
            self._served = None

    def hear(self, own: list[Overheard], on_main: list[Overheard] | None = None) -> None:
        """Serve each reading from the latest reply that holds all of it, while that is fresh."""
        unscaled = self._unscaled()
        shares = [*self._shares(own, False, unscaled), *self._shares(on_main or [], True, unscaled)]
        earlier, self._served = self._served or {}, {}
        replies, old = [], set()
        for read, reply in shares:
            batch, served_at = earlier.get(key := (read.span, read.points)) or (self.batch(read), None)
            self._served[key] = batch, reply.at
            replies.append((batch, reply.data))
            # One reply is one poll, however often it is looked at.
            old |= {batch} if reply.at == served_at else set()
        heard = {point for read, _ in shares for point in read.points}
        self.available = tuple(point.metric for point in self.readings if point in heard)
        self.missing = frozenset()
        for point in self.selection.points if unscaled else ():
            if point in unscaled and any(each.is_fresh and each.span.holds(point.extent) for each in own):
                self._withhold_unscaled(point, unscaled[point])
                heard.add(point)
        for point in self.readings.keys() - heard:
            self.readings[point].drop(self._report)
        self.serve(replies, already_served=old)

    def withdraw(self) -> None:
        super().withdraw()
        self._served, self.available = None, ()

    def _check_identity(self) -> None:
        """An identity that is never heard is taken on trust."""
        if not self._unheard & self.selection.identity:
            super()._check_identity()
        elif (identify := self.selection.section.identify) and self.scope.evaluate(identify) in (False, 0):
            raise BusError(
                Reason.WRONG_DEVICE, f"unit {self.access.unit} is no {self.selection.profile.title}"
            )

    def _latest(self, field: Field, replies: list[Overheard]) -> Overheard | None:
        return next(
            (each for each in reversed(replies) if self.access.rules.brings(each.span, field.span)), None
        )

    def _shares(
        self, replies: list[Overheard], is_on_main: bool, unscaled: Container[Point]
    ) -> Iterator[tuple[Read, Overheard]]:
        points = tuple(p for p in self.readings if p.is_on_main == is_on_main and p not in unscaled)
        for reply in reversed(replies):
            reads, points = _reads(self.selection, reply.span, points, self.number)
            yield from ((read, reply) for read in reads if reply.is_fresh)

    def _unscaled(self) -> dict[Point, frozenset[Span]]:
        """The points that cannot be scaled or chosen, with the settings that are never heard for them."""
        found, scope = {}, self.scope
        for point, spans in _needing(self.selection, self._unheard).items():
            chosen = [scope.evaluate(condition, **point.variables) for condition in point.conditions]
            may_hold = all(each is None or each for each in chosen)
            if may_hold and (None in chosen or not scaling(point, scope.lookup(point.variables))):
                found[point] = spans
        return found

    def _withhold_unscaled(self, point: Point, spans: frozenset[Span]) -> None:
        self.missing |= spans
        if reading := self.readings.get(point):
            reading.withhold(
                self._report, "scale_not_heard", "it needs " + ", ".join(map(str, sorted(spans)))
            )


@lru_cache(maxsize=256)
def _needing(selection: Selection, unheard: frozenset[Setting]) -> dict[Point, frozenset[Span]]:
    behind = {p: selection.settings_behind([*p.scaling, *p.conditions]) & unheard for p in selection.points}
    return {
        point: frozenset(each.extent for each in settings) for point, settings in behind.items() if settings
    }


@lru_cache(maxsize=4096)
def _reads(
    selection: Selection, span: Span, points: tuple[Point, ...], number: int
) -> tuple[tuple[Read, ...], tuple[Point, ...]]:
    """The reads of the points that a reply holds, and the points that are left."""
    by_shift: dict[int, list[Point]] = {}
    left = []
    # A surveyed device may change a scale between any two replies.
    needs_scales = selection.profile.survey != "none"
    for point in points:
        shift, scales = point.shift(number), selection.settings_behind(point.scaling) if needs_scales else ()
        place = point.extent._replace(address=point.extent.address + shift)
        if selection.rules.brings(span, place) and all(span.holds(scale.extent) for scale in scales):
            by_shift.setdefault(shift, []).append(point)
        else:
            left.append(point)
    reads = []
    for shift, inside in by_shift.items():
        used = selection.settings_behind([each for p in inside if not p.is_on_main for each in p.scaling])
        live = (each for each in used if not each.is_list and selection.rules.brings(span, each.extent))
        reads.append(Read(span, inside, live, shift))
    return tuple(reads), tuple(left)
