"""A command for people says its warnings as sentences, each once, and not as log lines."""

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from exporter.cli.common import is_typed
from exporter.cli.terminal import Terminal


class _Sentences(logging.Handler):
    def __init__(self, terminal: Terminal, unsaid: Collection[str]) -> None:
        super().__init__(logging.WARNING)
        self._terminal, self._unsaid = terminal, unsaid
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.name not in self._unsaid and (message := record.getMessage()) not in self._said:
            self._said.add(message)
            self._terminal.say(f"Warning: {message}", "yellow")


@contextmanager
def plain_logs(terminal: Terminal, unsaid: Collection[str] = ()) -> Iterator[None]:
    """`unsaid` are loggers whose news the command gives itself. A log flag brings the log lines back."""
    handlers = logging.root.handlers
    if not (is_typed("log_level") or is_typed("log_format")):
        logging.root.handlers = [_Sentences(terminal, unsaid)]
    try:
        yield
    finally:
        logging.root.handlers = handlers
