"""A command for people says its warnings as sentences, each once, and not as log lines."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from exporter.cli.common import is_typed
from exporter.cli.terminal import Terminal

RecordTest = Callable[[logging.LogRecord], bool]


class _Sentences(logging.Handler):
    def __init__(self, terminal: Terminal, is_unsaid: RecordTest) -> None:
        super().__init__(logging.WARNING)
        self._terminal, self._is_unsaid = terminal, is_unsaid
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if not self._is_unsaid(record) and (message := record.getMessage()) not in self._said:
            self._said.add(message)
            self._terminal.say(f"Warning: {message}", "yellow")


@contextmanager
def plain_logs(terminal: Terminal, is_unsaid: RecordTest = lambda _: False) -> Iterator[None]:
    """`is_unsaid` picks the news that the command gives itself. A log flag brings the log lines back."""
    handlers = logging.root.handlers
    if not (is_typed("log_level") or is_typed("log_format")):
        logging.root.handlers = [_Sentences(terminal, is_unsaid)]
    try:
        yield
    finally:
        logging.root.handlers = handlers
