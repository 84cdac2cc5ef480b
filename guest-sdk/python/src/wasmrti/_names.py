"""Names and handles. The host is asked about each once."""

from collections.abc import Callable, Iterable

from . import _host as host
from ._types import Names


def listed(names: Names) -> list[str]:
    """A single name is not taken for a sequence of letters."""
    found = [names] if isinstance(names, str) else list(names)
    for name in found:
        if not isinstance(name, str):
            raise TypeError(f"a name must be str, not {type(name).__name__}")
        name.encode()
    return found


class Table:
    """Things with a name of their own. A class has several, so callbacks use the one that the federate has used."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._handles: dict[str, int] = {}
        self._full_names: dict[int, str] = {}
        self.spellings: dict[int, str] = {}

    def handle(self, name: str) -> int:
        handle = self._handles.get(name)
        if handle is None:
            handle = self._handles[name] = getattr(host.support, f"get_{self._kind}_handle")(name)
            self.spellings.setdefault(handle, name)
        return handle

    def adopt(self, name: str) -> int:
        """As `handle`, for a subscription, whose spelling counts above any other."""
        handle = self.handle(name)
        self.spellings[handle] = name
        return handle

    def handles(self, names: Names) -> list[int]:
        return [self.handle(name) for name in listed(names)]

    def name(self, handle: int) -> str:
        return self.spellings.get(handle) or self.full_name(handle)

    def names(self, handles: Iterable[int]) -> list[str]:
        return [self.name(handle) for handle in handles]

    def full_name(self, handle: int) -> str:
        name = self._full_names.get(handle)
        if name is None:
            name = self._full_names[handle] = getattr(host.support, f"get_{self._kind}_name")(handle)
        return name


class Members:
    """The attributes or the parameters of every class."""

    def __init__(self, find: Callable[[int, str], int], spell: Callable[[int, int], str]) -> None:
        self._find, self._spell = find, spell
        self._handles: dict[tuple[int, str], int] = {}
        self._names: dict[int, str] = {}

    def handle(self, owner: int, name: str) -> int:
        handle = self._handles.get((owner, name))
        if handle is None:
            handle = self._handles[owner, name] = self._find(owner, name)
            self._names[handle] = name
        return handle

    def handles(self, owner: int, names: Names) -> list[int]:
        return [self.handle(owner, name) for name in listed(names)]

    def name(self, owner: int, handle: int) -> str:
        name = self._names.get(handle)
        if name is None:
            name = self._names[handle] = self._spell(owner, handle)
        return name

    def names(self, owner: int, handles: Iterable[int]) -> list[str]:
        return [self.name(owner, handle) for handle in handles]


object_classes = Table("object_class")
interaction_classes = Table("interaction_class")
dimensions = Table("dimension")
transportations = Table("transportation_type")
federates = Table("federate")
federates.spellings[0] = "RTI"
attributes = Members(
    lambda owner, name: host.support.get_attribute_handle(owner, name),
    lambda owner, handle: host.support.get_attribute_name(owner, handle),
)
parameters = Members(
    lambda owner, name: host.support.get_parameter_handle(owner, name),
    lambda owner, handle: host.support.get_parameter_name(owner, handle),
)
