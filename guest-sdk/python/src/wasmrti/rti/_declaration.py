"""What a federate sends and what it wants to receive. Each declaration adds to the earlier ones."""

from .. import _host as host
from .. import _names as names
from .._types import Names


def publish_object_class_attributes(object_class: str, attributes: Names) -> None:
    """Declares attributes that this federate may own. The privilege to delete comes with them."""
    host.declaration.publish_object_class_attributes(
        names.object_classes.handle(object_class),
        names.attributes.handles(names.object_classes.handle(object_class), attributes),
    )


def unpublish_object_class(object_class: str) -> None:
    """Withdraws all attributes of the class, and divests them."""
    host.declaration.unpublish_object_class(names.object_classes.handle(object_class))


def unpublish_object_class_attributes(object_class: str, attributes: Names) -> None:
    """Withdraws these attributes, and divests them."""
    host.declaration.unpublish_object_class_attributes(
        names.object_classes.handle(object_class),
        names.attributes.handles(names.object_classes.handle(object_class), attributes),
    )


def publish_interaction_class(interaction_class: str) -> None:
    """Declares an interaction that this federate may send."""
    host.declaration.publish_interaction_class(names.interaction_classes.handle(interaction_class))


def unpublish_interaction_class(interaction_class: str) -> None:
    """Withdraws an interaction."""
    host.declaration.unpublish_interaction_class(names.interaction_classes.handle(interaction_class))


def publish_object_class_directed_interactions(object_class: str, interaction_classes: Names) -> None:
    """Declares interactions that this federate may direct at instances of the class."""
    host.declaration.publish_object_class_directed_interactions(
        names.object_classes.handle(object_class), names.interaction_classes.handles(interaction_classes)
    )


def unpublish_object_class_directed_interactions(object_class: str, interaction_classes: Names | None = None) -> None:
    """Withdraws these directed interactions, or all of them."""
    host.declaration.unpublish_object_class_directed_interactions(
        names.object_classes.handle(object_class),
        None if interaction_classes is None else names.interaction_classes.handles(interaction_classes),
    )


def subscribe_object_class_attributes(
    object_class: str, attributes: Names, *, active: bool = True, update_rate: str | None = None
) -> None:
    """Asks for instances of the class and its subclasses. A passive subscription (`active` false) causes no
    advisories.
    """
    host.declaration.subscribe_object_class_attributes(
        names.object_classes.adopt(object_class),
        names.attributes.handles(names.object_classes.handle(object_class), attributes),
        active,
        update_rate,
    )


def unsubscribe_object_class(object_class: str) -> None:
    """Ends the subscription to all attributes of the class. Known instances stay known."""
    host.declaration.unsubscribe_object_class(names.object_classes.handle(object_class))


def unsubscribe_object_class_attributes(object_class: str, attributes: Names) -> None:
    """Ends the subscription to these attributes."""
    host.declaration.unsubscribe_object_class_attributes(
        names.object_classes.handle(object_class),
        names.attributes.handles(names.object_classes.handle(object_class), attributes),
    )


def subscribe_interaction_class(interaction_class: str, *, active: bool = True) -> None:
    """Asks for interactions of the class and its subclasses. A passive subscription causes no advisories."""
    host.declaration.subscribe_interaction_class(names.interaction_classes.adopt(interaction_class), active)


def unsubscribe_interaction_class(interaction_class: str) -> None:
    """Ends the subscription to an interaction."""
    host.declaration.unsubscribe_interaction_class(names.interaction_classes.handle(interaction_class))


def subscribe_object_class_directed_interactions(
    object_class: str, interaction_classes: Names, *, universally: bool = False
) -> None:
    """Asks for interactions directed at instances of which this federate owns an attribute or, universally, at any
    that it knows.
    """
    host.declaration.subscribe_object_class_directed_interactions(
        names.object_classes.handle(object_class),
        [names.interaction_classes.adopt(name) for name in names.listed(interaction_classes)],
        universally,
    )


def unsubscribe_object_class_directed_interactions(object_class: str, interaction_classes: Names | None = None) -> None:
    """Ends the subscription to these directed interactions, or to all of them."""
    host.declaration.unsubscribe_object_class_directed_interactions(
        names.object_classes.handle(object_class),
        None if interaction_classes is None else names.interaction_classes.handles(interaction_classes),
    )
