"""Whether the operating system is taken to be Linux."""

import os
import sys


def portable_os() -> bool:
    """Whether to do without what only Linux has. MIXCRUSH_PORTABLE_OS=1 lets tests force that."""
    return sys.platform != "linux" or os.environ.get("MIXCRUSH_PORTABLE_OS", "0") not in ("", "0")
