"""The kinds of log. A profile chooses one with `log_requests`, and can change nothing of it."""

from exporter.history.family import Family
from exporter.meters.multicube import day_files, simulated_logger
from exporter.meters.multimon import energy, events, notification, simulated_files, transfer
from exporter.profiles.vocabulary import DEFAULT_GROUPS

FAMILIES = {
    "day-files": Family(
        requests=(day_files.REQUEST,),
        groups=frozenset({"energy", "tariffs"}),
        history=day_files.history,
        simulate=simulated_logger.simulate,
        is_on_standard_time=True,
    ),
    "file-transfer": Family(
        requests=(transfer.FILE_REQUEST, transfer.INFO_REQUEST),
        password_register=transfer.AUTHORIZATION,
        groups=DEFAULT_GROUPS,
        options={"format": "long"},
        history=energy.history,
        events=events.events,
        notifications=notification.LAYOUT,
        simulate=simulated_files.simulate,
    ),
}
