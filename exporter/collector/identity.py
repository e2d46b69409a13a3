"""Whether a device is the one that the site file means."""

from exporter.bus.errors import BusError, Reason
from exporter.collector.base_address import check_base
from exporter.collector.report import Report
from exporter.collector.totals import same_serial
from exporter.collector.unit import Unit


def introduce(main: Unit, report: Report) -> None:
    """After the main unit's settings are read: say what it is, or raise BusError if it is another."""
    check_base(report.config, main.scope)
    info = {key: main.scope.evaluate(each) or "" for key, each in main.selection.profile.info.items()}
    serial, wanted = info.get("serial", ""), report.config.serial_number
    # Another master may never ask for it.
    is_on_trust = not serial and report.hearing is not None
    if wanted and not same_serial(serial, wanted) and not is_on_trust:
        has = f"has serial number {serial!r}" if serial else "gives no serial number"
        cure = "check that two adapters have not swapped, or change `serial_number`"
        raise BusError(Reason.WRONG_DEVICE, f"it {has}, not {wanted!r}; {cure}")
    report.totals.note_serial(serial)
    report.describe(info)
