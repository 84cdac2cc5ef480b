"""Numbers, characters and enumerations."""

from __future__ import annotations

import operator
import struct
from enum import IntEnum
from typing import Literal, Self, TypeVar

from ._codec import Codec, EncodingError, Reader, pad

E = TypeVar("E", bound=IntEnum)


class Integer(Codec[int]):
    """An integer of `size` bytes, from 1 to 8."""

    def __init__(self, size: int, *, signed: bool, little_endian: bool = False) -> None:
        self.size, self._signed = size, signed
        self._order: Literal["little", "big"] = "little" if little_endian else "big"
        self.alignment = 1 << (size - 1).bit_length()

    def encode(self, value: int) -> bytes:
        try:
            return operator.index(value).to_bytes(self.size, self._order, signed=self._signed)
        except (OverflowError, TypeError):
            low = -(1 << 8 * self.size - 1) if self._signed else 0
            high = low + (1 << 8 * self.size) - 1
            raise EncodingError(f"expected an integer from {low} to {high}, found {value!r}") from None

    def _write(self, out: bytearray, value: int) -> None:
        pad(out, self.alignment)
        out += self.encode(value)

    def _read(self, reader: Reader) -> int:
        reader.align(self.alignment)
        return int.from_bytes(reader.take(self.size), self._order, signed=self._signed)


class Float(Codec[float]):
    def __init__(self, layout: str) -> None:
        self._struct = struct.Struct(layout)
        self.alignment = self._struct.size

    def encode(self, value: float) -> bytes:
        try:
            return self._struct.pack(value)
        except (struct.error, OverflowError):
            raise EncodingError(f"expected a number that fits {8 * self.alignment} bits, found {value!r}") from None

    def _write(self, out: bytearray, value: float) -> None:
        pad(out, self.alignment)
        out += self.encode(value)

    def _read(self, reader: Reader) -> float:
        reader.align(self.alignment)
        value: float = self._struct.unpack(reader.take(self.alignment))[0]
        return value


class Character(Codec[str]):
    """One unit of `charset`."""

    def __init__(self, size: int, charset: str) -> None:
        self.alignment, self._charset = size, charset

    def to_units(self, text: str) -> bytes:
        if not isinstance(text, str):
            raise EncodingError(f"expected a string, found {text!r}")
        try:
            return text.encode(self._charset, "surrogatepass")
        except UnicodeEncodeError as error:
            raise EncodingError(f"the character {text[error.start]!r} does not fit in an HLAASCIIchar") from None

    def from_units(self, units: bytes) -> str:
        return str(units, self._charset, "surrogatepass")

    def _write(self, out: bytearray, value: str) -> None:
        unit = self.to_units(value)
        if len(unit) != self.alignment:
            raise EncodingError(f"expected one character of {8 * self.alignment} bits, found {value!r}")
        pad(out, self.alignment)
        out += unit

    def _read(self, reader: Reader) -> str:
        reader.align(self.alignment)
        return self.from_units(reader.take(self.alignment))


class _Boolean(Codec[bool]):
    def __init__(self, representation: Codec[int]) -> None:
        self._representation, self.alignment = representation, representation.alignment

    def _write(self, out: bytearray, value: bool) -> None:
        if value not in (False, True):
            raise EncodingError(f"expected True or False, found {value!r}")
        self._representation._write(out, int(value))

    def _read(self, reader: Reader) -> bool:
        return self._representation._read(reader) != 0


def boolean(representation: Codec[int]) -> Codec[bool]:
    """False as 0 and True as 1."""
    return _Boolean(representation)


class Enumeration(IntEnum):
    """An `IntEnum` that also takes values without a name, which other federates do send."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        if not isinstance(value, int):
            return None
        unnamed = int.__new__(cls, value)
        unnamed._name_, unnamed._value_ = f"UNNAMED_{value}", value
        return unnamed


class _Enumerated(Codec[E]):
    def __init__(self, kind: type[E], representation: Codec[int]) -> None:
        self._kind, self._representation, self.alignment = kind, representation, representation.alignment

    def _write(self, out: bytearray, value: E) -> None:
        self._representation._write(out, value)

    def _read(self, reader: Reader) -> E:
        number = self._representation._read(reader)
        try:
            return self._kind(number)
        except ValueError as error:
            raise EncodingError(str(error)) from None


def enumerated(kind: type[E], representation: Codec[int]) -> Codec[E]:
    """The members of an `IntEnum` or an `Enumeration`, by their values."""
    return _Enumerated(kind, representation)


HLAinteger16BE = Integer(2, signed=True)
HLAinteger16LE = Integer(2, signed=True, little_endian=True)
HLAinteger32BE = Integer(4, signed=True)
HLAinteger32LE = Integer(4, signed=True, little_endian=True)
HLAinteger64BE = Integer(8, signed=True)
HLAinteger64LE = Integer(8, signed=True, little_endian=True)
HLAunsignedInteger16BE = Integer(2, signed=False)
HLAunsignedInteger16LE = Integer(2, signed=False, little_endian=True)
HLAunsignedInteger32BE = Integer(4, signed=False)
HLAunsignedInteger32LE = Integer(4, signed=False, little_endian=True)
HLAunsignedInteger64BE = Integer(8, signed=False)
HLAunsignedInteger64LE = Integer(8, signed=False, little_endian=True)
HLAfloat32BE = Float(">f")
HLAfloat32LE = Float("<f")
HLAfloat64BE = Float(">d")
HLAfloat64LE = Float("<d")
HLAoctet = HLAbyte = Integer(1, signed=False)
HLAoctetPairBE = HLAunsignedInteger16BE
HLAoctetPairLE = HLAunsignedInteger16LE
HLAASCIIchar = Character(1, "latin-1")
HLAunicodeChar = Character(2, "utf-16-be")
HLAboolean = boolean(HLAinteger32BE)
HLAfloat64Time = HLAfloat64BE
HLAinteger64Time = HLAinteger64BE
