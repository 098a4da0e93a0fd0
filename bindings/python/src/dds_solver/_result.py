"""What a solve returns."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Vector
from ._library import Handle, lib, texts

# The library's names for the fields of Residuals.
RESIDUAL_NAMES = (b"primal_residual", b"dual_residual", b"gap", b"infeasibility", b"unboundedness")


class Status(IntEnum):
    """How a solve ended. The first three are checked on the caller's data; the others come with the best point."""

    SOLVED = 1
    UNBOUNDED = 2
    INFEASIBLE = 3
    ILL_CONDITIONED = 4
    INACCURATE = 5
    ITERATION_LIMIT = 6
    TIME_LIMIT = 7
    INTERRUPTED = 8

    def __str__(self) -> str:
        return str(lib.dds_status_name(self).decode())

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)


@dataclass(frozen=True)
class Residuals:
    """How well (x, y) does on the caller's data. Each measure is relative, and passes when at most ``tol``.

    Attributes:
        primal: How far Ax + b lies outside the sets.
        dual: The size of A'y + c + Px.
        gap: The difference between the two objectives.
        infeasibility: How far y is from a certificate of infeasibility; may be infinite.
        unboundedness: How far x is from a ray; may be infinite.
    """

    primal: float
    dual: float
    gap: float
    infeasibility: float
    unboundedness: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of a solve, in the caller's own scaling and rows.

    Attributes:
        status: How the solve ended.
        x: One entry for each column of A; a ray if unbounded.
        y: One entry for each row of A, with A'y + c + Px = 0; a certificate if infeasible. If the problem has a
            Hermitian set, y is complex, and A'y stands for ``(A.conj().T @ y).real``.
        objective: c'x + x'Px/2; for a problem from a file, in the file's own sense and with its constant.
        dual_objective: b'y - S(y) - x'Px/2, with S the support function of the sets.
        residuals: The measures of (x, y).
        iterations: The number of factorisations of the Newton system.
        time: The seconds that the solve took.
        warnings: What the caller should know of the input.
        conflicting_rows: If infeasible, the rows that the certificate rests on, counted from 0.
        worst_rows: If no claim is made, up to 10 rows that miss ``tol`` by their own size, the worst first.
        worst_variables: Likewise, the variables whose entries of A'y + c + Px miss it.
    """

    status: Status
    x: Vector
    y: NDArray[Any]
    objective: float
    dual_objective: float
    residuals: Residuals
    iterations: int
    time: float
    warnings: tuple[str, ...]
    conflicting_rows: tuple[int, ...] = ()
    worst_rows: tuple[int, ...] = ()
    worst_variables: tuple[int, ...] = ()

    def __repr__(self) -> str:
        measures = self.residuals
        return (
            f"<Result: {self.status}, objective {self.objective:.9g}, {self.iterations} iterations in "
            f"{self.time:.3g} s, residuals {measures.primal:.1e} primal, {measures.dual:.1e} dual, "
            f"{measures.gap:.1e} gap>"
        )


def copied(pointer: Any, length: int) -> Vector:
    return np.array(np.ctypeslib.as_array(pointer, (length,)), np.float64) if length else np.empty(0)


def indices(result: Handle, name: bytes) -> tuple[int, ...]:
    found: list[int] = []
    while (index := lib.dds_result_index(result, name, len(found))) >= 0:
        found.append(index)
    return tuple(found)


def multipliers(model: Handle, result: Handle) -> NDArray[Any]:
    stored, y = lib.dds_result_y(result), np.empty(lib.dds_result_rows(result))
    lib.dds_model_y(model, stored, y)
    if not lib.dds_model_is_complex(model):
        return y
    imaginary = np.empty_like(y)
    lib.dds_model_imaginary_y(model, stored, imaginary)
    return y + 1j * imaginary


def read_result(model: Handle, result: Handle) -> Result:
    return Result(
        status=Status(lib.dds_result_status(result)),
        x=copied(lib.dds_result_x(result), lib.dds_result_variables(result)),
        y=multipliers(model, result),
        objective=lib.dds_result_value(result, b"objective"),
        dual_objective=lib.dds_result_value(result, b"dual_objective"),
        residuals=Residuals(*(lib.dds_result_value(result, name) for name in RESIDUAL_NAMES)),
        iterations=int(lib.dds_result_value(result, b"iterations")),
        time=lib.dds_result_value(result, b"time"),
        warnings=texts(lib.dds_result_warning, result),
        conflicting_rows=indices(result, b"conflicting_rows"),
        worst_rows=indices(result, b"worst_rows"),
        worst_variables=indices(result, b"worst_variables"),
    )
