from time import monotonic

import pytest
import yaml

from exporter.bus.line import Line
from exporter.profiles.catalogue import Catalogue
from exporter.simulator.building import showroom
from exporter.simulator.master import reads_of
from exporter.simulator.site import simulated
from tests.bus.test_listening import hearing
from tests.support.polling import until


@pytest.mark.parametrize("way", ["serial", "tcp", "udp"])
async def test_every_read_of_the_simulated_master_is_heard(way):
    lines = showroom([Catalogue()["nd-multicube"]])
    spans = {span for _, span in reads_of(lines["simulated"][0])}
    async with simulated(lines, way == "serial", on_udp=way == "udp", has_master=True) as text:
        (keys,) = yaml.safe_load(text)["buses"]
        assert (keys["listen"], keys["framing"]) == (True, "rtu")
        port = Line.port if way == "serial" else int(keys[way].rpartition(":")[2])
        async with hearing(serial=keys.get("serial"), port=port, udp=way == "udp") as bus:
            await until(lambda: {reply.span for reply in bus.heard.replies(1, monotonic())} == spans)
            assert [each.replies for each in await until(lambda: bus.heard.asked(2))] == [0]
    assert len(spans) > 1
