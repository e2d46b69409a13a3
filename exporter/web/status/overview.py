"""The whole site: its counts, its problems, and one page of the meters and circuits that were asked for."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from exporter.collector.collector import AnyPoller, Collector
from exporter.collector.listener import Listener
from exporter.collector.meter import Meter
from exporter.web.pace import in_slices
from exporter.web.status.context import Refusal
from exporter.web.status.rows import Row, circuits_of, link, link_to, name_of, row_of
from exporter.web.status.states import State, bus_state, state_of, withholdings
from exporter.web.status.trends import Trends

ROWS_A_PAGE = 100
_PROBLEMS_SHOWN = 5
_LONGEST_SEARCH = 200


class Filter(NamedTuple):
    text: str = ""
    bus: str = ""
    only_problems: bool = False
    page: int = 1

    @classmethod
    def of(cls, query: Mapping[str, str]) -> Self:
        page = query.get("page", "")[:9]
        number = max(1, int(page)) if page.isdecimal() else 1
        return cls(
            query.get("q", "")[:_LONGEST_SEARCH].strip(), query.get("bus", ""), "problems" in query, number
        )

    def link(self, page: int) -> str:
        return link("./", q=self.text, bus=self.bus, problems=int(self.only_problems), page=page)

    def finds(self, meter: Meter, circuit: str) -> bool:
        config, report = meter.config, meter.report
        names = report.bus_name, config.profile.name, report.names.get(circuit, "")
        known = " ".join([*names, *config.labels_of(circuit).values(), report.info.get("serial", "")])
        return all(word in known.casefold() for word in self.text.casefold().split())


class Problem(NamedTuple):
    name: str
    link: str
    state: State


@dataclass
class Section:
    name: str
    link: str
    about: str
    state: State
    rows: list[Row] = field(default_factory=list)


class Overview:
    def __init__(self, wanted: Filter, refusals: Sequence[Refusal] = ()) -> None:
        self.refusals = refusals
        self.wanted, self.page, self.pages = wanted, 1, 1
        # By kind: buses, meters and circuits.
        self.totals: Counter[str] = Counter()
        self.up: Counter[str] = Counter()
        self.problems: list[Problem] = []
        self.problem_count = 0
        self.found: list[tuple[AnyPoller, Meter, str]] = []
        self.sections: dict[AnyPoller, Section] = {}

    async def gather(self, collector: Collector, trends: Trends) -> Self:
        buses = {poller: bus_state(poller) for poller in collector.pollers}
        for poller, state in buses.items():
            self._count("buses", state)
            if state.problem and self._has_room_for_problem():
                name = poller.config.name
                self.problems.append(Problem(f"Bus {name}", link("./", bus=name), state))
        meters = ((poller, meter) for poller in buses for meter in poller.meters)
        async for poller, meter in in_slices(meters):
            withheld = list(withholdings(meter))
            for circuit in "", *circuits_of(meter):
                self._consider(
                    poller,
                    buses[poller],
                    meter,
                    circuit,
                    [state for each, state in withheld if each == circuit],
                )
        self.pages = max(1, -(-len(self.found) // ROWS_A_PAGE))
        self.page = min(self.wanted.page, self.pages)
        start = (self.page - 1) * ROWS_A_PAGE
        async for poller, meter, circuit in in_slices(self.found[start : start + ROWS_A_PAGE]):
            if poller not in self.sections:
                self.sections[poller] = _section(poller, buses[poller])
            self.sections[poller].rows.append(row_of(meter, circuit, trends))
        return self

    def _consider(
        self, poller: AnyPoller, bus: State, meter: Meter, circuit: str, withheld: list[State]
    ) -> None:
        state, wanted = state_of(meter, circuit), self.wanted
        self._count("circuits" if circuit else "meters", state)
        problems = [each for each in (state, *withheld) if each.problem]
        # A bus that is down is one problem, however many meters it has.
        for problem in problems if bus.word != "down" else ():
            if self._has_room_for_problem():
                name = meter.config.name + (f" / {name_of(meter, circuit)}" if circuit else "")
                self.problems.append(Problem(name, link_to(meter, circuit), problem))
        if (
            wanted.bus in ("", poller.config.name)
            and (not wanted.only_problems or problems or (bus.problem and not circuit))
            and (not wanted.text or wanted.finds(meter, circuit))
        ):
            self.found.append((poller, meter, circuit))

    def _count(self, kind: str, state: State) -> None:
        self.totals[kind] += 1
        self.up[kind] += state.word not in ("down", "waiting")

    def _has_room_for_problem(self) -> bool:
        """Counts it either way."""
        self.problem_count += 1
        return self.problem_count <= _PROBLEMS_SHOWN


def _section(poller: AnyPoller, state: State) -> Section:
    name, line = poller.config.name, poller.config.line
    speed = [line.serial_settings] if line.serial else []
    about = " · ".join([line.endpoint, *speed, line.framing.upper(), _counts(poller)])
    return Section(name, link("./", bus=name), about, state)


def _counts(poller: AnyPoller) -> str:
    if isinstance(poller, Listener):
        heard = poller.bus.traffic
        return f"listening: {heard.bytes:,} bytes, {heard.requests:,} requests, {heard.pairs:,} answered"
    return f"{poller.bus.requests:,} requests, {sum(poller.bus.errors.values()):,} failed"
