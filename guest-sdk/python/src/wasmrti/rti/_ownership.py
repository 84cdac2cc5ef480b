"""Who may update an attribute of an instance."""

from .. import _host as host
from .. import _names as names
from .. import _session as session
from .._types import Names


def unconditional_attribute_ownership_divestiture(instance: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Gives up attributes at once."""
    host.ownership.unconditional_attribute_ownership_divestiture(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
    )


def negotiated_attribute_ownership_divestiture(instance: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Offers attributes, and keeps them until someone wants them."""
    host.ownership.negotiated_attribute_ownership_divestiture(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
    )


def confirm_divestiture(instance: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Answers `request_divestiture_confirmation`, and hands the attributes over."""
    host.ownership.confirm_divestiture(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
    )


def attribute_ownership_acquisition(instance: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Asks for attributes, and asks their owners to release them."""
    host.ownership.attribute_ownership_acquisition(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
    )


def attribute_ownership_acquisition_if_available(instance: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Asks for attributes that are unowned or on offer. Owners are not asked to release any."""
    host.ownership.attribute_ownership_acquisition_if_available(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
    )


def attribute_ownership_release_denied(instance: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Refuses those who wait for these attributes."""
    host.ownership.attribute_ownership_release_denied(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
    )


def attribute_ownership_divestiture_if_wanted(instance: str, attributes: Names, *, tag: bytes = b"") -> list[str]:
    """Hands over those of the attributes for which someone waits, and returns them."""
    return names.attributes.names(
        session.class_of(instance),
        host.ownership.attribute_ownership_divestiture_if_wanted(
            session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
        ),
    )


def cancel_negotiated_attribute_ownership_divestiture(instance: str, attributes: Names) -> None:
    """Takes back an offer."""
    host.ownership.cancel_negotiated_attribute_ownership_divestiture(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes)
    )


def cancel_attribute_ownership_acquisition(instance: str, attributes: Names) -> None:
    """Takes back a request. The answer is a confirmation, or the notification if the transfer came first."""
    host.ownership.cancel_attribute_ownership_acquisition(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes)
    )


def query_attribute_ownership(instance: str, attributes: Names) -> None:
    """Asks who owns these attributes. The answer is one callback for each owner."""
    host.ownership.query_attribute_ownership(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes)
    )


def is_attribute_owned_by_federate(instance: str, attribute: str) -> bool:
    """Tells whether this federate owns the attribute."""
    return host.ownership.is_attribute_owned_by_federate(
        session.handle_of(instance), names.attributes.handle(session.class_of(instance), attribute)
    )
