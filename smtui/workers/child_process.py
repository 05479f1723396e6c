"""A worker process: chunks come on stdin and outcomes go to stdout, until stdin closes."""

import os
import pickle
import signal
import sys
from queue import SimpleQueue
from threading import Thread
from typing import IO

from smtui.workers.chunks import Chunk, run_chunk


def _listen(stream: IO[bytes], chunks: "SimpleQueue[Chunk]") -> None:
    """The system closes the pipe however the parent ends, so a worker never outlives it."""
    try:
        while True:
            chunks.put(pickle.load(stream))
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move aside, so that a library that prints or prompts cannot garble them.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (sys.stdin, sys.stdout):
        os.dup2(nothing, stream.fileno())
    chunks: SimpleQueue[Chunk] = SimpleQueue()
    Thread(target=_listen, args=(incoming, chunks), daemon=True).start()
    while True:
        pickle.dump(run_chunk(chunks.get()), outgoing, pickle.HIGHEST_PROTOCOL)
        outgoing.flush()


if __name__ == "__main__":
    main()
