"""Arrays and strings."""

from __future__ import annotations

from collections.abc import Sized
from enum import Enum, auto
from typing import Any, TypeVar

from ._codec import Codec, EncodingError, Reader, pad
from ._scalars import Character, HLAASCIIchar, HLAoctet, HLAunicodeChar, HLAunsignedInteger32BE, Integer

T = TypeVar("T")

_DYNAMIC = 2**31 - 1
_MOST_EMPTY_ELEMENTS = 1 << 16
"""Elements of no size would otherwise turn a four-byte count into gigabytes."""


class _End(Enum):
    FIXED = auto()
    COUNTED = auto()
    TERMINATED = auto()
    UNMARKED = auto()


class Array(Codec[list[T]]):
    """A list of elements. `as_text` and `as_bytes` give the same layout a handier Python type."""

    def __init__(self, element: Codec[T], end: _End, least: int, most: int) -> None:
        self._element, self._end, self._least, self._most = element, end, least, most
        self.alignment = max(element.alignment, 4 if end is _End.COUNTED else 1)

    def as_text(self) -> Codec[str]:
        """For an array of characters. A fixed one is filled up with zeros, which decoding drops."""
        if not isinstance(self._element, Character):
            raise TypeError("only an array of HLAASCIIchar or HLAunicodeChar is text")
        return _Text(self, self._element)

    def as_bytes(self) -> Codec[bytes]:
        """For an array of octets."""
        if not isinstance(self._element, Integer) or self._element.size != 1:
            raise TypeError("only an array of octets is bytes")
        return _Bytes(self)

    def _write(self, out: bytearray, value: list[T]) -> None:
        if not isinstance(value, Sized):
            raise EncodingError(f"expected a list, found {value!r}")
        self._write_count(out, len(value))
        start = len(out)
        for index, element in enumerate(value):
            try:
                self._element._write(out, element)
            except EncodingError as error:
                raise error.within(f"[{index}]") from None
        self._write_end(out, start)

    def _read(self, reader: Reader) -> list[T]:
        count, element = self._read_count(reader), self._element
        elements: list[T] = []
        most = reader.end - reader.at + _MOST_EMPTY_ELEMENTS
        try:
            while (
                len(elements) < count if count is not None else reader.at + -reader.at % element.alignment < reader.end
            ):
                if len(elements) == most:
                    raise EncodingError("the array has too many elements to decode")
                elements.append(element._read(reader))
        except EncodingError as error:
            raise error.within(f"[{len(elements)}]") from None
        self._read_end(reader)
        return elements

    def _write_count(self, out: bytearray, count: int) -> None:
        if not self._least <= count <= self._most:
            allowed = self._least if self._least == self._most else f"{self._least} to {self._most}"
            raise EncodingError(f"expected {allowed} elements, found {count}")
        pad(out, self.alignment)
        if self._end is _End.COUNTED:
            HLAunsignedInteger32BE._write(out, count)

    def _write_end(self, out: bytearray, start: int) -> None:
        if self._end is _End.TERMINATED:
            if self._count_to_zero(out, start, len(out)) is not None:
                raise EncodingError("a null-terminated array cannot hold a zero")
            out += bytes(self._element.alignment)

    def _read_count(self, reader: Reader) -> int | None:
        stated, reader.length = reader.length, None
        reader.align(self.alignment)
        if self._end is _End.FIXED:
            return self._least
        if self._end is _End.UNMARKED:
            return stated
        if self._end is _End.COUNTED:
            count = HLAunsignedInteger32BE._read(reader)
            if count == 0:
                reader.align_if(reader.pads_empty_arrays, self._element.alignment)
            return count
        found = self._count_to_zero(reader.data, reader.at, reader.end)
        if found is None:
            raise EncodingError("the bytes end before the terminating zero")
        return found

    def _read_end(self, reader: Reader) -> None:
        if self._end is _End.TERMINATED:
            reader.take(self._element.alignment)

    def _count_to_zero(self, data: bytes | bytearray, start: int, end: int) -> int | None:
        size = self._element.alignment
        found = data.find(bytes(size), start, end)
        while found >= 0 and (found - start) % size:
            found = data.find(bytes(size), found + 1, end)
        return None if found < 0 else (found - start) // size

    def _write_units(self, out: bytearray, units: bytes) -> None:
        self._write_count(out, len(units) // self._element.alignment)
        out += units
        self._write_end(out, len(out) - len(units))

    def _read_units(self, reader: Reader) -> bytes:
        count, size = self._read_count(reader), self._element.alignment
        units = reader.take(size * ((reader.end - reader.at) // size if count is None else count))
        self._read_end(reader)
        return units


class _Text(Codec[str]):
    def __init__(self, array: Array[Any], character: Character) -> None:
        self._array, self._character, self.alignment = array, character, array.alignment
        self._fixed_size = array._least * character.alignment if array._end is _End.FIXED else 0

    def _write(self, out: bytearray, value: str) -> None:
        self._array._write_units(out, self._character.to_units(value).ljust(self._fixed_size, b"\0"))

    def _read(self, reader: Reader) -> str:
        text = self._character.from_units(self._array._read_units(reader))
        return text.rstrip("\0") if self._fixed_size else text


class _Bytes(Codec[bytes]):
    def __init__(self, array: Array[Any]) -> None:
        self._array, self.alignment = array, array.alignment

    def _write(self, out: bytearray, value: bytes) -> None:
        if not isinstance(value, bytes | bytearray):
            raise EncodingError(f"expected bytes, found {value!r}")
        self._array._write_units(out, value)

    def _read(self, reader: Reader) -> bytes:
        return self._array._read_units(reader)


def fixed_array(element: Codec[T], count: int) -> Array[T]:
    """HLAfixedArray: exactly `count` elements."""
    return Array(element, _End.FIXED, count, count)


def variable_array(element: Codec[T], least: int = 0, most: int = _DYNAMIC) -> Array[T]:
    """HLAvariableArray: a count, then the elements."""
    return Array(element, _End.COUNTED, least, most)


def lengthless_array(element: Codec[T], least: int = 0, most: int = _DYNAMIC) -> Array[T]:
    """RPRlengthlessArray: elements up to the end of the bytes, or as many as the `lengths` of its record say."""
    return Array(element, _End.UNMARKED, least, most)


def null_terminated_array(element: Codec[T], least: int = 0, most: int = _DYNAMIC) -> Array[T]:
    """RPRnullTerminatedArray: characters or numbers, then a zero."""
    return Array(element, _End.TERMINATED, least, most)


HLAASCIIstring = variable_array(HLAASCIIchar).as_text()
HLAunicodeString = variable_array(HLAunicodeChar).as_text()
HLAopaqueData = variable_array(HLAoctet).as_bytes()
raw = lengthless_array(HLAoctet).as_bytes()
"""The bytes as they are, for a value with no known encoding."""
