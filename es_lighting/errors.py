"""What can go wrong, and the one channel for things that are merely worth saying."""

import logging

log = logging.getLogger("es_lighting")


class Error(Exception):
    """Base of everything es-lighting raises. The text gives the place, the cause and the cure."""

    exit_status = 1


class InputError(Error):
    """A file, value or argument that cannot be used."""

    exit_status = 2


class DeviceError(Error):
    """There is no usable ES 3.0 device, or it failed while drawing."""

    exit_status = 3


def notice(message: str) -> None:
    """Tell the user that something was left out or changed, and carry on."""
    log.warning("%s", message)
