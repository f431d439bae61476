"""The process around a command: signals and a full disk. It imports little, so that it takes over early."""

import ctypes
import errno
import gc
import os
import signal
import sys
from types import FrameType

from hydro.core.signals import cleanup_before_termination

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_M_ARENA_MAX = -8  # of glibc's mallopt


def launch() -> None:
    """Ctrl-C exits with 130, even where a library that is loading turns it into another error."""
    pressed: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        pressed.append(number)
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a background job ignores it
        signal.signal(signal.SIGINT, interrupt)
    _start_lightly()
    _share_free_memory()
    try:
        try:
            from hydro.cli.app import main

            with cleanup_before_termination():
                main()
        finally:
            print(end="", flush=True)
            gc.freeze()  # the process ends, so its objects need no collecting
    except BaseException as error:
        if pressed:
            sys.exit(130)
        if not isinstance(error, OSError) or error.errno not in (*_NO_ROOM, errno.EPIPE):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python tries to write it again at the exit
        if error.errno in _NO_ROOM:
            advice = "free some disk space, or send it elsewhere"
            print(f"Error: the output cannot be written ({error.strerror}); {advice}.", file=sys.stderr)
        sys.exit(2 if error.errno in _NO_ROOM else 1)


def _start_lightly() -> None:
    """Loading the libraries is over half of a short solve."""
    gc.set_threshold(50_000)  # the default of 700 objects looks through each new library many times
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # its idle threads would spin on the solver's cores


def _share_free_memory() -> None:
    """glibc keeps what a thread has freed for that thread alone. That adds a quarter to a run's memory."""
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "mallopt"):
        library.mallopt(_M_ARENA_MAX, 1)
