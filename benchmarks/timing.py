"""Time a call, in this process or in a child with limits on its time and memory."""

import multiprocessing
import os
import resource
import time

_MOST_BYTES = 6 * 2**30


def best_time(call, seconds=0.8):
    """The least time of as many calls as fit in `seconds`, and what the call gave."""
    best, stop = float("inf"), time.perf_counter() + seconds
    while True:
        start = time.perf_counter()
        result = call()
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() > stop:
            return best, result


def in_child(call, limit):
    """What `call` gives, or the words for why it gave nothing."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work():
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
        try:
            sender.send(call())
        except MemoryError:
            sender.send("out of memory")
        except Exception as error:
            sender.send(f"fails: {type(error).__name__}")
        os._exit(0)

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else f"over {limit:.0f} s"
    except EOFError:
        return "crashes"
    finally:
        child.kill()
        child.join()


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1.0 else f"{1e3 * seconds:.3g} ms"
