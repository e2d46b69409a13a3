"""The flags that say how to reach Prometheus. A secret is never a flag, which any user can see."""

import functools
import os
import re
import ssl
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from exporter.cli.common import PERIOD, BadUsage, Command
from exporter.documents.mistakes import printable
from exporter.documents.text import read_text
from exporter.prometheus.client import Prometheus, PrometheusError
from exporter.prometheus.connection import Connection, Login

PASSWORD_VARIABLE = "METER_EXPORTER_PROMETHEUS_PASSWORD"
TOKEN_VARIABLE = "METER_EXPORTER_PROMETHEUS_TOKEN"

_HEADER = re.compile(r"([A-Za-z0-9_-]+) *[:=] *([ -~]*)")
_FILE = click.Path(path_type=Path, readable=False)
_FLAGS: dict[str, dict[str, Any]] = {
    "username": {"metavar": "NAME", "help": "For basic auth."},
    "password_file": {"type": _FILE, "help": f"Or set {PASSWORD_VARIABLE}."},
    "token_file": {"type": _FILE, "help": f"A bearer token; or set {TOKEN_VARIABLE}."},
    "ca_file": {"type": _FILE, "help": "The authority behind its certificate."},
    "header": {"metavar": "NAME:VALUE", "multiple": True, "help": "Such as X-Scope-OrgID:site; may repeat."},
    "timeout": {"type": PERIOD, "default": "2m", "show_default": True, "help": "For each answer."},
}


def prometheus_flags(
    required: bool = True, help: str = "As http://localhost:9090."
) -> Callable[[Command], Command]:
    """Gives the command `prometheus`: a client, or None without a URL. A PrometheusError is exit 1."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_client(prometheus_url: str | None, **flags: Any) -> None:
            given = {key: flags.pop(f"prometheus_{key}") for key in _FLAGS}
            if prometheus_url is None and any(value for key, value in given.items() if key != "timeout"):
                raise BadUsage("the other --prometheus flags need --prometheus.url; add it")
            client = None if prometheus_url is None else _client(prometheus_url, **given)
            try:
                command(prometheus=client, **flags)
            except PrometheusError as error:
                raise click.ClickException(str(error)) from None

        flagged: Command = with_client
        url = {"metavar": "URL", "required": required, "help": help}
        for key, settings in reversed({"url": url, **_FLAGS}.items()):
            flag = click.option(f"--prometheus.{key.replace('_', '-')}", f"prometheus_{key}", **settings)
            flagged = flag(flagged)
        return flagged

    return decorate


def _client(
    url: str,
    username: str | None,
    password_file: Path | None,
    token_file: Path | None,
    ca_file: Path | None,
    header: tuple[str, ...],
    timeout: float,
) -> Prometheus:
    login = _login(username, password_file, token_file)
    try:
        return Prometheus(Connection(url, login, ca_file, timeout, dict(map(_parse_header, header))))
    except OSError as error:
        why = "it holds no certificate in PEM form" if isinstance(error, ssl.SSLError) else error.strerror
        raise BadUsage(printable(f"--prometheus.ca-file: cannot use {ca_file}: {why}")) from None
    except ValueError as error:
        raise BadUsage(f"--prometheus.url: {error}") from None


def _login(username: str | None, password_file: Path | None, token_file: Path | None) -> Login:
    if username and token_file:
        raise BadUsage("give --prometheus.username or --prometheus.token-file, not both")
    if username:
        return Login(username, _secret(password_file, PASSWORD_VARIABLE))
    token = _secret(token_file, TOKEN_VARIABLE).strip()
    if password_file or (os.environ.get(PASSWORD_VARIABLE) and not token):
        raise BadUsage("a password for Prometheus needs --prometheus.username; add it")
    if not re.fullmatch(r"[!-~]*", token):
        where = printable(str(token_file or TOKEN_VARIABLE))
        raise BadUsage(f"{where} holds no bearer token; write the token alone, on one line")
    return Login(token=token)


def _secret(file: Path | None, variable: str) -> str:
    secret = (read_text(file) if file else os.environ.get(variable, "")).strip("\n")
    if file and not secret:
        raise BadUsage(printable(f"{file} is empty; write the secret for Prometheus into it"))
    return secret


def _parse_header(text: str) -> tuple[str, str]:
    if not (match := _HEADER.fullmatch(text)):
        raise BadUsage("--prometheus.header: this is no header; write one like X-Scope-OrgID:site")
    return match[1], match[2]
