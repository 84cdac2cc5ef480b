"""For host/project/tests/script_bindings.rs: decodes each `PARAMETER HEX` with ./fom.py, and encodes it again."""

import dataclasses
import importlib
import sys


def numbers(value):
    if dataclasses.is_dataclass(value):
        value = list(vars(value).values())
    if isinstance(value, list | bytes):
        return [number for item in value for number in numbers(item)]
    return [float(value)] if isinstance(value, int | float) else []


sys.path.insert(0, ".")
codecs = dict(importlib.import_module("fom").Everything.MEMBERS.values())
for line in sys.stdin:
    name, digits = line.rstrip("\n").split(" ")
    value = codecs[name].decode(bytes.fromhex(digits))
    print(codecs[name].encode(value).hex(), *numbers(value))
