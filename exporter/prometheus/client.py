"""Queries. Each gives its whole answer or raises PrometheusError, also where the server only warns."""

import json
import math
from collections.abc import Mapping
from typing import NamedTuple

import msgspec

from exporter.prometheus.connection import Connection, PrometheusError

__all__ = ["Prometheus", "PrometheusError", "Sample", "Series", "selector"]

# Prometheus refuses a range query of more than 11,000 steps.
_MOST_STEPS = 10_000

Sample = tuple[float, float]
"""A Unix time and a value."""


class Series(NamedTuple):
    labels: dict[str, str]
    samples: list[Sample]


class _Result(msgspec.Struct):
    metric: dict[str, str]
    value: Sample | None = None
    values: list[Sample] = []


class _Data(msgspec.Struct):
    result: list[_Result] | None


class _Answer(msgspec.Struct, rename="camel"):
    status: str
    data: _Data | None = None
    error: str = ""
    warnings: list[str] | None = None
    # VictoriaMetrics says so when a storage node is missing.
    is_partial: bool = False


# Values come as strings.
_DECODER = msgspec.json.Decoder(_Answer, strict=False)


def selector(metric: str, labels: Mapping[str, str]) -> str:
    """PromQL for the series with these labels. An empty value matches a series without that label."""
    matchers = (f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in labels.items())
    return f"{metric}{{{','.join(matchers)}}}"


class Prometheus:
    """Times are Unix times, to the millisecond. Threads may share a client."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.url = connection.url

    def query(self, expression: str, at: float) -> list[Series]:
        """An instant vector, with one sample in each series, or a range vector."""
        return self._ask("query", query=expression, time=f"{at:.3f}")

    def query_range(self, expression: str, start: float, end: float, step: float) -> list[Series]:
        """The expression at `start` and every `step` seconds up to `end`."""
        found: list[Series] = []
        while start <= end:
            last = min(end, start + _MOST_STEPS * step)
            span = {"start": f"{start:.3f}", "end": f"{last:.3f}", "step": f"{step:.3f}"}
            found += self._ask("query_range", query=expression, **span)
            start = last + step
        return _joined(found)

    def samples(self, selector: str, after: float, until: float, piece: float = 7 * 86400) -> list[Series]:
        """The stored samples with `after < time <= until`, asked for `piece` seconds at a time."""
        found: list[Series] = []
        after, until = round(after, 3), round(until, 3)
        while after < until:
            last = min(until, round(after + piece, 3))
            # Prometheus 2 includes a range's start, and Prometheus 3 does not.
            for labels, samples in self.query(f"{selector}[{math.ceil(last - after)}s]", last):
                if inside := [sample for sample in samples if sample[0] > after]:
                    found.append(Series(labels, inside))
            after = last
        return _joined(found)

    def _ask(self, endpoint: str, **form: str) -> list[Series]:
        status, body = self._connection.post(f"/api/v1/{endpoint}", form)
        error = self._connection.error
        try:
            # The decoder takes no plus sign.
            answer = _DECODER.decode(body.replace(b'"+Inf"]', b'"Inf"]'))
        except (msgspec.DecodeError, UnicodeDecodeError):
            raise error(_refusal(status, body)) from None
        if status != 200 or answer.status != "success" or answer.data is None:
            raise error(_refusal(status, answer.error.encode() or body))
        if answer.warnings or answer.is_partial:
            warnings = "; ".join(answer.warnings or ["a part of its storage is missing"])
            raise error(f"warns that its answer may be incomplete: {warnings[:300]}; try again later")
        results = answer.data.result or []
        return [Series(each.metric, [each.value] if each.value else each.values) for each in results]


def _refusal(status: int, body: bytes) -> str:
    said = " ".join(body[:300].decode(errors="replace").split())
    said = f": {said}" if said and not said.startswith("<") else ""
    if status in (401, 403):
        return (
            f"refuses the request (HTTP {status}{said}); check --prometheus.username and"
            " --prometheus.password-file, or --prometheus.token-file"
        )
    if status in (200, 404, 405):
        return f"does not answer as a query API (HTTP {status}); give the URL that /api/v1/query follows"
    return f"failed the query (HTTP {status}{said})"


def _joined(pieces: list[Series]) -> list[Series]:
    whole: dict[frozenset[tuple[str, str]], Series] = {}
    for labels, samples in pieces:
        whole.setdefault(frozenset(labels.items()), Series(labels, [])).samples.extend(samples)
    return list(whole.values())
