"""Small operations on files that the warehouse and the outputs share."""

import logging
import os
import shutil
from pathlib import Path

log = logging.getLogger("windyield")


def copy_permissions(source: Path, target: Path) -> None:
    """Give `target` the owner, group and mode of `source`, as far as this user may.

    Nothing happens if `source` does not exist. A group that cannot be kept gives a warning.
    """
    if not source.exists():
        return
    wanted = source.stat()
    if hasattr(os, "chown"):
        # Only root may change the owner, but any member of a group may set that group.
        for owner, group in ((-1, wanted.st_gid), (wanted.st_uid, -1)):
            try:
                os.chown(target, owner, group)
            except OSError as error:
                log.info("The owner or group of %s could not be kept: %s.", source, error.strerror)
        if target.stat().st_gid != wanted.st_gid:
            log.warning(
                "%s has lost its group, as you are not in it. Restore it with chgrp.", source
            )
    shutil.copymode(source, target)


def remove_work_folder(folder: Path) -> None:
    """Remove a temporary folder if it exists.

    A failure gives only a warning, so that it hides neither the command's result nor its error.
    """
    try:
        if folder.exists():
            shutil.rmtree(folder)
    except OSError as error:
        log.warning("The temporary folder %s could not be removed: %s.", folder, error.strerror)
