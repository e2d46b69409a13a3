import fcntl
import os
import signal
import termios
from pathlib import Path

from exporter.profiles.catalogue import BUILT_IN
from tests.support.exporter import COMMAND
from tests.support.programs import started, wait_for

PIPE = 4096


def test_unbuffered_output_is_whole_though_its_write_is_interrupted():
    reading, writing = os.pipe()
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, PIPE)
    command, env = [*COMMAND, "profiles", "emon-multimon", "--yaml"], {**os.environ, "PYTHONUNBUFFERED": "1"}
    with os.fdopen(reading, "rb") as pipe, started(command, stdout=writing, env=env) as process:
        os.close(writing)
        wait_for(lambda: any(fcntl.ioctl(reading, termios.FIONREAD, bytes(4))))
        process.send_signal(signal.SIGSTOP)
        wait_for(lambda: "(stopped)" in Path(f"/proc/{process.pid}/status").read_text())
        process.send_signal(signal.SIGCONT)
        assert pipe.read().endswith((BUILT_IN / "emon-multimon.yaml").read_bytes())
