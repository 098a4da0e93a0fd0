"""The shared library and what include/dds.h declares. A call through ctypes releases the GIL."""

import ctypes
import os
from collections.abc import Callable
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ABI_VERSION = 1
EXCEPTIONS: dict[int, type[Exception]] = {1: ValueError, 2: MemoryError, 3: OSError, 4: ValueError, 5: ValueError}


class DDSWarning(UserWarning):
    """Something in the input that the caller should know of, or a status other than solved from ``DDS``."""


class ComplexDataError(TypeError, ValueError):
    """Complex numbers in real data are of the wrong type, though in A and b it depends on their rows."""


LogCallback = CFUNCTYPE(None, c_char_p, c_void_p)
StopCallback = CFUNCTYPE(c_int32, c_void_p)
PointCallback = CFUNCTYPE(c_int32, POINTER(c_double), c_void_p)
BarrierCallback = CFUNCTYPE(c_int32, POINTER(c_double), POINTER(c_double), c_void_p)


class CMatrix(ctypes.Structure):
    _fields_ = (
        *[(name, c_int64) for name in ("rows", "cols")],
        *[(name, c_void_p) for name in ("col_start", "row_index", "values")],
    )


class CStep(ctypes.Structure):
    _fields_ = (("coefficient", c_double), ("left", c_int64), ("right", c_int64), ("operation", c_int64))


class CBarrier(ctypes.Structure):
    _fields_ = (
        ("rows", c_int64),
        ("parameter", c_double),
        ("interior_point", PointCallback),
        *[(name, BarrierCallback) for name in ("value", "gradient", "hessian")],
        ("data", c_void_p),
    )


class Doubles:
    """The type of an argument ``double *``, which takes a contiguous array of float64, or None."""

    @staticmethod
    def from_param(values: NDArray[np.float64] | None) -> c_void_p:
        return c_void_p(None if values is None else values.ctypes.data)


class Handle:
    """Owns a pointer from the library, and stands for it in a call."""

    def __init__(self, free: Callable[[c_void_p], None], address: int | None = None) -> None:
        self._free = free
        self._as_parameter_ = c_void_p(address)

    @property
    def out(self) -> Any:
        """The argument through which the library stores the pointer."""
        return ctypes.byref(self._as_parameter_)

    def __del__(self) -> None:
        self._free(self._as_parameter_)


HANDLE, OUT, MATRIX = c_void_p, POINTER(c_void_p), POINTER(CMatrix)

# The arguments of the functions that return a dds_error.
FALLIBLE: dict[str, tuple[Any, ...]] = {
    "options_set": (HANDLE, c_char_p, c_double),
    "options_set_text": (HANDLE, c_char_p, c_char_p),
    "options_set_log": (HANDLE, LogCallback, c_void_p),
    "options_set_stop": (HANDLE, StopCallback, c_void_p),
    "problem_new": (Doubles, MATRIX, Doubles, OUT),
    "problem_read": (c_char_p, c_int32, OUT),
    "problem_write_cbf": (HANDLE, c_char_p),
    "problem_add_intervals": (HANDLE, c_int64, Doubles, Doubles),
    "problem_add_rotated_cone": (HANDLE, c_int64),
    "problem_add_exponential_cones": (HANDLE, c_int64),
    "problem_add_power_cone": (HANDLE, c_int64, Doubles, c_int64),
    "problem_add_relative_entropy": (HANDLE, c_int64),
    "problem_add_sparse_semidefinite": (HANDLE, c_int64, c_int64, c_void_p, c_void_p),
    "problem_add_quantum_entropy": (HANDLE, c_int64),
    "problem_add_quantum_relative_entropy": (HANDLE, c_int64),
    "problem_add_conditional_entropy": (HANDLE, c_int64, c_void_p, c_int64, c_void_p, c_int32),
    "problem_add_hyperbolic_monomials": (HANDLE, c_int64, Doubles, MATRIX),
    "problem_add_hyperbolic_determinant": (HANDLE, c_int64, Doubles, MATRIX),
    "problem_add_hyperbolic_program": (HANDLE, c_int64, Doubles, c_int64, POINTER(CStep)),
    "problem_add_barrier": (HANDLE, POINTER(CBarrier)),
    "barrier_check": (POINTER(CBarrier), Doubles),
    "problem_solve": (HANDLE, HANDLE, OUT),
    "problem_trade_off": (HANDLE, Doubles, c_int64, Doubles, HANDLE, OUT),
    "problem_analytic_centre": (HANDLE, HANDLE, OUT),
    "model_from_problem": (HANDLE, OUT),
    "model_add_z": (HANDLE, HANDLE),
    "model_update": (HANDLE, HANDLE),
    "model_configure": (HANDLE, HANDLE, HANDLE),
    "model_check": (HANDLE, HANDLE, HANDLE, c_int64, POINTER(c_char_p), Doubles),
    "model_y": (HANDLE, POINTER(c_double), Doubles),
    "model_imaginary_y": (HANDLE, POINTER(c_double), Doubles),
    "value_set_matrix": (HANDLE, MATRIX),
    "value_set_complex": (HANDLE, MATRIX, MATRIX),
    "value_set_text": (HANDLE, c_char_p),
    "value_set_cell": (HANDLE, c_int64, POINTER(c_int64)),
    "value_set_struct": (HANDLE, c_int64, c_int64, POINTER(c_char_p)),
}

# The result, then the arguments, of the others.
PLAIN: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "last_error": (c_char_p,),
    "status_name": (c_char_p, c_int32),
    "options_new": (HANDLE,),
    "options_free": (None, HANDLE),
    "problem_variables": (c_int64, HANDLE),
    "problem_rows": (c_int64, HANDLE),
    "problem_variable_name": (c_char_p, HANDLE, c_int64),
    "problem_row_name": (c_char_p, HANDLE, c_int64),
    "model_problem": (HANDLE, HANDLE),
    "model_is_complex": (c_int32, HANDLE),
    "model_free": (None, HANDLE),
    "value_new": (HANDLE,),
    "value_item": (HANDLE, HANDLE, c_int64),
    "value_free": (None, HANDLE),
    "result_status": (c_int32, HANDLE),
    "result_variables": (c_int64, HANDLE),
    "result_rows": (c_int64, HANDLE),
    "result_x": (POINTER(c_double), HANDLE),
    "result_y": (POINTER(c_double), HANDLE),
    "result_value": (c_double, HANDLE, c_char_p),
    "result_index": (c_int64, HANDLE, c_char_p, c_int64),
    "result_warning": (c_char_p, HANDLE, c_int64),
    "result_free": (None, HANDLE),
}


def raise_on_error(code: Any, *_: Any) -> Any:
    if code:
        kind, message = EXCEPTIONS.get(code, RuntimeError), lib.dds_last_error().decode()
        raise (ComplexDataError if kind is ValueError and " is complex" in message else kind)(message)


def texts(function: Callable[[Any, int], bytes | None], handle: object) -> tuple[str, ...]:
    """The strings that ``function(handle, index)`` gives, up to the first NULL."""
    found: list[str] = []
    while (text := function(handle, len(found))) is not None:
        found.append(text.decode())
    return tuple(found)


def load() -> ctypes.CDLL:
    path = os.environ.get("DDS_LIBRARY") or next(Path(__file__).parent.glob("libdds.*"), None)
    if path is None:
        raise ImportError("dds_solver has no library: install the package with pip, or set DDS_LIBRARY to libdds")
    try:
        library = ctypes.CDLL(os.fspath(path))
        if (found := library.dds_abi_version()) != ABI_VERSION:
            raise ImportError(f"{path} has version {found} of the C interface, but dds_solver needs {ABI_VERSION}")
        for name, arguments in FALLIBLE.items():
            function = getattr(library, f"dds_{name}")
            function.restype, function.argtypes, function.errcheck = c_int32, arguments, raise_on_error
        for name, signature in PLAIN.items():
            function = getattr(library, f"dds_{name}")
            function.restype, function.argtypes = signature[0], signature[1:]
    except (OSError, AttributeError) as error:
        raise ImportError(f"dds_solver cannot use the library {path}: {error}") from error
    return library


lib = load()
