"""A ZeroMQ client that sends whatever a test likes, and the little of protobuf that it needs."""

import ctypes
import re

from harness import PATIENCE

ZMQ = ctypes.CDLL("libzmq.so.5")
ZMQ.zmq_ctx_new.restype = ZMQ.zmq_socket.restype = ctypes.c_void_p
ROUTER, CURVE_SERVER = 6, 47
DEALER, SEND_MORE, RECEIVE_MORE, LINGER, RECEIVE_TIMEOUT = 5, 2, 13, 17, 27
PUBLIC_KEY, SECRET_KEY, SERVER_KEY = 48, 49, 50
PROTOCOL = 2
# The fields of a Frame.
VERSION, EPOCH, SEQUENCE, HEAD_BYTES = 1, 2, 3, 5


class Fixed64(bytes):
    pass


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def encode(fields):
    """A message from {number: value}. A value is a number, text, a message or a list of these."""
    result = b""
    for number, values in fields.items():
        for value in values if isinstance(values, list) else [values]:
            if isinstance(value, int):
                result += varint(number << 3) + varint(value)
            elif isinstance(value, Fixed64):
                result += varint(number << 3 | 1) + value
            else:
                value = encode(value) if isinstance(value, dict) else value
                value = value.encode() if isinstance(value, str) else value
                result += varint(number << 3 | 2) + varint(len(value)) + value
    return result


def decode(message):
    """{number: [value, ...]}, with inner messages left as bytes."""
    rest = iter(message)

    def take_varint(byte):
        return byte if byte < 128 else byte & 127 | take_varint(next(rest)) << 7

    fields = {}
    for byte in rest:
        number, kind = divmod(take_varint(byte), 8)
        value = 8 if kind == 1 else take_varint(next(rest))
        if kind != 0:
            value = (Fixed64 if kind == 1 else bytes)(next(rest) for _ in range(value))
        fields.setdefault(number, []).append(value)
    return fields


def keys_in(folder):
    """The public and the secret key of the party in `folder`."""
    secret = re.search("secret_key: '(.*)'", (folder / "secret.key").read_text())[1].encode()
    public = ctypes.create_string_buffer(41)
    ZMQ.zmq_curve_public(public, secret)
    return public.value, secret


class Impostor:
    """One conversation with the party on `port`, under the keys of the party in `own_folder`."""

    def __init__(self, test, own_folder, other_folder, port, epoch=Fixed64(b"an epoch")):
        self.epoch, self.sequence = epoch, 0
        public, secret = keys_in(own_folder)
        self.open(test, DEALER, {PUBLIC_KEY: public, SECRET_KEY: secret,
                                 SERVER_KEY: keys_in(other_folder)[0]})
        ZMQ.zmq_connect(self.socket, f"tcp://127.0.0.1:{port}".encode())

    def open(self, test, kind, keys):
        context = ctypes.c_void_p(ZMQ.zmq_ctx_new())
        test.addCleanup(ZMQ.zmq_ctx_term, context)
        self.socket = ctypes.c_void_p(ZMQ.zmq_socket(context, kind))
        test.addCleanup(ZMQ.zmq_close, self.socket)
        options = {LINGER: bytes(ctypes.c_int(0)),
                   RECEIVE_TIMEOUT: bytes(ctypes.c_int(PATIENCE * 1000)), **keys}
        for option, value in options.items():
            ZMQ.zmq_setsockopt(self.socket, option, value, ctypes.c_size_t(len(value)))

    def send_parts(self, *parts):
        for index, part in enumerate(parts, 1):
            more = SEND_MORE if index < len(parts) else 0
            ZMQ.zmq_send(self.socket, part, ctypes.c_size_t(len(part)), more)

    def send(self, message, changed_header={}):
        head = message if isinstance(message, bytes) else encode(message)
        self.sequence += 1
        header = {VERSION: PROTOCOL, EPOCH: self.epoch, SEQUENCE: self.sequence, HEAD_BYTES: len(head)}
        self.send_parts(encode(header | changed_header), head)

    def receive(self):
        """The next message, which must fit in one frame."""
        while len(parts := self.receive_parts()) < 2:
            pass
        return decode(parts[1])

    def receive_parts(self):
        parts = []
        more = ctypes.c_int(1)
        while more:
            buffer = ctypes.create_string_buffer(1 << 16)
            size = ZMQ.zmq_recv(self.socket, buffer, ctypes.c_size_t(len(buffer)), 0)
            assert size >= 0, "no message came"
            parts.append(buffer.raw[:size])
            ZMQ.zmq_getsockopt(self.socket, RECEIVE_MORE, ctypes.byref(more),
                               ctypes.byref(ctypes.c_size_t(ctypes.sizeof(more))))
        return parts


class FalseCoordinator(Impostor):
    """It listens on `port` under the keys in `folder`, for one agent."""

    def __init__(self, test, folder, port):
        self.sequence = 0
        self.open(test, ROUTER, {CURVE_SERVER: bytes(ctypes.c_int(1)),
                                 SECRET_KEY: keys_in(folder)[1]})
        assert ZMQ.zmq_bind(self.socket, f"tcp://127.0.0.1:{port}".encode()) == 0

    def send_parts(self, *parts):
        super().send_parts(self.route, *parts)

    def receive(self):
        while len(parts := self.receive_parts()) < 3:
            pass
        self.route, self.epoch = parts[0], decode(parts[1])[EPOCH][0]
        return decode(parts[2])
