"""Runs a process to its end, on the caller's thread alone."""

from __future__ import annotations

import contextlib
import os
import selectors
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence

SECONDS_TO_STOP = 10
SECONDS_BETWEEN_LOOKS = 0.02
CHUNK_BYTES = 1 << 16


def communicate(command: Sequence[str], piped: bytes, on_line: Callable[[bytes], object],
                stop: threading.Event | None) -> tuple[int, bytes]:
    """Passes on each line of standard error, and returns the exit code and the output.

    Whatever interrupts this, the process has ended before it returns.
    """
    pipe = subprocess.PIPE
    with contextlib.ExitStack() as at_end:
        # The process inherits this, so an early SIGINT waits for it even if the caller ignores it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            process = at_end.enter_context(
                subprocess.Popen(command, bufsize=0, stdin=pipe, stdout=pipe, stderr=pipe))
            at_end.callback(end, process)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        output = exchange(process, memoryview(piped), on_line, stop)
        code = process.wait()
    return code, output


def exchange(process: subprocess.Popen[bytes], piped: memoryview,
             on_line: Callable[[bytes], object], stop: threading.Event | None) -> bytes:
    assert process.stdin and process.stdout and process.stderr
    output, unfinished = bytearray(), b""
    kill_at = None
    os.set_blocking(process.stdin.fileno(), False)
    with selectors.PollSelector() as pipes:
        pipes.register(process.stdin, selectors.EVENT_WRITE)
        pipes.register(process.stdout, selectors.EVENT_READ)
        pipes.register(process.stderr, selectors.EVENT_READ)
        while pipes.get_map():
            if kill_at is None and stop is not None and stop.is_set():
                process.send_signal(signal.SIGINT)
                kill_at = time.monotonic() + SECONDS_TO_STOP
            for ready, _ in pipes.select(SECONDS_BETWEEN_LOOKS):
                if ready.fileobj is process.stdin:
                    if not (piped := feed(ready.fd, piped)):
                        pipes.unregister(process.stdin)
                        process.stdin.close()
                elif not (chunk := os.read(ready.fd, CHUNK_BYTES)):
                    pipes.unregister(ready.fileobj)
                elif ready.fileobj is process.stdout:
                    output += chunk
                else:
                    *lines, unfinished = (unfinished + chunk).split(b"\n")
                    for line in lines:
                        on_line(line)
            if kill_at is not None and time.monotonic() > kill_at:
                process.kill()
    if unfinished:
        on_line(unfinished)
    return bytes(output)


def feed(pipe: int, data: memoryview) -> memoryview:
    """Returns what is left to write."""
    try:
        return data[os.write(pipe, data[:CHUNK_BYTES]):]
    except BrokenPipeError:
        return data[:0]  # If it has left without reading, its own error says why.


def end(process: subprocess.Popen[bytes]) -> None:
    try:
        process.send_signal(signal.SIGINT)
        if process.stdin is not None and process.stdin.closed:
            process.stdin = None  # It would be flushed.
        process.communicate(timeout=SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()  # Its parties end when it does.
