"""Where the process starts."""

import io
import os
import signal
import sys


def main() -> None:
    _finish_short_writes()
    if sys.argv[1:2] in (["serve"], ["demo"]):
        _hold_back_hangups()
        _import_server()
    from exporter import cli

    cli.main()


def _finish_short_writes() -> None:
    """Under PYTHONUNBUFFERED, what is left of an interrupted write to a full pipe is silently dropped."""
    out = sys.stdout
    if isinstance(raw := getattr(out, "buffer", None), io.FileIO):
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(raw), out.encoding, out.errors, line_buffering=True)


def _hold_back_hangups() -> None:
    """SIGHUP would end the process until the service can reload, so it waits until then."""
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])


def _import_server() -> None:
    """aiohttp reads the system's certificate authorities twice on import, for a client that is never used."""
    given = os.environ.get("SSL_CERT_FILE")
    os.environ["SSL_CERT_FILE"] = os.devnull
    import aiohttp  # noqa: F401

    del os.environ["SSL_CERT_FILE"]
    if given is not None:
        os.environ["SSL_CERT_FILE"] = given


if __name__ == "__main__":
    main()
