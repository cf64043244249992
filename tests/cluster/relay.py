"""A TCP relay on loopback that records what passes, and holds or resets it on demand."""

import select
import socket
import struct
import threading


class Relay:
    """Each lane is a port of the relay's that leads to one port of a party.

    `inspect(lane, carried)` is called before each piece is passed on, with the bytes that have
    come in that direction of its connection. It may call `hold` or `reset`, which then apply to
    that very piece, so a fault can strike at an exact point of a run.
    """

    def __init__(self):
        self.inspect = lambda lane, carried: None
        self.recorded = {}  # By the socket that the bytes came from.
        self.lanes = {}  # Likewise.
        self._listeners = {}
        self._ends = {}
        self._held = set()
        self._lock = threading.RLock()
        self._is_closed = False
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def close(self):
        self._is_closed = True
        self._thread.join()
        for open_socket in [*self._listeners, *self._ends]:
            open_socket.close()

    def add_lane(self, lane, port):
        """Returns the address that leads to `port`."""
        listener = socket.create_server(("127.0.0.1", 0))
        with self._lock:
            self._listeners[listener] = lane, port
        return f"127.0.0.1:{listener.getsockname()[1]}"

    def hold(self, *lanes):
        """Nothing passes on these lanes any more, as in a partition; it passes on all others."""
        with self._lock:
            self._held = set(lanes)

    def reset(self, *lanes):
        """Breaks the lanes' connections, and loses what was on its way."""
        with self._lock:
            for end in [end for end, (lane, *_) in self._ends.items() if lane in lanes]:
                end.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                self._drop(end)

    def _run(self):
        while not self._is_closed:
            with self._lock:
                waiting = select.poll()
                sockets = {listener.fileno(): listener for listener in self._listeners}
                for end, (lane, other, unsent) in self._ends.items():
                    sockets[end.fileno()] = end
                    if lane not in self._held and not unsent:
                        waiting.register(end, select.POLLIN)
                    elif lane not in self._held:
                        self._pass_on(other, unsent)
                for listener in self._listeners:
                    waiting.register(listener, select.POLLIN)
            for number, _ in waiting.poll(20):
                with self._lock:
                    if sockets[number] in self._listeners:
                        self._accept(sockets[number])
                    elif sockets[number] in self._ends:
                        self._receive(sockets[number])

    def _accept(self, listener):
        lane, port = self._listeners[listener]
        near, _ = listener.accept()
        try:
            far = socket.create_connection(("127.0.0.1", port))
        except OSError:
            near.close()
            return
        for end, other in ((near, far), (far, near)):
            end.setblocking(False)
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            self._ends[end] = lane, other, bytearray()
            self.recorded[end], self.lanes[end] = bytearray(), lane

    def _receive(self, end):
        lane, other, unsent = self._ends[end]
        try:
            piece = end.recv(1 << 16)
        except OSError:
            piece = b""
        if not piece:
            self._drop(end)
            self._drop(other)
            return
        self.recorded[end] += piece
        unsent += piece
        self.inspect(lane, len(self.recorded[end]))
        if end in self._ends and lane not in self._held:
            self._pass_on(other, unsent)

    @staticmethod
    def _pass_on(end, unsent):
        try:
            del unsent[: end.send(unsent)]
        except BlockingIOError:
            pass
        except OSError:
            unsent.clear()  # Reading from that end will show that it is gone.

    def _drop(self, end):
        del self._ends[end]
        end.close()
