"""A program on a 160x50 pseudo-terminal, for the benchmarks of the screen."""
import fcntl
import os
import pty
import select
import statistics
import struct
import termios
import time


class Terminal:
    def __init__(self, command: list[str], home: str, ready: bytes = b"", quiet: float = 0.7):
        """Starts `command`, and times it until it has written `ready`."""
        start = time.perf_counter()
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 160, 0, 0))
            os.execvpe(command[0], command, {"PATH": os.environ["PATH"], "TERM": "xterm", "BCX_HOME": home})
        seen = b""
        while ready not in seen:
            seen += os.read(self.fd, 1 << 16)
        self.start_time = (time.perf_counter() - start) * 1e3
        self.drain(quiet)

    def kill(self):
        os.kill(self.pid, 9)
        os.waitpid(self.pid, 0)
        os.close(self.fd)

    def drain(self, quiet: float = 0.03, longest: float = 30):
        deadline = time.perf_counter() + longest
        while time.perf_counter() < deadline and select.select([self.fd], [], [], quiet)[0]:
            os.read(self.fd, 1 << 16)

    def send(self, text: str, quiet: float = 0.3, longest: float = 30):
        os.write(self.fd, text.encode())
        self.drain(quiet, longest)

    def time(self, key: str, until: bytes = b"") -> float:
        start, seen = time.perf_counter(), b""
        unsent = memoryview(key.encode())
        while unsent:
            unsent = unsent[os.write(self.fd, unsent):]
        while not seen or until not in seen:
            seen = seen[-20:] + os.read(self.fd, 1 << 16)
        elapsed = time.perf_counter() - start
        self.drain(longest=0.2)
        return elapsed * 1e3


def report(name: str, times: list[float], floor: float):
    median = statistics.median(times)
    print(f"| {name} | {median:.1f} | {max(times):.1f} | {median / floor:.0f} |", flush=True)
