"""A name server on loopback that knows what a test tells it, and can keep an answer back."""

import socket
import struct
import threading

HEADER_BYTES = 12
ANSWER, NO_SUCH_NAME = 0x8180, 0x8183
IPV4 = b"\0\1\0\1"


def read_question(query):
    """The name that a query asks for, and the bytes that ask it."""
    labels, position = [], HEADER_BYTES
    while length := query[position]:
        labels.append(query[position + 1:position + 1 + length].decode())
        position += 1 + length
    return ".".join(labels), query[HEADER_BYTES:position + 5]


def make_reply(query, addresses):
    """`addresses` has spaces between several."""
    question = read_question(query)[1]
    records = addresses.split() if addresses and question.endswith(IPV4) else []
    header = struct.pack("!5H", ANSWER if addresses else NO_SUCH_NAME, 1, len(records), 0, 0)
    reply = query[:2] + header + question
    for address in records:
        # An IPv4 record of the name in the question, which nobody may keep.
        reply += struct.pack("!3HIH", 0xC000 | HEADER_BYTES, 1, 1, 0, 4) + socket.inet_aton(address)
    return reply


class NameServer:
    ADDRESS = "127.0.0.53"

    def __init__(self):
        self.addresses = {}
        self.asked = []
        self._slow_names = set()
        self._kept_back = []
        self._lock = threading.Lock()
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind((self.ADDRESS, 53))
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def close(self):
        self._socket.sendto(b"", (self.ADDRESS, 53))
        self._thread.join()
        self._socket.close()

    def keep_back(self, *names):
        """From now on, only these names wait for their answers."""
        with self._lock:
            self._slow_names = set(names)
            waiting, self._kept_back = self._kept_back, []
            for request in waiting:
                self._answer(*request)

    def _serve(self):
        while (request := self._socket.recvfrom(512))[0]:
            with self._lock:
                self._answer(*request)
                name, question = read_question(request[0])
                self.asked += [name] * question.endswith(IPV4)

    def _answer(self, query, client):
        name = read_question(query)[0]
        if name in self._slow_names:
            self._kept_back.append((query, client))
        else:
            self._socket.sendto(make_reply(query, self.addresses.get(name)), client)
