import re
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Any

import click

from exporter.cli.common import Parsed, config_file, log_flags, run
from exporter.cli.service import Service, WebFlags, web_flags
from exporter.config.loader import load_site
from exporter.config.site import Site
from exporter.web.status.context import Shard


def _parse_shard(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,4})/([0-9]{1,4})", text.strip())
    if not found or int(found[1]) >= int(found[2]):
        raise ValueError(f"{text!r} is no shard; write I/N with I from 0 to N-1, as in 0/3")
    return int(found[1]), int(found[2])


@click.command()
@config_file()
@web_flags(":10502")
@click.option("--shard", type=Parsed("I/N", _parse_shard), default="0/1", help="Poll shard I of N, from 0.")
@click.option(
    "--notifications.listen-address",
    "notifications_address",
    metavar="HOST:PORT",
    help="Take the meters' TCP notifications here. Off by default.",
)
@log_flags()
def serve(config_file: Path, shard: tuple[int, int], notifications_address: str | None, **web: Any) -> None:
    """Poll the site and serve /metrics."""

    def load() -> Site:
        return Shard.of(load_site(config_file), *shard)

    async def work() -> None:
        service = Service(load)
        async with AsyncExitStack() as stack:
            if notifications_address:
                from exporter.cli.notifications import taking_notifications

                notifications = taking_notifications(notifications_address, service.collector)
                await stack.enter_async_context(notifications)
            await service.run(site, flags, *listeners)

    site, flags = load(), WebFlags(**web)
    with flags.listeners() as listeners:
        run(work())
