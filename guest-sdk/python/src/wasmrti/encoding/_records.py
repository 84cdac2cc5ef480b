"""Fixed and variant records. Their values are dataclasses or dicts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from ._codec import Codec, EncodingError, Reader, pad
from ._scalars import HLAunsignedInteger32BE

T = TypeVar("T")


class _Padding(Codec[None]):
    def __init__(self, boundary: int) -> None:
        self._boundary = boundary

    def _write(self, out: bytearray, value: None) -> None:
        pad(out, self._boundary)

    def _read(self, reader: Reader) -> None:
        reader.align(self._boundary)


RPRpaddingTo32Array: Codec[None] = _Padding(4)
"""As a field of a record: zeros up to a multiple of 4 bytes. The record's values have no such field."""
RPRpaddingTo64Array: Codec[None] = _Padding(8)
"""The same, up to a multiple of 8 bytes."""


def _field(record: object, name: str) -> Any:
    return record.get(name) if isinstance(record, dict) else getattr(record, name, None)


def _write_field(out: bytearray, record: object, name: str, codec: Codec[Any]) -> None:
    value = _field(record, name)
    if value is None and not isinstance(codec, _Padding):
        raise EncodingError("this field is missing", name)
    try:
        codec._write(out, value)
    except EncodingError as error:
        raise error.within(name) from None


def _read_field(reader: Reader, fields: dict[str, Any], name: str, codec: Codec[Any]) -> None:
    try:
        value = codec._read(reader)
    except EncodingError as error:
        raise error.within(name) from None
    if value is not None:
        fields[name] = value


Lengths = Mapping[str, Callable[[Mapping[str, Any]], int]]


class _FixedRecord(Codec[T]):
    def __init__(self, make: Callable[..., T], fields: Mapping[str, Codec[Any]], lengths: Lengths) -> None:
        self._make, self._fields, self._lengths = make, dict(fields), lengths
        self.alignment = max((codec.alignment for codec in fields.values()), default=1)

    def _write(self, out: bytearray, value: T) -> None:
        pad(out, self.alignment)
        for name, codec in self._fields.items():
            _write_field(out, value, name, codec)
        for name, length in self._lengths.items():
            stated, found = length({field: _field(value, field) for field in self._fields}), len(_field(value, name))
            if stated != found:
                raise EncodingError(f"the fields before it call for {stated} elements, not {found}", name)

    def _read(self, reader: Reader) -> T:
        reader.align(self.alignment)
        fields: dict[str, Any] = {}
        for name, codec in self._fields.items():
            reader.length = self._lengths[name](fields) if name in self._lengths else None
            if reader.length is not None and reader.length < 0:
                raise EncodingError(f"the fields before it call for {reader.length} elements", name)
            _read_field(reader, fields, name, codec)
        return self._make(**fields)


def fixed_record(make: Callable[..., T], fields: Mapping[str, Codec[Any]], lengths: Lengths | None = None) -> Codec[T]:
    """HLAfixedRecord. `make` is a dataclass with these fields, or `dict`.

    For a field that is a `lengthless_array`, `lengths` can work out its count from the fields before it.
    """
    return _FixedRecord(make, fields, lengths or {})


class Alternative(NamedTuple):
    """One case of a variant record."""

    name: str
    codec: Codec[Any] | None
    """None if the case carries no value."""
    when: Iterable[Any] | None = None
    """The discriminants that choose it. None is HLAother: all that no other case names."""


class _VariantRecord(Codec[T]):
    def __init__(
        self, make: Callable[..., T], discriminant: tuple[str, Codec[Any]], alternatives: Iterable[Alternative]
    ) -> None:
        self._make, self._discriminant = make, discriminant
        self._chosen: dict[Any, Alternative] = {}
        self._other = Alternative("", None)
        self.alignment = discriminant[1].alignment
        for alternative in alternatives:
            if alternative.codec:
                self.alignment = max(self.alignment, alternative.codec.alignment)
            if alternative.when is None:
                self._other = alternative
            else:
                self._chosen.update(dict.fromkeys(alternative.when, alternative))

    def _write_discriminant(self, out: bytearray, value: T) -> Alternative:
        pad(out, self.alignment)
        _write_field(out, value, *self._discriminant)
        return self._chosen.get(_field(value, self._discriminant[0]), self._other)

    def _read_discriminant(self, reader: Reader, fields: dict[str, Any]) -> Alternative:
        reader.align(self.alignment)
        _read_field(reader, fields, *self._discriminant)
        return self._chosen.get(fields[self._discriminant[0]], self._other)

    def _write(self, out: bytearray, value: T) -> None:
        name, codec, _ = self._write_discriminant(out, value)
        if codec:
            pad(out, self.alignment)
            _write_field(out, value, name, codec)

    def _read(self, reader: Reader) -> T:
        fields: dict[str, Any] = {}
        name, codec, _ = self._read_discriminant(reader, fields)
        if codec:
            reader.align(self.alignment)
            _read_field(reader, fields, name, codec)
        else:
            reader.align_if(reader.pads_empty_variants, self.alignment)
        return self._make(**fields)


class _ExtendableVariantRecord(_VariantRecord[T]):
    unknown: str | None = None

    def _write(self, out: bytearray, value: T) -> None:
        name, codec, _ = self._write_discriminant(out, value)
        HLAunsignedInteger32BE._write(out, 0)
        header_end = len(out)
        unknown = self.unknown and _field(value, self.unknown)
        if codec or unknown:
            pad(out, self.alignment)
            start = len(out)
            if codec:
                _write_field(out, value, name, codec)
            else:
                out.extend(unknown or b"")
            out[header_end - 4 : header_end] = HLAunsignedInteger32BE.encode(len(out) - start)

    def _read(self, reader: Reader) -> T:
        fields: dict[str, Any] = {}
        name, codec, _ = self._read_discriminant(reader, fields)
        length = HLAunsignedInteger32BE._read(reader)
        if not codec and not length:
            reader.align_if(reader.pads_empty_variants, self.alignment)
            return self._make(**fields)
        reader.align(self.alignment)
        start = reader.at
        content = reader.take(length)
        if codec:
            # What the alternative leaves of its length is padding, or a later edition's fields.
            outer_end, reader.at, reader.end = reader.end, start, start + length
            _read_field(reader, fields, name, codec)
            reader.at, reader.end = start + length, outer_end
        elif self.unknown:
            fields[self.unknown] = content
        return self._make(**fields)


def variant_record(
    make: Callable[..., T], discriminant: tuple[str, Codec[Any]], alternatives: Iterable[Alternative]
) -> Codec[T]:
    """HLAvariantRecord. `make` is `dict`, or a dataclass with the discriminant and an optional field for each case."""
    return _VariantRecord(make, discriminant, alternatives)


def extendable_variant_record(
    make: Callable[..., T],
    discriminant: tuple[str, Codec[Any]],
    alternatives: Iterable[Alternative],
    unknown: str | None = None,
) -> Codec[T]:
    """HLAextendableVariantRecord and RPRextendedVariantRecord, which state the length of their value.

    The bytes of a case that is not listed go in the field `unknown`, or are skipped.
    """
    codec = _ExtendableVariantRecord(make, discriminant, alternatives)
    codec.alignment, codec.unknown = 8, unknown
    return codec
