"""The outcome of one check."""

import grp
import os
import pwd
import re
import stat
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from lcdd_drivers.errors import DeviceError, permission_fix


class Finding(NamedTuple):
    verdict: Literal["ok", "note", "FAULT"]
    subject: str
    """Usually a key of the config."""
    text: str
    fix: str = ""


def examined(subject: str, check: Callable[[], str]) -> Finding:
    """`check` says what it found to be well, or raises `DeviceError`."""
    try:
        return Finding("ok", subject, check())
    except DeviceError as error:
        fix = error.fix or "check the wiring, and look for the kernel's reason with dmesg"
        if fix == permission_fix(error.device):
            fix = _way_in(Path(error.device)) or fix
        # The daemon's advice is to ask the doctor.
        fix = re.sub("`lcdd doctor` lists .*", "choose from what is listed above", fix)
        return Finding("FAULT", subject, f"{error.device}: {error.cause}", fix)


def user_name() -> str:
    try:
        return pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        return str(os.geteuid())


def _way_in(path: Path) -> str | None:
    """The very command, where the daemon can only give general advice."""
    try:
        status = path.stat()
        group = grp.getgrgid(status.st_gid)
    except (OSError, KeyError):
        return None
    user = user_name()
    if not group.gr_gid:
        return None
    if not status.st_mode & stat.S_IWGRP:
        return f"its group {group.gr_name} may not write to it; install lcdd's udev rules"
    if group.gr_gid in (os.getegid(), *os.getgroups()):
        return f"{user} is in its group, so a container's or a unit's device policy forbids it"
    if user in group.gr_mem:
        return f"{user} joined the group {group.gr_name} after logging in; log in again"
    return f"run sudo usermod -aG {group.gr_name} {user}, and log in again"
