import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import click
import pytest
from click.testing import CliRunner

from exporter.cli.prometheus_flags import PASSWORD_VARIABLE, TOKEN_VARIABLE, prometheus_flags
from tests.support.programs import free_port
from tests.support.prometheus import serving
from tests.web.clients import hashed, write_config, write_identity

GOOD = b'{"status":"success","data":{"resultType":"vector","result":[{"metric":{},"value":[0,"7"]}]}}'


@click.command()
@prometheus_flags(required=False)
def seven(prometheus):
    click.echo(prometheus and prometheus.query("vector(7)", 0)[0].samples[0][1])


def ask(url, *flags, **environment):
    result = CliRunner().invoke(seven, ["--prometheus.url", url, *map(str, flags)], env=environment)
    return result.exit_code, result.output


@contextmanager
def answering(*parts, heard=None):
    """A server that sends these bytes, and pauses at a number."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            if heard is not None:
                heard.update(self.headers, path=self.path)
            for part in parts:
                self.wfile.write(part) if isinstance(part, bytes) else time.sleep(part)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_basic_auth_and_a_private_authority(tmp_path):
    write_identity(tmp_path).cert_pem.write_to_path(tmp_path / "ca.pem")
    tls = {"cert_file": "tls.crt", "key_file": "tls.key"}
    web = write_config(tmp_path, tls_server_config=tls, basic_auth_users={"ann": hashed("sécret")})
    (tmp_path / "password").write_text("sécret\r\n", encoding="utf-8")
    trust, user = ("--prometheus.ca-file", tmp_path / "ca.pem"), ("--prometheus.username", "ann")

    def lets_in(server):
        login = (*user, "--prometheus.password-file", tmp_path / "password")
        return ask(f"https://{server.address}", *trust, *login) == (0, "7.0\n")

    with serving(tmp_path, None, f"--web.config.file={web}", ready=lets_in) as server:
        url = f"https://{server.address}"
        assert ask(url, *trust, *user, **{PASSWORD_VARIABLE: "sécret"}) == (0, "7.0\n")
        assert ask(f"https://ann:s%C3%A9cret@{server.address}/", *trust) == (0, "7.0\n")
        status, said = ask(f"https://ann:guess@{server.address}", *trust)
        assert status == 1 and "HTTP 401" in said and "guess" not in said
        assert "--prometheus.ca-file" in ask(url)[1]
        # The server's complaint races with its hanging up.
        assert "https" in ask(server.url)[1].lower()


def test_a_token_a_header_and_a_path(tmp_path):
    heard = {}
    (tmp_path / "token").write_text("from-file\n")
    with answering(b"HTTP/1.0 200 OK\r\n\r\n", GOOD, heard=heard) as url:
        flags = "--prometheus.header", "X-Scope-OrgID: site"
        assert ask(f"{url}/prometheus/", *flags, **{TOKEN_VARIABLE: "abc"}) == (0, "7.0\n")
        assert (heard["Authorization"], heard["X-Scope-Orgid"]) == ("Bearer abc", "site")
        assert heard["path"] == "/prometheus/api/v1/query"
        ask(url, "--prometheus.token-file", tmp_path / "token", **{TOKEN_VARIABLE: "abc"})
        assert heard["Authorization"] == "Bearer from-file"


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([1], "within 0.5 s"),
        ([b"HTTP/1.0 200 OK\r\n\r\n", *[b" ", 0.1] * 10, GOOD], "within 0.5 s"),
        ([b"HTTP/1.0 200 OK\r\nContent-Length: 999\r\n\r\n", GOOD], "broke off"),
        ([], "broke off"),
        ([b"SSH-2.0\r\n"], "does not answer in HTTP"),
        ([b"HTTP/1.0 200 OK\r\n\r\n<html>"], "does not answer as a query API"),
        ([b"HTTP/1.0 503 No\r\n\r\nstarting\x1b[2J"], r"HTTP 503: starting\x1b[2J"),
        ([b"HTTP/1.0 302 Found\r\nLocation: /login?x\r\n\r\n"], "redirects to /login;"),
        ([b"HTTP/1.0 200 OK\r\n\r\n", GOOD[:-1], b',"warnings":["store down"]}'], "incomplete: store down"),
        ([b"HTTP/1.0 200 OK\r\n\r\n", GOOD[:-1], b',"isPartial":true}'], "incomplete"),
    ],
)
def test_anything_but_a_whole_answer_is_one_clear_error(parts, words):
    with answering(*parts) as url:
        status, said = ask(url, "--prometheus.timeout", "500ms")
    assert status == 1 and said.startswith(f"Error: Prometheus at {url} ") and said.count("\n") == 1
    assert words in said


def test_a_server_that_is_down():
    status, said = ask(f"127.0.0.1:{free_port()}")
    assert status == 1 and "cannot be reached: Connection refused" in said


@pytest.mark.parametrize(
    ("url", "flags", "words"),
    [
        ("ftp://127.0.0.1", [], "no URL"),
        ("http://127.0.0.1:port", [], "no URL"),
        ("", [], "no URL"),
        ("127.0.0.1", ["--prometheus.ca-file", "missing.pem"], "cannot use missing.pem"),
        ("127.0.0.1", ["--prometheus.ca-file", __file__], "no certificate"),
        ("127.0.0.1", ["--prometheus.token-file", __file__], "no bearer token"),
        ("127.0.0.1", ["--prometheus.password-file", __file__], "needs --prometheus.username"),
        ("127.0.0.1", ["--prometheus.header", "no header"], "no header"),
    ],
)
def test_bad_flags(url, flags, words):
    status, said = ask(url, *flags)
    assert status == 2 and words in said


def test_without_a_url_there_is_no_client():
    assert CliRunner().invoke(seven, []).output == "\n"
    assert CliRunner().invoke(seven, ["--prometheus.username", "ann"]).exit_code == 2
