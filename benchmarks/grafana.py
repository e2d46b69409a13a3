"""Sends a committed dashboard's queries to Prometheus the way Grafana does."""

import json
import math
import re
import time
import urllib.request
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.parse import quote, urlencode

Json = dict[str, Any]

FOLDER = Path(__file__).parents[1] / "dashboards"
BOARDS: dict[str, Json] = {path.stem: json.loads(path.read_text()) for path in sorted(FOLDER.glob("*.json"))}
MINUTE, HOUR, DAY = 60, 3600, 86400

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
# Grafana rounds a step to the nearest of these.
_STEPS = [1, 2, 5, 10, 15, 20, 30, *(n * MINUTE for n in (1, 2, 5, 10, 15, 20, 30))]
_STEPS += [n * HOUR for n in (1, 2, 3, 6, 12, 24)]
_VARIABLE = re.compile(r"\$(?:([a-z_]\w*)|\{([a-z_]\w*)(?::([\w:]+))?\})")


class Cost(NamedTuple):
    title: str
    seconds: float
    # The most that Prometheus held at once, which is what it limits.
    samples: int


class QueryFailed(Exception):
    pass


def panels(board: str) -> list[Json]:
    return [panel for panel in BOARDS[board]["panels"] if panel["type"] != "row"]


def variables(board: str) -> dict[str, Json]:
    return {variable["name"]: variable for variable in BOARDS[board]["templating"]["list"]}


def _seconds(duration: str) -> int:
    return int(duration[:-1]) * {"s": 1, "m": MINUTE, "h": HOUR}[duration[-1]]


@dataclass
class Dashboard:
    """With a time range in Unix seconds, and what the user has chosen, typed or filtered by."""

    url: str
    board: str
    start: float
    end: float
    chosen: dict[str, str] = field(default_factory=dict)
    filters: dict[str, str] = field(default_factory=dict)
    shortest_step: int = 15
    # Given for a range such as This month, and not for one from the calendar.
    now: float | None = None
    costs: list[Cost] = field(default_factory=list)
    _options: dict[str, list[str]] = field(default_factory=dict, init=False)

    def run(self, panel: Json, target: Json) -> list[Json]:
        start, end = self.start, self.end
        if "timeFrom" in panel and self.now:
            start, end = self.now - _seconds(panel["timeFrom"]), self.now
        step = min(_STEPS, key=lambda each: abs(each - (end - start) / panel["maxDataPoints"]))
        step = max(step, _seconds(self._filled(panel.get("interval", f"{self.shortest_step}s"), 0, 0)))
        expression = self._filled(target["expr"], end - start, step)
        for label, value in self.filters.items():
            expression = re.sub(r"\b((?:meter_\w+|up)\{)", rf'\1{label}="{value}", ', expression)
        if target["instant"]:
            return self._query(panel["title"], "query", expression, time=end)
        first, last = (moment - moment % step for moment in (start, end))
        return self._query(panel["title"], "query_range", expression, start=first, end=last, step=step)

    def options(self, name: str) -> list[str]:
        """A variable's query gets no label filter."""
        if name not in self._options:
            variable = variables(self.board)[name]
            query = self._filled(variable["query"], self.end - self.start, self.shortest_step)
            if found := re.fullmatch(r"label_values\((.+), (\w+)\)", query):
                form = urlencode({"start": self.start, "end": self.end, "match[]": found[1]})
                self._options[name] = self._ask(name, f"label/{found[2]}/values?{form}")
            else:
                results = self._query(
                    name, "query", query.removeprefix("query_result"), time=math.ceil(self.end)
                )
                matches = (re.search(variable["regex"][1:-1], _as_text(each)) for each in results)
                self._options[name] = list(dict.fromkeys(match[1] for match in matches if match))
        return self._options[name]

    def _filled(self, text: str, length: float, step: int) -> str:
        built_in = {
            "__from": str(round(self.start)),
            "__range": f"{round(length)}s",
            "__range_s": str(round(length)),
            "__interval": f"{step}s",
            "__rate_interval": f"{max(step + self.shortest_step, 4 * self.shortest_step)}s",
            "labels": quote(",".join(f'{label}="{value}"' for label, value in self.filters.items())),
        }

        def value(match: re.Match[str]) -> str:
            name = match[1] or match[2]
            return built_in[name] if name in built_in else self._value(name, is_escaped=match[3] != "pipe")

        return _VARIABLE.sub(value, text)

    def _value(self, name: str, is_escaped: bool) -> str:
        variable = variables(self.board)[name]
        if name in self.chosen:
            return self.chosen[name]
        if variable["type"] == "textbox":
            return str(variable["query"])
        if not variable["includeAll"]:
            return next(iter(self.options(name)), "")
        if "allValue" in variable:
            return str(variable["allValue"])
        joined = "|".join(self.options(name))
        return re.sub(r"[$^*{}\[\]+?.()]", r"\\\\\g<0>", joined) if is_escaped else joined

    def _query(self, title: str, path: str, expression: str, **times: float) -> list[Json]:
        began = time.monotonic()
        data = self._ask(title, path, urlencode({"query": expression, "stats": "all", **times}).encode())
        self.costs.append(Cost(title, time.monotonic() - began, data["stats"]["samples"]["peakSamples"]))
        return list(data["result"])

    def _ask(self, title: str, path: str, form: bytes | None = None) -> Any:
        try:
            with _DIRECT.open(f"{self.url}/api/v1/{path}", form, timeout=180) as response:
                return json.load(response)["data"]
        except HTTPError as error:
            raise QueryFailed(f"{title}: {error.read().decode()}") from None


def _as_text(series: Json) -> str:
    labels = ",".join(f'{label}="{value}"' for label, value in series["metric"].items())
    return f"{{{labels}}} {series['value'][1]} {series['value'][0] * 1000}"
