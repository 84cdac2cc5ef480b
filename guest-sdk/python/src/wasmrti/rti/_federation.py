"""Membership, synchronization points, save and restore."""

from collections.abc import Mapping

from .. import _convert as convert
from .. import _host as host
from .. import _names as names
from .. import _session as session
from .._types import Execution, Names, ResignAction


def describe_execution() -> Execution:
    """Tells a federate how it stands. The host has joined it, with its time policy, before it starts."""
    found = host.federation.describe_execution()
    return Execution(
        found.federation_name,
        found.federate_name,
        found.time.value,
        convert.optional_time(found.until),
        convert.optional_time(found.lookahead),
        found.constrained,
    )


def join_federation_execution(federate_type: str, additional_fom_modules: Mapping[str, bytes] | None = None) -> None:
    """Joins again after resigning, with the same name and no time policy. Modules are given by name. Ends this turn."""
    modules = [
        host.federation.FomModule(str(name), bytes(memoryview(content)))
        for name, content in (additional_fom_modules or {}).items()
    ]
    host.federation.join_federation_execution(federate_type, modules)
    session.joined()


def resign_federation_execution(action: ResignAction = ResignAction.CANCEL_THEN_DELETE_THEN_DIVEST) -> None:
    """Leaves the execution. The end of the program does the same with the automatic resign directive."""
    host.federation.resign_federation_execution(host.types.ResignAction[action.name])
    session.state.member = False


def register_federation_synchronization_point(label: str, *, tag: bytes = b"", members: Names = ()) -> None:
    """Asks for a synchronization point. No members means everybody, late joiners included."""
    host.federation.register_federation_synchronization_point(
        label, tag, [host.support.get_federate_handle(name) for name in names.listed(members)]
    )


def synchronization_point_achieved(label: str, *, successfully: bool = True) -> None:
    """Reports that this federate has reached an announced point."""
    host.federation.synchronization_point_achieved(label, successfully)


def request_federation_save(label: str, *, time: float | None = None) -> None:
    """Asks for a save, now or at a logical time."""
    host.federation.request_federation_save(label, None if time is None else convert.logical_time(time))


def federate_save_begun() -> None:
    """Answers `initiate_federate_save`."""
    host.federation.federate_save_begun()


def federate_save_complete() -> None:
    """Reports that this federate has saved its state."""
    host.federation.federate_save_complete()


def federate_save_not_complete() -> None:
    """Reports that this federate could not save, which fails the save for all."""
    host.federation.federate_save_not_complete()


def abort_federation_save() -> None:
    """Fails the save in progress."""
    host.federation.abort_federation_save()


def query_federation_save_status() -> None:
    """Asks for `federation_save_status_response`."""
    host.federation.query_federation_save_status()


def request_federation_restore(label: str) -> None:
    """Asks to go back to a save."""
    host.federation.request_federation_restore(label)


def federate_restore_complete() -> None:
    """Reports that this federate has restored its state."""
    host.federation.federate_restore_complete()


def federate_restore_not_complete() -> None:
    """Reports that this federate could not restore, which fails the restore for all."""
    host.federation.federate_restore_not_complete()


def abort_federation_restore() -> None:
    """Fails the restore in progress."""
    host.federation.abort_federation_restore()


def query_federation_restore_status() -> None:
    """Asks for `federation_restore_status_response`."""
    host.federation.query_federation_restore_status()
