"""A meter that keeps only a net total, which rises with import and falls with export."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from exporter.billing.archive import Archive
from exporter.billing.breaks import Break, Kind
from exporter.billing.hours import SMALLEST_LEAP, SPEED_UP, busy_pace, highest_by_hour
from exporter.billing.period import Period
from exporter.billing.readings import HOUR, Key, Reading
from exporter.billing.totals import Total, kwh, read_ends

NET = "meter_active_energy_net_watthours"


@dataclass
class _NetTotal(Total):
    def energy_until(self, reading: Reading) -> Decimal:
        """Towards the side on which the whole period comes out."""
        rise = kwh(reading) - kwh(self.opening)
        return rise if self.closing.value >= self.opening.value else -rise


def read_net_totals(archive: Archive, period: Period) -> dict[Key, tuple[str, Total]]:
    """Each as "imported" or "exported". A fall is no reset here, so an odd hour is only pointed out."""
    found: dict[Key, tuple[str, Total]] = {}
    for key, ends in read_ends(archive, NET, period).items():
        total, hours = _NetTotal(**vars(ends)), highest_by_hour(ends.tracks)
        pace = max(busy_pace(hours), busy_pace([(moment, -value) for moment, value in hours]))
        inside = (Reading(moment, value, ()) for moment, value in hours if moment > period.start)
        for before, after in pairwise((total.opening, *inside)):
            usual = SPEED_UP * pace * max(after.time - before.time, HOUR)
            if abs(after.value - before.value) > max(SMALLEST_LEAP, usual):
                total.breaks.append(Break(Kind.STEEP, before, after))
        found[key] = "imported" if total.closing.value >= total.opening.value else "exported", total
    return found
