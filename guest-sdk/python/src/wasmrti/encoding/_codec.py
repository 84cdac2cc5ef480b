"""What all encodings share."""

from __future__ import annotations

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")

_MAX_DEPTH = 50


class EncodingError(ValueError):
    """A value does not fit its encoding, or bytes do not hold such a value."""

    def __init__(self, problem: str, path: str = "") -> None:
        super().__init__(f"{path}: {problem}" if path else problem)
        self.problem = problem
        self.path = path
        """The place in the value, such as `cargo[2].tonnes`."""

    def within(self, step: str) -> EncodingError:
        """The same problem, seen from one level further out."""
        dot = "." if self.path and not self.path.startswith("[") else ""
        return EncodingError(self.problem, f"{step}{dot}{self.path}")


class Reader:
    __slots__ = ("ambiguous", "at", "data", "depth", "end", "length", "pads_empty_arrays", "pads_empty_variants")

    def __init__(self, data: bytes, pads_empty_arrays: bool = False, pads_empty_variants: bool = False) -> None:
        self.data, self.at, self.end, self.depth = data, 0, len(data), 0
        self.pads_empty_arrays, self.pads_empty_variants = pads_empty_arrays, pads_empty_variants
        self.ambiguous = False
        self.length: int | None = None
        """What a record's earlier fields say of the length of the array that is read next."""

    def take(self, count: int) -> bytes:
        start = self.at
        if start + count > self.end:
            raise EncodingError(f"the bytes end after {self.end}, but this needs {start + count}")
        self.at = start + count
        return self.data[start : self.at]

    def align(self, boundary: int) -> None:
        if self.at % boundary:
            self.take(-self.at % boundary)

    def align_if(self, padded: bool, boundary: int) -> None:
        """Encoders disagree on whether padding goes before something that is absent."""
        self.ambiguous = self.ambiguous or self.at % boundary != 0
        if padded:
            self.align(boundary)


def pad(out: bytearray, boundary: int) -> None:
    if len(out) % boundary:
        out += bytes(-len(out) % boundary)


class Codec(ABC, Generic[T]):
    """Turns values of one HLA data type into bytes and back."""

    alignment: int = 1
    """The octet boundary: 1, 2, 4 or 8."""

    @abstractmethod
    def _write(self, out: bytearray, value: T) -> None:
        """Appends padding up to the alignment, and the value."""

    @abstractmethod
    def _read(self, reader: Reader) -> T:
        """Skips the padding, and reads the value."""

    def encode(self, value: T) -> bytes:
        """The bytes of `value`."""
        out = bytearray()
        self._write(out, value)
        return bytes(out)

    def decode(self, data: bytes) -> T:
        """The value that `data` holds, with nothing after it but padding."""
        first = Reader(data)
        problem = None
        try:
            value = self._read(first)
        except EncodingError as error:
            problem = error
        if not problem and first.at == len(data):
            return value
        for dialect in ((False, True), (True, False), (True, True)) if first.ambiguous else ():
            other = Reader(data, *dialect)
            with contextlib.suppress(EncodingError):
                found = self._read(other)
                if other.at == len(data):
                    return found
        if problem:
            raise problem
        # Some encoders also pad a value's end, as a C compiler pads a struct.
        if data[first.at :] != bytes(-first.at % self.alignment):
            raise EncodingError(f"the value ends after {first.at} bytes, but there are {len(data)}")
        return value


class _Recursive(Codec[T]):
    def __init__(self, codec: Callable[[], Codec[T]], alignment: int) -> None:
        self._codec, self.alignment = codec, alignment

    def _write(self, out: bytearray, value: T) -> None:
        self._codec()._write(out, value)

    def _read(self, reader: Reader) -> T:
        if reader.depth == _MAX_DEPTH:
            raise EncodingError(f"the value is nested deeper than the limit of {_MAX_DEPTH} levels")
        reader.depth += 1
        value = self._codec()._read(reader)
        reader.depth -= 1
        return value


def recursive(codec: Callable[[], Codec[T]], alignment: int) -> Codec[T]:
    """Stands for a codec inside its own definition."""
    return _Recursive(codec, alignment)
