"""The one client of a Prometheus-compatible API, for `report` and `history`."""
