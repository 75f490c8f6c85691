"""Offers a function of this process to `sastro`, as a catalog's entry whose program is the relay."""

import contextlib
import hmac
import json
import os
import secrets
import selectors
import socket
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from ._call import Simulator, answer
from ._errors import SastroError

ENTRY = "<python>"
CHUNK = 1 << 16
TICK_SECONDS = 0.05
# macOS allows the fewest bytes in a socket's path.
LONGEST_SOCKET_PATH = 100


class _Link:
    """The connection of one slot."""

    def __init__(self, stream: socket.socket) -> None:
        self.stream = stream
        self.unfinished = b""
        self.trusted = False

    def read_lines(self) -> list[bytes] | None:
        """The whole lines that have come, or None at the end."""
        try:
            more = self.stream.recv(CHUNK)
        except OSError:
            return None
        *lines, self.unfinished = (self.unfinished + more).split(b"\n")
        return lines if more else None


class Host:
    """Only this user can enter the folder, which holds the socket and the token that a connection must open with."""

    def __init__(self, function: Simulator, fingerprint: str, folder: Path, threaded: bool) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise SastroError("This Python has no interpreter to start, which `solve` needs. Use `serve` in a program instead.")
        self.catalog = folder / "catalog.json"
        self.last_error: Exception | None = None
        self._function = function
        self._threaded = threaded
        self._token = secrets.token_hex(32)
        self._closed = False
        self._exit: BaseException | None = None
        self._links: set[_Link] = set()
        self._threads: list[threading.Thread] = []

        folder.mkdir(mode=0o700)
        self._listener, port = _listen(folder / "socket")
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._listener, selectors.EVENT_READ)
        relay = [sys.executable, "-I", "-S", str(Path(__file__).with_name("_relay.py")), "the function"]
        self.catalog.write_text(json.dumps({ENTRY: {"command": relay}}))
        (folder / relay[-1]).write_text(fingerprint)
        (folder / "address").write_text(f"{port} {self._token}")

    def serve(self, has_ended: Callable[[], bool]) -> None:
        """With one slot the function runs here, in the caller's thread, where Ctrl+C and debuggers reach it."""
        while not has_ended():
            for key, _ in self._selector.select(TICK_SECONDS):
                if key.data is None:
                    self._accept()
                else:
                    self._attend(key.data)
            if self._exit is not None:
                raise self._exit
        self._closed = True
        for thread in self._threads:
            thread.join()

    def close(self) -> None:
        self._closed = True
        self._selector.close()
        self._listener.close()
        for link in list(self._links):
            self._drop(link)

    def _accept(self) -> None:
        with contextlib.suppress(ConnectionError):
            link = _Link(self._listener.accept()[0])
            link.stream.settimeout(None)
            self._links.add(link)
            self._selector.register(link.stream, selectors.EVENT_READ, link)

    def _attend(self, link: _Link) -> None:
        lines = link.read_lines()
        if lines and not link.trusted:
            link.trusted = hmac.compare_digest(lines.pop(0), self._token.encode())
            lines = lines if link.trusted else None
        if lines is None or (not link.trusted and len(link.unfinished) > len(self._token)):
            self._selector.unregister(link.stream)
            self._drop(link)
        elif link.trusted and self._threaded:
            self._selector.unregister(link.stream)
            self._threads.append(threading.Thread(target=self._work, args=[link, lines], name="sastro-slot", daemon=True))
            self._threads[-1].start()
        else:
            self._reply(link, lines)

    def _work(self, link: _Link, lines: list[bytes] | None) -> None:
        try:
            while lines is not None:
                self._reply(link, lines)
                lines = link.read_lines()
        except BaseException as error:
            # Such as SystemExit, which must end the caller as it would with one slot.
            self._exit = error
        self._drop(link)

    def _reply(self, link: _Link, lines: list[bytes]) -> None:
        # Requests come together only while calls are cheap, and then one parse and one write serve them all.
        requests = json.loads(b"[%b]" % b",".join(lines))
        replies = "".join([answer(self._function, request, self._note) for request in requests if not self._closed])
        with contextlib.suppress(OSError):
            link.stream.sendall(replies.encode(errors="replace"))

    def _note(self, error: Exception) -> None:
        self.last_error = error

    def _drop(self, link: _Link) -> None:
        self._links.discard(link)
        with contextlib.suppress(OSError):
            link.stream.shutdown(socket.SHUT_RDWR)
        link.stream.close()


def _listen(path: Path) -> tuple[socket.socket, int]:
    """A socket in the folder, with the port 0. Where there can be none, as on Windows, a port on loopback."""
    if hasattr(socket, "AF_UNIX") and len(os.fsencode(path)) <= LONGEST_SOCKET_PATH:
        listener = socket.socket(socket.AF_UNIX)
        listener.bind(str(path))
        listener.listen(socket.SOMAXCONN)
        return listener, 0
    listener = socket.create_server(("127.0.0.1", 0), backlog=socket.SOMAXCONN)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener, listener.getsockname()[1]
