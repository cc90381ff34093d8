"""An HTTP relay on loopback, which adds latency and faults, and records what passes. It needs Linux."""

from __future__ import annotations

import contextlib
import os
import socket
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fcntl import F_SETPIPE_SZ, fcntl

LOOPBACK = "127.0.0.1"
PIPE_BYTES = 1 << 20


@dataclass
class Request:
    method: str
    target: str
    headers: dict[str, str]
    body: bytes
    bytes_sent: int = 0
    """Of the reply's body."""


@dataclass
class Answer:
    """The relay answers this itself."""

    status: int
    body: str = ""
    headers: dict[str, str] = field(default_factory=dict)


@dataclass
class Cut:
    """The connection is closed after so many bytes of the reply's body, and a stall of so many seconds."""

    after: int
    stall: float = 0


Fault = Answer | Cut | None


class Connection:
    """A socket, and what has been read of it but not used."""

    def __init__(self, peer: socket.socket) -> None:
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = peer
        self.unread = b""

    def receive(self) -> None:
        if not (more := self.socket.recv(1 << 14)):
            raise ConnectionError("closed")
        self.unread += more

    def take(self, count: int) -> bytes:
        while len(self.unread) < count:
            self.receive()
        taken, self.unread = self.unread[:count], self.unread[count:]
        return taken

    def take_through(self, end: bytes) -> bytes:
        while end not in self.unread:
            self.receive()
        return self.take(self.unread.index(end) + len(end))

    def pass_on(self, count: int, target: socket.socket, pipe: tuple[int, int]) -> None:
        """The bytes stay in the kernel, so that the relay takes little of the cores that are measured."""
        first = self.take(min(count, len(self.unread)))
        target.sendall(first)
        count -= len(first)
        while count:
            if not (in_pipe := os.splice(self.socket.fileno(), pipe[1], min(count, PIPE_BYTES))):
                raise ConnectionError("closed")
            count -= in_pipe
            while in_pipe:
                in_pipe -= os.splice(pipe[0], target.fileno(), in_pipe)


def parse_head(head: bytes) -> tuple[list[str], dict[str, str]]:
    first, *lines = head.decode("latin-1").strip().split("\r\n")
    fields = (line.split(":", 1) for line in lines)
    return first.split(" "), {name.lower(): value.strip() for name, value in fields}


class Relay:
    """Passes requests on to a port of loopback. `fault` is asked about each."""

    def __init__(self, upstream_port: int, latency: float = 0) -> None:
        self.upstream_port = upstream_port
        self.latency = latency
        self.fault: Callable[[Request], Fault] = lambda _: None
        self.requests: list[Request] = []
        self.most_at_once = 0
        self.waiting = 0
        self.lock = threading.Lock()
        self.listener = socket.create_server((LOOPBACK, 0), backlog=1024)
        self.url = f"http://{LOOPBACK}:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.accept, daemon=True).start()

    def close(self) -> None:
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                client, _ = self.listener.accept()
                threading.Thread(target=self.serve, args=[client], daemon=True).start()

    def serve(self, client: socket.socket) -> None:
        pipe = os.pipe()
        with contextlib.suppress(OSError):
            fcntl(pipe[1], F_SETPIPE_SZ, PIPE_BYTES)
        with contextlib.suppress(OSError), client, socket.create_connection((LOOPBACK, self.upstream_port)) as server:
            connections = Connection(client), Connection(server)
            while True:
                self.exchange(*connections, pipe)
        for end in pipe:
            os.close(end)

    def exchange(self, client: Connection, server: Connection, pipe: tuple[int, int]) -> None:
        head = client.take_through(b"\r\n\r\n")
        (method, target, _), headers = parse_head(head)
        request = Request(method, target, headers, client.take(int(headers.get("content-length", 0))))
        fault = self.admit(request)
        if isinstance(fault, Answer):
            lines = [f"HTTP/1.1 {fault.status} Relayed", f"content-length: {len(fault.body.encode())}"]
            lines += [f"{name}: {value}" for name, value in fault.headers.items()]
            client.socket.sendall("\r\n".join([*lines, "", fault.body]).encode())
            return
        server.socket.sendall(head + request.body)
        reply_head = server.take_through(b"\r\n\r\n")
        client.socket.sendall(reply_head)
        if method == "HEAD":
            return

        def pass_on(count: int) -> None:
            allowed = min(count, fault.after - request.bytes_sent) if fault else count
            request.bytes_sent += allowed
            server.pass_on(allowed, client.socket, pipe)
            if fault and allowed < count:
                time.sleep(fault.stall)
                raise ConnectionError("cut")

        reply_headers = parse_head(reply_head)[1]
        if reply_headers.get("transfer-encoding") != "chunked":
            pass_on(int(reply_headers.get("content-length", 0)))
            return
        size = None
        while size != 0:
            line = server.take_through(b"\r\n")
            client.socket.sendall(line)
            size = int(line, 16)
            pass_on(size + len(b"\r\n"))

    def admit(self, request: Request) -> Fault:
        """Records the request, and holds it for the latency."""
        with self.lock:
            self.requests.append(request)
            self.waiting += 1
            self.most_at_once = max(self.most_at_once, self.waiting)
            fault = self.fault(request)
        time.sleep(self.latency)
        with self.lock:
            self.waiting -= 1
        return fault
