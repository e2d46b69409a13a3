"""The metrics that tell how the polling goes, whatever is collected."""

from exporter.profiles.vocabulary import PREFIX, READINGS, Metric

HEALTH: list[Metric] = []


def _health(name: str, help: str, *labels: str) -> Metric:
    group = "exporter" if name.startswith("exporter_") else "always"
    HEALTH.append(
        Metric(PREFIX + name, "counter" if name.endswith("_total") else "gauge", help, group, labels)
    )
    return HEALTH[-1]


UP = _health("up", "1 if the meter's last poll worked; absent until the first has ended.")
CIRCUIT_UP = _health("circuit_up", "1 if the circuit's last poll worked.", "circuit")
INFO = _health("info", "What the meter is; always 1.", "profile", "bus", "model", "firmware", "serial")
CIRCUIT_INFO = _health("circuit_info", "A circuit's name; always 1.", "circuit", "name")
POSITION = _health(
    "position_info",
    "Where a meter or circuit is in the site, also while down; always 1.",
    "circuit",
    "role",
    "parent",
)
LAST_SUCCESS = _health("last_success_timestamp_seconds", "When a poll of the meter last worked.")
POLL_DURATION = _health("poll_duration_seconds", "How long the last good poll of power and energy took.")

FAULT = _health("exporter_fault", "1 while a meter or circuit is down, with the reason.", "meter", "reason")
WITHHELD = _health(
    "exporter_withheld_readings_total", "Readings of a meter that were not served.", "meter", "reason"
)
LONG_WITHHELD = _health(
    "exporter_withheld_series",
    "Series that have been withheld for a minute or more; absent if none.",
    "meter",
    "circuit",
    "reason",
)
COUNTER_RESETS = _health(
    "exporter_accepted_resets_total", "Falls of a meter's energy totals that were accepted as real.", "meter"
)
COUNTER_JUMPS = _health(
    "exporter_accepted_jumps_total", "Leaps of a meter's energy totals that were accepted as real.", "meter"
)
REFUSED = _health("exporter_refused_values", "Values that a meter refuses to give; absent if none.", "meter")

NOTIFICATIONS = _health(
    "exporter_notifications_total", "Notifications that a meter sent.", "meter", "circuit", "setpoint"
)
STRAY_MESSAGES = _health(
    "exporter_stray_messages_total", "Messages to the notification port that were from no known circuit."
)

REQUESTS = _health("exporter_requests_total", "Requests tried on a bus.", "bus")
REQUEST_ERRORS = _health("exporter_request_errors_total", "Requests that failed.", "bus", "reason")
BUS_BUSY = _health("exporter_bus_busy_seconds_total", "Time spent on requests and their silences.", "bus")
BUS_UP = _health("exporter_bus_up", "0 while a bus's port or gateway cannot be reached.", "bus")
BUS_OVERLOADED = _health("exporter_bus_overloaded", "1 while a bus cannot keep to its intervals.", "bus")
BUS_INTERVAL = _health("exporter_bus_interval_seconds", "The longest interval of a bus's meters.", "bus")
BUS_RESTARTS = _health("exporter_bus_restarts_total", "Starts of a bus after an unforeseen error.", "bus")
POLLS = _health("exporter_polls_total", "Polls of a bus's meters that have ended.", "bus")
MISSED_POLLS = _health("exporter_missed_polls_total", "Polls left out because the bus was behind.", "bus")

RELOAD_OK = _health("exporter_config_last_reload_successful", "0 if the last reload met a bad file.")
RELOAD_TIME = _health(
    "exporter_config_last_reload_success_timestamp_seconds", "When the site file was last loaded."
)
WEB_CONFIG_OK = _health(
    "exporter_web_config_last_reload_successful", "0 while the web config file is refused."
)
BUILD_INFO = _health("exporter_build_info", "The exporter's version; always 1.", "version", "python")

# These are free to users too. On a series that has one of its own, the user's is site_role and so on.
SHARED_LABELS = frozenset({"role", "parent", "input"})
# A user's label may not take one of these names.
RESERVED_LABELS = frozenset(
    {"meter", "job", "instance", "le", "quantile", "register"}
    | {
        label
        for metric in (*HEALTH, *READINGS.values())
        if metric is not BUILD_INFO
        for label in metric.labels
        if label not in SHARED_LABELS
    }
)
