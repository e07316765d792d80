"""`schedule`: the text that makes cron, systemd or Windows start `run` each month."""

import os
import re
import shlex
import sys
from pathlib import Path
from subprocess import list2cmdline

from windyield.common.errors import UsageError
from windyield.settings.choices import require_one_of

SCHEDULERS = ("cron", "systemd", "windows")


def schedule(project: Path, scheduler: str | None, day: int, at: str) -> str:
    """Return the cron line, systemd units or Windows command that starts `run` monthly."""
    scheduler = scheduler or ("windows" if os.name == "nt" else "cron")
    require_one_of("SCHEDULER", scheduler, SCHEDULERS)
    if not 1 <= day <= 28:
        raise UsageError(f"Choose a day from 1 to 28, which every month has, and not {day}.")
    clock = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", at)
    if not clock:
        raise UsageError(f"{at!r} is not a time of day. Write it as 06:00.")
    hour, minute = int(clock[1]), int(clock[2])
    # A scheduler has neither this shell's PATH nor its working folder.
    command = [sys.executable, "-m", "windyield", "-C", str(project), "run"]
    if scheduler == "cron":
        # Cron mails what is printed, so only errors are. It also reads % as a line break.
        line = shlex.join(command).replace("%", r"\%")
        return f"{minute} {hour} {day} * * {line} > /dev/null"
    name = "windyield-" + re.sub(r"[^A-Za-z0-9]+", "-", project.resolve().name).strip("-")
    if scheduler == "systemd":
        return _systemd(name, command, f"*-*-{day:02} {hour:02}:{minute:02}")
    task = ["schtasks", "/Create", "/TN", name, "/SC", "MONTHLY", "/D", str(day)]
    return list2cmdline([*task, "/ST", f"{hour:02}:{minute:02}", "/TR", list2cmdline(command)])


def _systemd(name: str, command: list[str], calendar: str) -> str:
    """Return a service and a timer, with comments on how to install them."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "%": "%%", "$": "$$"})
    words = " ".join(f'"{word.translate(escapes)}"' for word in command)
    return f"""\
# Save as ~/.config/systemd/user/{name}.service
[Unit]
Description=windyield's monthly job

[Service]
Type=oneshot
ExecStart={words}

# Save as ~/.config/systemd/user/{name}.timer
[Unit]
Description=Start windyield's monthly job

[Timer]
OnCalendar={calendar}
Persistent=true

[Install]
WantedBy=timers.target

# Then: systemctl --user enable --now {name}.timer && loginctl enable-linger"""
