"""A real Prometheus on loopback."""

import json
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import urlencode

from tests.support.exporter import DIRECT
from tests.support.programs import free_port, need, started, wait_for

ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})


@dataclass
class Prometheus:
    address: str

    @property
    def url(self):
        return f"http://{self.address}"

    def api(self, path, **parameters):
        url = f"http://{self.address}/api/v1/{path}?{urlencode(parameters)}"
        with DIRECT.open(url, timeout=30) as response:
            return json.load(response)["data"]

    def query(self, expression, **parameters):
        return self.api("query", query=expression, **parameters)["result"]

    def value(self, expression, **parameters):
        """The value of a query with one result, or None."""
        result = self.query(expression, **parameters)
        assert len(result) <= 1, result
        return float(result[0]["value"][1]) if result else None


@contextmanager
def serving(folder, config=None, *flags, ready=lambda server: server.query("vector(1)")):
    """Prometheus on a config, and with its blocks in `folder/data`."""
    (folder / "prometheus.yml").write_text(json.dumps(config or {}))
    server = Prometheus(f"127.0.0.1:{free_port()}")
    command = [
        need("prometheus"),
        f"--config.file={folder / 'prometheus.yml'}",
        f"--storage.tsdb.path={folder / 'data'}",
        "--storage.tsdb.retention.time=5y",
        f"--web.listen-address={server.address}",
        *flags,
    ]
    log_file = folder / "prometheus.log"
    with log_file.open("w") as log, started(command, stdout=log, stderr=log):
        wait_for(lambda: ready(server), explain=log_file.read_text)
        yield server


def scraping(folder, *targets, interval="500ms"):
    """Prometheus with the job `meters`, and with its blocks in `folder/data`."""
    job = {"job_name": "meters", "scrape_interval": interval, "static_configs": [{"targets": targets}]}
    return serving(folder, {"scrape_configs": [job]})


def store(folder, series):
    """Write blocks into `folder/data`. A series is a metric's name, its labels and (time, value) pairs."""
    with (folder / "stored.txt").open("w", encoding="utf-8") as out:
        for name, labels, samples in series:
            pairs = ",".join(f'{key}="{text.translate(ESCAPES)}"' for key, text in labels.items())
            out.writelines(f"{name}{{{pairs}}} {value} {moment}\n" for moment, value in samples)
        out.write("# EOF\n")
    create = [need("promtool"), "tsdb", "create-blocks-from", "openmetrics", "--max-block-duration=2000h"]
    subprocess.run([*create, folder / "stored.txt", folder / "data"], check=True, capture_output=True)
