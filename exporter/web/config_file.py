"""Follow a web config file and the certificates that it names as they change."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from exporter.documents.mistakes import BadFile, Mistake
from exporter.web.policy import Policy, read_policy

log = logging.getLogger(__name__)


class WebConfig:
    def __init__(self, path: Path | None = None) -> None:
        """Raises BadFile."""
        self._path = path
        self._stamps: dict[Path, object] = {}
        # A slow disk must not hold up the loop.
        self._thread = ThreadPoolExecutor(1, "web config")
        self.policy = self._read(path) if path else Policy()
        # Why the files are not in use as they now stand.
        self.mistakes: list[Mistake] = []

    def warn_if_open(self) -> None:
        if self._path and not self.policy.protections:
            log.warning(
                "the web config %s turns on neither TLS nor passwords, so anyone who reaches the port can "
                "read it; add tls_server_config or basic_auth_users",
                self._path,
            )

    async def current(self) -> Policy:
        """What the files say now; while they are bad, what they last said."""
        if self._path:
            await asyncio.get_running_loop().run_in_executor(self._thread, self._refresh, self._path)
        return self.policy

    def _refresh(self, path: Path) -> None:
        if all(_stamp(file) == stamp for file, stamp in self._stamps.items()):
            return
        try:
            self.policy = self._no_weaker(self._read(path))
        except BadFile as error:
            self.mistakes = error.mistakes
            for mistake in error.mistakes:
                log.error("the old web config stays in use: %s", mistake)
        else:
            self.mistakes = []
            log.info("web config reloaded")
            self.warn_if_open()

    def _read(self, path: Path) -> Policy:
        self._stamps = {}
        return read_policy(path, lambda file: self._stamps.update({file: _stamp(file)}))

    def _no_weaker(self, policy: Policy) -> Policy:
        """A file that is empty or half written is valid too, and would let everyone in."""
        if lost := [key for key in self.policy.protections if key not in policy.protections]:
            message = f"turns off {', '.join(lost)}; restart the exporter if that is meant"
            raise BadFile([Mistake(str(self._path), 0, message)])
        return policy


def _stamp(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
