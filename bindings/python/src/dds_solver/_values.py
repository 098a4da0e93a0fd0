"""Python's values as the library's trees of values, in which it reads Z and complex data."""

from collections.abc import Callable, Mapping
from ctypes import c_char_p, c_int64
from typing import Any

import numpy as np
import scipy.sparse as sp

from ._arrays import Matrix, c_string, real, vector
from ._library import Handle, lib

ZLike = Mapping[str, Any]


class Numbers:
    """A real or complex array, as one or two real matrices."""

    def __init__(self, values: Any, convert: Callable[[Any], Matrix]) -> None:
        try:
            is_complex = np.iscomplexobj(values)
        except ValueError:  # The array is ragged, and `convert` says so by name.
            is_complex = False
        if is_complex:
            values = values.tocsc() if sp.issparse(values) else np.asanyarray(values)
        self.parts = [convert(part) for part in ((values.real, values.imag) if is_complex else (values,))]

    @classmethod
    def matrix(cls, name: str, values: Any) -> "Numbers":
        return cls(values, lambda part: Matrix(name, part))

    @classmethod
    def vector(cls, name: str, values: Any, length: int, reason: str) -> "Numbers":
        return cls(values, lambda part: Matrix(name, vector(name, part, length, reason)[:, None]))

    @property
    def shape(self) -> tuple[int, int]:
        return self.parts[0].rows, self.parts[0].cols


class Value(Handle):
    """The library's copy of ``content``, which a message calls ``name``."""

    def __init__(self, name: str, content: object) -> None:
        super().__init__(lib.dds_value_free, lib.dds_value_new())
        store(self, name, content)


def store(value: object, name: str, content: Any, *, is_item: bool = False) -> None:
    """A dict becomes a struct, and a list of arrays or dicts a cell array. A tuple in such a list is a row."""
    if isinstance(content, Numbers):
        (lib.dds_value_set_matrix if len(content.parts) == 1 else lib.dds_value_set_complex)(value, *content.parts)
    elif isinstance(content, str):
        lib.dds_value_set_text(value, c_string(name, content))
    elif isinstance(content, Mapping):
        fields = [c_string(f"a field of {name}", str(field)) for field in content]
        lib.dds_value_set_struct(value, 1, len(fields), (c_char_p * len(fields))(*fields))
        for index, (field, item) in enumerate(content.items()):
            if item is not None:
                store(lib.dds_value_item(value, index), f"{name}.{field}", item)
    elif is_cell(content) or (is_item and isinstance(content, tuple)):
        lib.dds_value_set_cell(value, 1, c_int64(len(content)))
        for index, item in enumerate(content):
            store(lib.dds_value_item(value, index), f"{name}[{index}]", item, is_item=True)
    elif sp.issparse(content) and content.ndim == 2:
        store(value, name, Numbers.matrix(name, content))
    elif content is not None:
        store(value, name, Numbers(content, lambda part: Matrix(name, np.atleast_2d(real(name, part)))))


def is_cell(content: Any) -> bool:
    """Whether a list holds anything but the entries or the rows of one matrix."""
    if not isinstance(content, list | tuple):
        return isinstance(content, np.ndarray) and content.ndim > 2
    if any(isinstance(item, Mapping | Numbers | str) or sp.issparse(item) for item in content):
        return True
    try:
        return np.ndim(content) > 2
    except ValueError:
        return True
