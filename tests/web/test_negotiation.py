import pytest

from exporter.web.negotiation import OPENMETRICS, TEXT, choose_content_type, takes_gzip

OPEN = "application/openmetrics-text"


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        (
            f"{OPEN};version=1.0.0;escaping=allow-utf-8;q=0.6,text/plain;version=0.0.4;q=0.3,*/*;q=0.2",
            OPENMETRICS,
        ),
        (f"{OPEN};version=1.0.0;q=0.3, text/plain;version=0.0.4;q=0.9", TEXT),
        (f"text/plain;q=0.3, {OPEN.upper()} ; Q=0.4", OPENMETRICS),
        (f"{OPEN};version=2.0.0,{OPEN};version=1.0.0;q=0.5,text/plain;q=0.4", OPENMETRICS),
        (f"{OPEN};version=2.0.0,*/*;q=0.1", TEXT),
        (f'{OPEN};version="1.0.0"', OPENMETRICS),
        (f"{OPEN};q=0", TEXT),
        (f"{OPEN};q=nan", TEXT),
        (f"{OPEN};q=high", TEXT),
        (f"{OPEN},text/plain", OPENMETRICS),
        (f"text/plain,{OPEN}", TEXT),
        ("text/plain;q=0,*/*", OPENMETRICS),
        ("*/*", TEXT),
        ("", TEXT),
    ],
)
def test_the_format_follows_the_q_values(accept, chosen):
    assert choose_content_type(accept) == chosen


@pytest.mark.parametrize("header", ["gzip", "br, GZIP;q=0.1", "*"])
def test_gzip_is_taken(header):
    assert takes_gzip(header)


@pytest.mark.parametrize("header", ["", "br", "gzip;q=0", "*, gzip;q=0.0", "identity, gzip;q=0.5"])
def test_gzip_is_not_taken(header):
    assert not takes_gzip(header)
