"""Where a Unix socket can be opened."""

import os
import sys
import tempfile

LONGEST = 60  # bytes: a socket's whole path may have about a hundred


def socket_folder() -> str | None:
    """The folder for temporary files, or a shorter one; None if there is none, as on Windows."""
    candidates = [] if sys.platform == "win32" else [tempfile.gettempdir(), "/tmp"]
    usable = (f for f in candidates if len(os.fsencode(f)) <= LONGEST and os.access(f, os.W_OK))
    return next(usable, None)
