"""How much memory this process has needed."""

import resource
from pathlib import Path


def peak_bytes() -> int:
    """On Linux, `getrusage` would count the parent's peak too."""
    if not (status := Path("/proc/self/status")).exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
