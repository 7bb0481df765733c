"""Telling whether a process is one that this process can see."""

import os
import socket
import zlib
from pathlib import Path


def this_machine() -> str:
    """The host name, and on Linux a mark of the process namespace: containers can share a name but no process ids."""
    try:
        namespace = Path("/proc/sys/kernel/random/boot_id").read_text() + str(Path("/proc/self/ns/pid").readlink())
    except OSError:
        return socket.gethostname()
    return f"{socket.gethostname()}/{zlib.crc32(namespace.encode()):08x}"


def has_ended_here(worker: str) -> bool:
    """Whether `worker`, which is machine:process, was on this machine and has ended. Nothing is known of others."""
    machine, _colon, process = worker.rpartition(":")
    if machine != this_machine():
        return False
    try:
        os.kill(int(process), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
