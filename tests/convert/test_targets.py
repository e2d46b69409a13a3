"""A Prometheus config's static targets become the site file's meters."""

import asyncio
import json

import pytest

from exporter.config.loader import load_site
from exporter.convert.relabeling import relabeled
from exporter.documents.document import Document
from exporter.simulator.wire import Wire
from tests.convert.configs import metric, module
from tests.support.exporter import Page, run
from tests.support.images import Image
from tests.support.programs import free_port, wait_for
from tests.support.prometheus import serving

USUAL = [
    {"source_labels": ["__address__"], "target_label": "__param_target"},
    {"source_labels": ["__param_target"], "target_label": "instance"},
    {"target_label": "__address__", "replacement": "127.0.0.1:9602"},
]
MODULES = [module(), module(metric("y", 300001), name="n", workarounds={"scrapeErrorRetryCount": 4})]


def job(*targets, module="m", unit="1", labels=None, **keys):
    return {
        "job_name": f"{module}{unit}",
        "metrics_path": "/modbus",
        "params": {"module": [module], "sub_target": [unit]},
        "static_configs": [{"targets": targets, "labels": labels}],
        "relabel_configs": USUAL,
        **keys,
    }


def converted(converter, *jobs, **keys):
    result = converter.run(MODULES, converter.file("prometheus.yml", {"scrape_configs": jobs, **keys}))
    assert result.exit_code == 0, result.stderr
    return converter.config.with_name("site.yaml"), result


def meters(converter, *jobs, **keys):
    path, result = converted(converter, *jobs, **keys)
    path.write_text(result.stdout)
    return {
        meter.name: (bus.line, meter) for bus in load_site(path).buses for meter in bus.meters
    }, result.stderr


def test_targets_that_share_an_address_share_a_bus(converter):
    found, _ = meters(
        converter,
        job("gw:502", "[::1]:1502", labels={"site": "leeds", "phase": "a", "module": "m"}),
        job("GW", module="n", unit="2", scrape_interval="5s"),
        job("gw:502", unit="3"),
        {"job_name": "node", "static_configs": [{"targets": ["node:9100"]}]},
        **{"global": {"scrape_interval": "1m"}},
    )
    assert {
        name: (line.endpoint, line.retries, m.unit, m.profile.name, m.interval)
        for name, (line, m) in found.items()
    } == {
        "gw:502-1": ("gw:502", 4, 1, "m", 60),
        "GW": ("gw:502", 4, 2, "n", 5),
        "gw:502-3": ("gw:502", 4, 3, "m", 60),
        "[::1]:1502": ("[::1]:1502", 1, 1, "m", 60),
    }
    assert found["gw:502-1"][1].labels == {"site": "leeds", "exported_phase": "a"}


async def test_two_modules_on_one_unit_are_both_served(converter):
    async with Wire({1: Image({0: [7, 8]})}).on_tcp() as address:
        path, result = converted(converter, job(address), job(address, module="n"))
        path.write_text(result.stdout)
        page = Page((await asyncio.to_thread(run, "read", path, "--format=prometheus")).stdout)
    assert page.value("x", module="m", meter=f"{address}-m") == 7
    assert page.value("y", module="n", meter=f"{address}-n") == 8


@pytest.mark.parametrize(
    ("other", "note"),
    [
        (job("a:502", module="gone"), "the module 'gone' was not converted"),
        (job("a:502", unit="300"), "'300' is no Modbus address"),
        (job("a b"), "is not a host and port"),
        (job("a:502", relabel_configs=[]), "no parameter `target`"),
        (job("gw:502"), "is the same"),
        (job(file_sd_configs=[{"files": ["*.json"]}]), "add those of file_sd_configs"),
        (job(metric_relabel_configs=[{}]), "copy it to the exporter's job"),
        (job("a", relabel_configs=[{"action": "hashmod"}]), "'hashmod', on line"),
        (job("a", relabel_configs=[{"regex": "("}]), "is not understood"),
        (job(static_configs="a"), "takes a list"),
        (job(), "no static target has this module"),
    ],
)
def test_what_is_left_out_is_named(converter, other, note):
    found, report = meters(converter, job("gw:502"), other)
    assert (list(found), note in report) == (["gw:502"], True)


def test_the_endpoints_in_a_chart_s_values(converter):
    endpoint = {"params": {"target": ["gw:502"], "module": ["m"], "sub_target": ["9"]}}
    values = {"modules": [module()], "serviceMonitor": {"endpointsConfig": [endpoint]}}
    assert '{name: "gw:502", profile: m, unit: 9}' in converter.run(json.dumps(values)).stdout


def test_relabeling_agrees_with_prometheus(tmp_path):
    rules = [
        {"source_labels": ["__address__"], "regex": "skip.*", "action": "drop"},
        {
            "source_labels": ["__address__"],
            "regex": r"(.+)/(?P<unit>\d+)",
            "target_label": "unit",
            "replacement": "${unit}",
        },
        {
            "source_labels": ["__address__", "room"],
            "separator": "|",
            "regex": r"(.+)/.*\|(.*)",
            "target_label": "in_$2",
            "replacement": "$1x ${1}x $$",
        },
        {"source_labels": ["room"], "target_label": "loud", "action": "uppercase"},
        {"regex": "r(.*)m", "action": "labelmap"},
        {"regex": "room", "action": "labeldrop"},
        {"source_labels": ["none"], "target_label": "loud", "regex": "x"},
        {"source_labels": ["unit"], "regex": "7|8", "action": "keep"},
        {"source_labels": ["__address__"], "target_label": "instance"},
        {"target_label": "__address__", "replacement": f"127.0.0.1:{free_port()}"},
    ]
    addresses = ["gw:502/7", "gw:502/78", "skip/8", "other/8"]
    static = [{"targets": addresses, "labels": {"room": "plant"}}]
    with serving(
        tmp_path, {"scrape_configs": [{"job_name": "j", "static_configs": static, "relabel_configs": rules}]}
    ) as server:
        theirs = [each["labels"] for each in wait_for(lambda: server.api("targets")["activeTargets"])]
    nodes = Document(json.dumps(rules), "rules").root.items
    ours = filter(
        None, (relabeled({"__address__": each, "job": "j", "room": "plant"}, nodes) for each in addresses)
    )
    ours = [{name: value for name, value in each.items() if name != "__address__"} for each in ours]
    assert (len(ours), ours) == (2, sorted(theirs, key=lambda labels: labels["instance"]))
