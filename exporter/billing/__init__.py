"""Energy for a period, from the totals that Prometheus has kept."""
