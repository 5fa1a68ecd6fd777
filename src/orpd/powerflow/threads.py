"""How many threads a computation may use."""

import os


def thread_count() -> int:
    """NUMBA_NUM_THREADS, or else every core that this process may use."""
    if (chosen := os.environ.get("NUMBA_NUM_THREADS", "")).isdecimal():
        return max(1, int(chosen))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
