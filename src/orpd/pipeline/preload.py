"""Imported by the fork server alone: it loads what jobs need, and compiles the kernel once."""

import gc
import pkgutil
import signal
from contextlib import suppress
from importlib import import_module

from orpd.pipeline import stages

signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it without a traceback
with suppress(Exception):  # the job that needs a broken module will report it
    for _module in pkgutil.iter_modules(stages.__path__):
        if _module.name != "notebooks":
            import_module(f"{stages.__name__}.{_module.name}")
    import_module("orpd.powerflow.batch").compile_kernel()
    import_module("orpd.problem.snapping").Snapper([])([])  # the first compiled loop costs most
gc.freeze()
