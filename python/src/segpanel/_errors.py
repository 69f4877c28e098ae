"""D-Bus errors as exceptions."""


class Error(Exception):
    """The base of every exception of this package."""


class InvalidArgument(Error, ValueError):
    """The call was refused, and changed nothing."""


class NotSupported(Error):
    """The panel's hardware cannot do that."""


class NoResponse(Error):
    """The chip does not answer. The change is kept, and shown when the chip is back."""


class LimitExceeded(Error):
    """A text is too long, or there are too many layers, fields or frames."""


class InvalidConfig(Error):
    """A reload or a simulation has refused the configuration. After a reload, the old one stays."""


class NotSaved(Error):
    """A preference could not be written to the disk. It holds until the daemon stops."""


class AccessDenied(Error, PermissionError):
    """This user is not in the group `segpanel`, or has asked for the history and is not root."""


class Unavailable(Error, ConnectionError):
    """The daemon, the bus or the panel is not there."""


class ObjectGone(Unavailable):
    """The daemon runs, and no longer has the panel or the layer. Waiting will not bring it back."""


class CutOff(Unavailable):
    """A call got no reply, so the daemon may or may not have carried it out."""


_BY_NAME: dict[str, type[Error]] = {
    **{
        kind.__name__: kind
        for kind in (InvalidArgument, NotSupported, NoResponse, LimitExceeded, InvalidConfig, NotSaved)
    },
    "LimitsExceeded": LimitExceeded,
    "UnknownInterface": NotSupported,
    "UnknownObject": ObjectGone,
}


def from_reply(name: str, text: str) -> Error:
    kind = name.rpartition(".")[2]
    if kind == "AccessDenied":
        return AccessDenied(
            "only root and the group segpanel may use segpaneld; "
            "join it with `sudo usermod -aG segpanel $USER` and log in again"
        )
    if kind == "NoReply":
        return CutOff("segpaneld stopped before it had answered")
    if kind in ("ServiceUnknown", "NameHasNoOwner"):
        return Unavailable("segpaneld is not running")
    if kind == "UnknownMethod":
        return NotSupported(f"segpaneld is older than this package; upgrade it ({text})")
    return _BY_NAME.get(kind, Error)(text or name)
