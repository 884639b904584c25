"""Lets one compile at a time change a folder, with no lock file in it.

The lock is the operating system's, so it ends with the process, however that ends.
"""

import hashlib
import os
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path


def try_lock(folder: Path, held: ExitStack, *, is_shared: bool) -> bool:
    """Lock a folder until `held` closes. Return False at once if another process has the lock.

    Any number of readers can hold a shared lock together. A missing folder raises
    `FileNotFoundError`.
    """
    if sys.platform == "win32":
        return _try_lock_on_windows(folder, held)
    import fcntl

    with ExitStack() as attempt:
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
        attempt.callback(os.close, descriptor)
        try:
            fcntl.flock(descriptor, (fcntl.LOCK_SH if is_shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        # A compile that fails removes the folder that it made, and another may make it anew.
        if not os.path.samestat(os.fstat(descriptor), folder.stat()):
            return False
        held.push(attempt.pop_all())
    return True


if sys.platform == "win32":

    def _try_lock_on_windows(folder: Path, held: ExitStack) -> bool:
        """Lock a temporary file that is named after the folder, as Windows cannot lock a folder."""
        from filelock import FileLock, Timeout

        name = hashlib.sha256(os.fsencode(os.path.normcase(folder.resolve(strict=True))))
        lock = FileLock(Path(tempfile.gettempdir(), f"cspec-{name.hexdigest()}.lock"), timeout=0)
        try:
            held.enter_context(lock)
        except Timeout:
            return False
        return True
