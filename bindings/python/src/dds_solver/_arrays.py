"""Python's values in the forms that C takes. Only what C cannot see is checked here: types, shapes and lengths."""

from typing import Any, Protocol, SupportsFloat

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from ._library import CMatrix

Vector = NDArray[np.float64]


class Sparse(Protocol):
    """A SciPy sparse array or matrix."""

    def tocsc(self) -> Any: ...


MatrixLike = ArrayLike | Sparse


def real(name: str, values: Any) -> Vector:
    """A dense array of any shape. A cast alone would drop imaginary parts and masks, and parse strings."""
    if type(values) is np.ndarray and values.dtype == np.float64 and values.flags.aligned:
        return values
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call,unused-ignore]
        raise ValueError(f"{name} has masked entries")
    try:
        array = np.asarray(values.toarray() if sp.issparse(values) else values)
    except ValueError as error:
        raise ValueError(f"{name} is no rectangular array: {error}") from None
    numbers = array.dtype.kind == "O" and all(isinstance(entry, SupportsFloat) for entry in array.flat)
    if array.dtype.kind not in "biuf" and not numbers:
        found = type(values).__name__ if array.dtype.kind == "O" else array.dtype.name
        raise TypeError(f"{name} must hold real numbers, not {found}")
    return np.require(array, np.float64, "A")


def flat(name: str, values: Any) -> Vector:
    """A scalar, a row or a column, as a contiguous vector."""
    array = real(name, values)
    if array.size > 0 and sum(side > 1 for side in array.shape) > 1:
        raise ValueError(f"{name} must be a vector, but has the shape {array.shape}")
    return array.ravel()


def vector(name: str, values: Any, length: int, reason: str) -> Vector:
    """Like `flat`, for a length that `reason` explains, as in "A has {} rows"."""
    array = flat(name, values)
    if array.size != length:
        raise ValueError(f"{name} has {array.size} entries, but {reason.format(length)}")
    return array


def whole(name: str, values: Vector) -> NDArray[np.int64]:
    wrong = (values != np.floor(values)) | (abs(values) >= 2.0**63)
    if wrong.any():
        raise ValueError(f"{name} holds {values[wrong].flat[0]}, but must hold whole numbers of at most 63 bits")
    return np.ascontiguousarray(values, np.int64)


def integer(name: str, value: Any) -> int:
    """One whole number. ctypes would wrap a large one round without a word."""
    return int(whole(name, vector(name, value, 1, "must be one number"))[0])


def c_string(name: str, text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{name} holds a null character")
    return text.encode()


class Matrix(CMatrix):
    """A dds_matrix with the arrays that it points to."""

    def __init__(self, name: str, matrix: Any) -> None:
        if not sp.issparse(matrix):
            matrix = real(name, matrix)
        if matrix.ndim != 2:
            raise ValueError(f"{name} must be a matrix, but has the shape {matrix.shape}")
        if isinstance(matrix, np.ndarray):
            self.arrays: dict[str, NDArray[Any]] = {"values": matrix.ravel(order="F")}
        else:
            matrix = matrix.tocsc()
            start, index = (np.require(array, np.int64, ["C", "A"]) for array in (matrix.indptr, matrix.indices))
            values = flat(name, matrix.data)
            if len(start) != matrix.shape[1] + 1 or start[-1] > min(len(index), len(values)):
                raise ValueError(f"{name} is a broken sparse matrix: indptr does not fit its shape, indices and data")
            self.arrays = {"col_start": start, "row_index": index, "values": values}
        super().__init__(*matrix.shape, **{field: array.ctypes.data for field, array in self.arrays.items()})
