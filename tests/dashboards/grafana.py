"""What a dashboard's panels show, worked out from their queries' results."""

from collections import Counter
from datetime import UTC, datetime

from benchmarks.grafana import Dashboard, panels


def key_of(series, labels):
    return "/".join(series["metric"][label] for label in labels if label in series["metric"])


class View(Dashboard):
    def panel(self, title):
        """The title may be cut short."""
        found = [panel for panel in panels(self.board) if panel["title"].startswith(title)]
        (panel,) = [each for each in found if each["title"] == title] or found
        return panel

    def results(self, title, query=0):
        panel = self.panel(title)
        return self.run(panel, panel["targets"][query])

    def number(self, title, query=0):
        """What a panel with one number shows, or None."""
        results = self.results(title, query)
        assert len(results) <= 1, results
        return float(results[0]["value"][1]) if results else None

    def latest(self, title, *labels, query=0):
        """The last value of each series, by these labels joined with slashes."""
        results = self.results(title, query)
        found = {
            key_of(each, labels): float((each.get("value") or each["values"][-1])[1]) for each in results
        }
        assert len(found) == len(results), results
        return found

    def points(self, title, query=0):
        """The one series of a graph, by time."""
        (series,) = self.results(title, query)
        return {time: float(value) for time, value in series["values"]}

    def bars(self, title, zone=UTC):
        """Each bar's height on each local date, as the panel's transformations add them up."""
        found = {}
        for series in self.results(title):
            days = found.setdefault(series["metric"]["bar"], Counter())
            for time, value in series["values"]:
                days[datetime.fromtimestamp(time, zone).date().isoformat()] += float(value)
        return found

    def table(self, title, *labels):
        """Each row's cells by their headings, with the rows named by these labels."""
        panel, rows = self.panel(title), {}
        headings = panel["transformations"][-1]["options"]["renameByName"]
        for target in panel["targets"]:
            for series in self.run(panel, target):
                cells = series["metric"] | {f"Value #{target['refId']}": float(series["value"][1])}
                row = rows.setdefault(key_of(series, labels), {})
                row.update({headings[name]: cell for name, cell in cells.items() if name in headings})
        for step in (each["options"] for each in panel["transformations"] if each["id"] == "calculateField"):
            column, operator, factor = (step["binary"][key] for key in ("left", "operator", "right"))
            assert operator == "*"
            for row in (row for row in rows.values() if headings[column] in row):
                row[step["alias"]] = row[headings[column]] * float(self._filled(factor, 0, 0))
        return rows

    def colour(self, title):
        """Of a tile. Without data it has the first of its colours."""
        steps, value = self.panel(title)["fieldConfig"]["defaults"]["thresholds"]["steps"], self.number(title)
        reached = [step for step in steps[1:] if value is not None and value >= step["value"]]
        return [steps[0], *reached][-1]["color"]

    def everything(self):
        """Each query's panel and results."""
        for panel in panels(self.board):
            for target in panel["targets"]:
                yield panel, target, self.run(panel, target)
