"""The bases of the classes that `wasmrti bindgen` writes."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

from . import _names as names
from . import callbacks as cb
from . import rti
from ._types import Retraction
from .encoding import Codec, EncodingError


class _Typed:
    NAME: ClassVar[str]
    """The class's full name in the FOM."""
    MEMBERS: ClassVar[Mapping[str, tuple[str, Codec[Any]]]]
    """For each field, its name in the FOM and its encoding."""

    def encode(self) -> dict[str, bytes]:
        """The fields that are not None, as the services take them."""
        values = {}
        for field, (name, codec) in self.MEMBERS.items():
            value = getattr(self, field)
            if value is not None:
                try:
                    values[name] = codec.encode(value)
                except EncodingError as error:
                    raise error.within(name) from None
        return values

    @classmethod
    def _decode(cls, table: names.Table, sent_as: str, values: Mapping[str, bytes]) -> Self | None:
        if not f"{table.full_name(table.handle(sent_as))}.".startswith(f"{cls.NAME}."):
            return None
        fields = {}
        for field, (name, codec) in cls.MEMBERS.items():
            if name in values:
                try:
                    fields[field] = codec.decode(values[name])
                except EncodingError as error:
                    raise error.within(name) from None
        try:
            return cls(**fields)
        except TypeError:
            missing = [name for name, _ in cls.MEMBERS.values() if name not in values]
            raise EncodingError(f"{cls.__name__} came without {', '.join(missing)}") from None

    @classmethod
    def _names(cls, fields: tuple[str, ...]) -> list[str]:
        for field in fields:
            if field not in cls.MEMBERS:
                raise ValueError(f"{cls.__name__} has no field {field!r}; it has {', '.join(cls.MEMBERS)}")
        return [cls.MEMBERS[field][0] for field in fields or cls.MEMBERS]


class ObjectClass(_Typed):
    """Values for some of an object class's attributes. The others are None."""

    @classmethod
    def publish(cls, *fields: str) -> None:
        """Publishes these fields, or all."""
        rti.publish_object_class_attributes(cls.NAME, cls._names(fields) or "HLAprivilegeToDeleteObject")

    @classmethod
    def subscribe(cls, *fields: str) -> None:
        """Subscribes to these fields, or all."""
        rti.subscribe_object_class_attributes(cls.NAME, cls._names(fields) or "HLAprivilegeToDeleteObject")

    @classmethod
    def register(cls, name: str | None = None) -> str:
        """Creates an instance and returns its name, as `rti.register_object_instance` does."""
        return rti.register_object_instance(cls.NAME, name)

    @classmethod
    def decode(cls, message: cb.ReflectAttributeValues) -> Self | None:
        """The message's values, if its instance is of this class or a subclass."""
        return cls._decode(names.object_classes, message.object_class, message.values)

    def update(
        self, instance: str, *, time: float | None = None, tie_break: int = 0, tag: bytes = b""
    ) -> Retraction | None:
        """Sends these values for `instance`."""
        return rti.update_attribute_values(instance, self.encode(), time=time, tie_break=tie_break, tag=tag)


class InteractionClass(_Typed):
    """An interaction. A parameter that is left out is None."""

    @classmethod
    def publish(cls) -> None:
        """Declares that this federate may send the interaction."""
        rti.publish_interaction_class(cls.NAME)

    @classmethod
    def subscribe(cls) -> None:
        """Asks for interactions of this class and its subclasses."""
        rti.subscribe_interaction_class(cls.NAME)

    @classmethod
    def decode(cls, message: cb.ReceiveInteraction | cb.ReceiveDirectedInteraction) -> Self | None:
        """The message's values, if it is of this class or a subclass."""
        return cls._decode(names.interaction_classes, message.interaction_class, message.values)

    def send(self, *, time: float | None = None, tie_break: int = 0, tag: bytes = b"") -> Retraction | None:
        """Sends the interaction. For regions or a target, pass `NAME` and `encode()` to that service."""
        return rti.send_interaction(self.NAME, self.encode(), time=time, tie_break=tie_break, tag=tag)
