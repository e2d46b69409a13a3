import math

import pytest

from exporter.prometheus.client import Prometheus, PrometheusError, selector
from exporter.prometheus.connection import Connection
from tests.support.prometheus import serving, store

START = 1_700_000_000
ODD = 'Küche "1" \\ \n'


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    minutes = [(START + 60 * minute, minute + 0.5) for minute in range(600)]
    store(folder, [("total", {"meter": ODD}, minutes), ("total", {"meter": "b", "circuit": "1"}, minutes)])
    with serving(folder, None, "--query.max-samples=50000") as server:
        yield Prometheus(Connection(server.url))


def test_an_instant_query_finds_a_series_by_any_text(client):
    found = client.query(selector("total", {"meter": ODD, "circuit": ""}), START + 90)
    assert found == [({"__name__": "total", "meter": ODD}, [(START + 90, 1.5)])]


def test_values_that_are_no_numbers(client):
    assert client.query("vector(1) / 0", START)[0].samples == [(START, math.inf)]
    assert math.isnan(client.query("vector(0) / 0", START)[0].samples[0][1])


def test_a_range_may_have_more_steps_than_one_query_allows(client):
    [series] = client.query_range("vector(time())", START, START + 25_000, 1)
    assert series.samples == [(moment, moment) for moment in range(START, START + 25_001)]


@pytest.mark.parametrize("piece", [600, 90.5, 86400])
def test_raw_samples_come_once_each_without_the_start(client, piece):
    [series] = client.samples('total{meter="b"}', START, START + 3600, piece)
    assert series.samples == [(START + 60 * minute, minute + 0.5) for minute in range(1, 61)]


def test_a_refused_query_says_why(client):
    with pytest.raises(PrometheusError, match=r"at http://127.* failed the query .*too many samples"):
        client.query("total[9h:100ms]", START + 36000)
