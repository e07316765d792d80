"""Keeps who may use a file, when a new one takes its place."""

import logging
import os
import shutil
from contextlib import suppress
from pathlib import Path

log = logging.getLogger("windyield")


def take_after(new: Path, old: Path) -> None:
    """Give `new` the owner, group and rights of `old`, as far as this user may."""
    if not old.exists():
        return
    wanted = old.stat()
    if hasattr(os, "chown"):
        # Only root may give a file away, but a member of a group may hand it to that group.
        for owner, group in ((-1, wanted.st_gid), (wanted.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
        if new.stat().st_gid != wanted.st_gid:
            log.warning("%s has lost its group, as you are not in it. Restore it with chgrp.", old)
    shutil.copymode(old, new)
