"""The few lines between pyserial, which sets a port up and locks it, and the event loop."""

import asyncio
import errno
import os
import sys
from contextlib import suppress

from exporter.bus.errors import UnfitPort
from exporter.bus.line import Line


class SerialReader(asyncio.BaseTransport):
    """It reads the descriptor itself: pyserial would use select(), which fails above descriptor 1023."""

    def __init__(self, descriptor: int, protocol: asyncio.Protocol) -> None:
        self._descriptor, self._protocol, self._loop = descriptor, protocol, asyncio.get_running_loop()
        try:
            self._loop.add_reader(descriptor, self._read)
        except BaseException:
            os.close(descriptor)
            raise

    def is_closing(self) -> bool:
        return self._descriptor < 0

    def close(self) -> None:
        """Free the port at once. The protocol is not told."""
        import termios

        descriptor, self._descriptor = self._descriptor, -1
        if descriptor >= 0:
            self._loop.remove_reader(descriptor)
            # Closing would wait, for up to 30 s, for bytes that cannot leave.
            with suppress(termios.error):
                termios.tcflush(descriptor, termios.TCOFLUSH)
            with suppress(OSError):
                os.close(descriptor)

    def _read(self) -> None:
        try:
            data = os.read(self._descriptor, 4096)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self._protocol.data_received(data)
        else:
            # An unplugged adapter is always ready, and never has a byte.
            self._lose()

    def _lose(self) -> None:
        self.close()
        self._protocol.connection_lost(None)


class SerialPort(SerialReader):
    def write(self, frame: bytes) -> None:
        """The kernel has room for many frames, so a port that does not take a whole one is stuck."""
        with suppress(OSError):
            if os.write(self._descriptor, frame) == len(frame):
                return
        self._lose()


def open_serial(line: Line, protocol: asyncio.Protocol) -> asyncio.BaseTransport:
    """Either the port is open and locked, or nothing is. On a line that is listened to, it cannot write."""
    if sys.platform == "win32":
        # Its ports have no descriptor, and pymodbus polls them.
        from pymodbus.transport.serialtransport import SerialTransport

        settings = line.baud, line.data_bits, line.parity, line.stop_bits
        transport = SerialTransport(asyncio.get_running_loop(), protocol, line.serial, *settings, None)
        transport.setup()
        return transport
    return (SerialReader if line.listen else SerialPort)(_set_up(line), protocol)


def _set_up(line: Line) -> int:
    import termios

    import serial  # type: ignore[import-untyped]
    from serial.rs485 import RS485Settings  # type: ignore[import-untyped]

    settings = line.baud, line.data_bits, line.parity, line.stop_bits
    port = serial.serial_for_url(line.serial, *settings, timeout=0, exclusive=True, do_not_open=True)
    # Some adapters drive the line for as long as RTS is set.
    port.rts = not line.listen
    port.rs485_mode = RS485Settings() if line.rs485 else None
    refusal = f"the port does not take {line.serial_settings}; check the settings, or use another adapter"
    try:
        port.open()
        if not _has_kept_settings(port.fileno(), line):
            raise UnfitPort(refusal)
        # The lock stays with the copy, and pyserial's four descriptors for pipes are freed.
        return os.dup(port.fileno())
    except termios.error as error:  # It is no OSError.
        raise (UnfitPort(refusal) if error.args[0] == errno.EINVAL else OSError(*error.args)) from None
    except (ValueError, NotImplementedError) as error:
        if "RS485" in str(error):
            refusal = "the port has no RS-485 mode; remove `rs485`, which a USB adapter does not need"
        raise UnfitPort(refusal) from None
    finally:
        port.close()


def _has_kept_settings(descriptor: int, line: Line) -> bool:
    """A driver drops what it cannot do, and reports success if it could do anything else."""
    import termios

    if not os.isatty(descriptor):
        return True
    flags = termios.tcgetattr(descriptor)[2]
    size = termios.CS7 if line.data_bits == 7 else termios.CS8
    return bool(flags & termios.CSIZE == size and bool(flags & termios.PARENB) == (line.parity != "N"))
