"""HTTP to one server: its address, credentials and certificates, and a deadline for each answer."""

import base64
import gzip
import http.client
import ssl
import time
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlencode, urlsplit
from urllib.request import HTTPHandler, HTTPSHandler, OpenerDirector, ProxyHandler, Request

from exporter import __version__
from exporter.documents.mistakes import printable

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class PrometheusError(Exception):
    """A question got no whole answer. The message names the server, and is safe to print."""


@dataclass(frozen=True)
class Login:
    """A user and password, or a bearer token, or neither."""

    username: str = ""
    password: str = field(default="", repr=False)
    token: str = field(default="", repr=False)

    def headers(self) -> dict[str, str]:
        if self.token:
            return {"Authorization": f"Bearer {self.token}"}
        if self.username:
            pair = f"{self.username}:{self.password}".encode(errors="surrogateescape")
            return {"Authorization": f"Basic {base64.b64encode(pair).decode()}"}
        return {}


class Connection:
    """Raises ValueError for a bad `url`, and OSError for a bad `ca_file`."""

    def __init__(
        self,
        url: str,
        login: Login | None = None,
        ca_file: Path | None = None,
        timeout: float = 120,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        self.url, host, in_url = _parse_url(url)
        self.timeout = timeout
        self._headers = {
            "User-Agent": f"meter-exporter/{__version__}",
            "Accept-Encoding": "gzip",
            **in_url.headers(),
            **(login or Login()).headers(),
            **(headers or {}),
        }
        # No handler follows a redirect, which would carry the credentials to another server.
        self._opener = OpenerDirector()
        self._opener.add_handler(ProxyHandler({} if host in _LOOPBACK else None))
        self._opener.add_handler(HTTPHandler())
        if ca_file or self.url.startswith("https:"):
            self._opener.add_handler(HTTPSHandler(context=ssl.create_default_context(cafile=ca_file)))

    def error(self, what: str) -> PrometheusError:
        return PrometheusError(printable(f"Prometheus at {self.url} {what}"))

    def post(self, path: str, form: Mapping[str, str]) -> tuple[int, bytes]:
        """The status and body of the answer."""
        request = Request(f"{self.url}{path}", urlencode(form).encode(), self._headers)
        deadline, parts = time.monotonic() + self.timeout, []
        try:
            with self._opener.open(request, timeout=self.timeout) as response:
                while part := response.read1(1 << 20):
                    parts.append(part)
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if response.length:
                    raise http.client.IncompleteRead(b"")
            body = b"".join(parts)
            if response.headers.get("Content-Encoding") == "gzip":
                body = gzip.decompress(body)
        except (OSError, http.client.HTTPException, EOFError, zlib.error) as error:
            raise self.error(self._explain(error)) from None
        if 300 <= response.status < 400:
            target = response.headers.get("Location", "elsewhere").partition("?")[0].removesuffix(path)
            raise self.error(f"redirects to {target}; give the URL of the API itself, with its credentials")
        return response.status, body

    def _explain(self, error: Exception) -> str:
        cause = error.args[0] if error.args and isinstance(error.args[0], Exception) else error
        match cause:
            case TimeoutError():
                return f"gave no whole answer within {self.timeout:g} s; raise --prometheus.timeout"
            case ssl.SSLCertVerificationError():
                return (
                    f"has a certificate that is not trusted ({cause.verify_message});"
                    " check the host name, and name its authority with --prometheus.ca-file"
                )
            case ssl.SSLError():
                return f"did not agree on TLS ({cause.reason}); check whether it speaks http or https"
            case ConnectionResetError() | http.client.IncompleteRead() | EOFError() | zlib.error():
                return "broke off its answer; try again, see its log, and check whether it wants https"
            case OSError():
                return f"cannot be reached: {cause.strerror or cause}; check the URL, and that it runs"
        return "does not answer in HTTP; check the URL's port"


def _parse_url(text: str) -> tuple[str, str, Login]:
    """The URL without its credentials, its host, and the credentials."""
    text = text.strip()
    try:
        parts = urlsplit(text if "://" in text else f"http://{text}")
        host = parts.hostname if parts.port != 0 else None
        (host or "").encode("idna")
    except ValueError:
        host = None
    is_plain = text.isascii() and text.isprintable() and " " not in text
    # The text is not repeated, since it may hold a password.
    if not host or not is_plain or parts.scheme not in ("http", "https") or parts.query or parts.fragment:
        raise ValueError("this is no URL of a server; write one like http://localhost:9090")
    path = parts.path.rstrip("/").removesuffix("/api/v1")
    login = Login(unquote(parts.username or ""), unquote(parts.password or ""))
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{path}", host, login
