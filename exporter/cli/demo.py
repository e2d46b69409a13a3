from pathlib import Path
from typing import Any

import click

from exporter.cli.common import PERIOD, log_flags, run
from exporter.cli.service import Service, WebFlags, web_flags
from exporter.config.loader import site_of
from exporter.documents.document import Document
from exporter.simulator.building import building
from exporter.simulator.site import simulated
from exporter.web.listener import url_of


@click.command()
@web_flags("127.0.0.1:10502")
@click.option("--interval", type=PERIOD, default="2s", show_default=True, help="Between polls.")
@log_flags()
def demo(interval: float, **web: Any) -> None:
    """Serve a simulated site, with no config."""

    async def work() -> None:
        async with simulated(building(), interval=interval, slow_interval=5 * interval) as text:
            site = site_of(Document(text, "the demo"), Path())
            url = url_of(listeners[0], flags.web_config)
            click.echo(f"Status page: {url}/\nMetrics:     {url}/metrics\nCtrl-C ends the demo.")
            await Service(lambda: site).run(site, flags, *listeners)

    flags = WebFlags(**web)
    with flags.listeners() as listeners:
        run(work())
