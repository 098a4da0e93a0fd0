"""Problems, and the calls that solve them."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from ctypes import byref, c_char_p, c_void_p
from functools import cached_property, partial
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Matrix, MatrixLike, Vector, c_string, flat, integer, vector, whole
from ._barrier import Barrier, c_barrier
from ._library import CBarrier, CStep, DDSWarning, Handle, LogCallback, StopCallback, lib, texts
from ._result import RESIDUAL_NAMES, Residuals, Result, Status, read_result
from ._trap import Trap
from ._values import Numbers, Value, ZLike

Log = Callable[[str], object]
Stop = Callable[[], object]


class Problem:
    """Minimise c'x + x'Px/2 subject to Ax + b in a product of sets, which take the rows in order.

    The sets of ``Z`` take the first rows, and each ``add_`` method the next ones. The data are copied. A problem can
    be changed and solved again, by one thread at a time.

    The rows of A and b that hold a matrix of a semidefinite, determinant or quantum set may be complex, which makes it
    Hermitian. x stays real, and y is then complex.
    """

    # The meaning of complex rows depends on their sets, so a complex A and b wait here until they are needed.
    _complex_data: Value | None = None

    def __init__(
        self, c: ArrayLike, A: MatrixLike, b: ArrayLike, Z: ZLike | None = None, *, P: MatrixLike | None = None
    ) -> None:
        matrix = Numbers.matrix("A", A)
        rows, cols = matrix.shape
        cost, shift = vector("c", c, cols, "A has {} columns"), Numbers.vector("b", b, rows, "A has {} rows")
        self._create(lib.dds_problem_new, cost, matrix.parts[0], shift.parts[0].arrays["values"])
        if len(matrix.parts) > 1 or len(shift.parts) > 1:
            self._complex_data = Value("data", {"A": matrix, "b": shift})
        if Z is not None:
            self.add_z(Z)
        if P is not None:
            self.update(P=P)

    def _create(self, function: Callable[..., Any], *arguments: object) -> None:
        """``function`` makes a dds_problem, which from then on belongs to a dds_model."""
        self._problem, self._model = c_void_p(), Handle(lib.dds_model_free)
        function(*arguments, byref(self._problem))
        lib.dds_model_from_problem(self._problem, self._model.out)
        self._problem = c_void_p(lib.dds_model_problem(self._model))
        self._in_use = threading.Lock()
        self._trap = Trap()
        self._barriers: list[CBarrier] = []
        self._shape: tuple[int, int] = lib.dds_problem_rows(self._problem), lib.dds_problem_variables(self._problem)

    @classmethod
    def read(cls, path: str | os.PathLike[str], *, relax_integers: bool = False) -> "Problem":
        """Reads an SDPA, CBF, MPS, QPS, LP or MAT-file, which may be gzipped.

        Integer variables are an error, unless ``relax_integers`` makes them continuous.
        """
        problem = cls.__new__(cls)
        problem._create(lib.dds_problem_read, c_string("path", os.fsdecode(path)), bool(relax_integers))
        return problem

    def write_cbf(self, path: str | os.PathLike[str]) -> None:
        """Writes the problem in the Conic Benchmark Format, gzipped if the path ends in ".gz"."""
        self._store_complex_data()
        self._call(lib.dds_problem_write_cbf, c_string("path", os.fsdecode(path)))

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of A."""
        return self._shape

    @cached_property
    def variable_names(self) -> tuple[str, ...]:
        """The name of each entry of x, if the problem is from an MPS or LP file; otherwise empty."""
        return tuple(self._call(partial(texts, lib.dds_problem_variable_name)))

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        """The name of each entry of y, likewise: that of a constraint or cone, or "bounds of" and a variable's."""
        return tuple(self._call(partial(texts, lib.dds_problem_row_name)))

    def add_z(self, Z: ZLike) -> None:
        """Adds the sets of a dict with any of the fields of Z, such as EQ, L, SOCP, SDP, EXP and LOGDET."""
        if not isinstance(Z, Mapping):
            raise TypeError(f"Z must be a dict such as {{'L': 2, 'SOCP': [3]}}, not {type(Z).__name__}")
        self._call_model(lib.dds_model_add_z, Value("Z", Z))

    def add_intervals(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Adds rows with lower <= z <= upper. A bound may be infinite, and one number serves every row."""
        low, high = flat("lower", lower), flat("upper", upper)
        if low.size != high.size and 1 not in (low.size, high.size):
            raise ValueError(f"lower has {low.size} entries, but upper has {high.size}")
        low, high = (side.copy() for side in np.broadcast_arrays(low, high))
        self._call(lib.dds_problem_add_intervals, low.size, low, high)

    def add_rotated_cone(self, m: int) -> None:
        """Adds 2 + m rows (s, t, v) with v'v <= 2st and s, t >= 0."""
        self._call(lib.dds_problem_add_rotated_cone, integer("m", m))

    def add_exponential_cones(self, count: int = 1) -> None:
        """Adds cones of 3 rows (t, s, r) with t >= s exp(r/s)."""
        self._call(lib.dds_problem_add_exponential_cones, integer("count", count))

    def add_power_cone(self, alpha: ArrayLike, m: int = 1) -> None:
        """Adds len(alpha) + m rows (s, v) with norm(v) <= product of s_i^alpha_i. The alphas sum to 1."""
        exponents = flat("alpha", alpha)
        self._call(lib.dds_problem_add_power_cone, exponents.size, exponents, integer("m", m))

    def add_relative_entropy(self, length: int) -> None:
        """Adds 1 + 2 * length rows (w, u, v) with w + sum of u_i ln(u_i / v_i) <= 0."""
        self._call(lib.dds_problem_add_relative_entropy, integer("length", length))

    def add_sparse_semidefinite(self, n: int, row: ArrayLike, column: ArrayLike) -> None:
        """Adds a row for each entry (row[k], column[k]), counted from 0, of a semidefinite matrix that is 0 elsewhere.

        An entry stands for its mirror image too. y has these rows alone, and is doubled off the diagonal.
        """
        i, j = whole("row", flat("row", row)), whole("column", flat("column", column))
        if i.size != j.size:
            raise ValueError(f"row has {i.size} entries, but column has {j.size}")
        self._call(lib.dds_problem_add_sparse_semidefinite, integer("n", n), i.size, i.ctypes.data, j.ctypes.data)

    def add_quantum_entropy(self, n: int) -> None:
        """Adds 1 + n * n rows (t, X) with trace(X ln X) <= t and X positive semidefinite."""
        self._call(lib.dds_problem_add_quantum_entropy, integer("n", n))

    def add_quantum_relative_entropy(self, n: int) -> None:
        """Adds 1 + 2 * n * n rows (t, X, Y) with trace(X ln X - X ln Y) <= t, and X and Y positive semidefinite."""
        self._call(lib.dds_problem_add_quantum_relative_entropy, integer("n", n))

    def add_log_det_cone(self, n: int) -> None:
        """Adds 2 + n * n rows (t, u, X) with t <= u ln det(X / u)."""
        self.add_z({"LOGDET": integer("n", n)})

    def add_root_det_cone(self, n: int) -> None:
        """Adds 1 + n * n rows (t, X) with t <= det(X)^(1/n)."""
        self.add_z({"ROOTDET": integer("n", n)})

    def add_quantum_entropy_perspective(self, n: int) -> None:
        """Adds 2 + n * n rows (t, u, X) with trace(X ln(X / u)) <= t."""
        self.add_z({"QEP": integer("n", n)})

    def add_conditional_entropy(self, dimensions: ArrayLike, traced: ArrayLike) -> None:
        """Adds rows (t, X) with -S(X) + S(partial trace of X) <= t, where S(X) = -trace(X ln X).

        X acts on the Kronecker product of subsystems with these ``dimensions``, and ``traced`` counts them from 0.
        """
        sizes, systems = whole("dimensions", flat("dimensions", dimensions)), whole("traced", flat("traced", traced))
        arguments = sizes.size, sizes.ctypes.data, systems.size, systems.ctypes.data, False
        self._call(lib.dds_problem_add_conditional_entropy, *arguments)

    def add_key_distribution(self, G: Iterable[MatrixLike], Z: Iterable[MatrixLike]) -> None:
        """Adds rows (t, X) with -S(G(X)) + S(Z(G(X))) <= t, from the Kraus operators of G and of the pinching Z."""
        maps = {name: [Numbers.matrix(f"an operator of {name}", K) for K in own] for name, own in (("G", G), ("Z", Z))}
        self.add_z({"QKD": maps})

    def add_operator_relative_entropy(self, n: int, *, trace: bool = False) -> None:
        """Adds rows (T, X, Y) with X^(1/2) ln(X^(1/2) Y^-1 X^(1/2)) X^(1/2) <= T, or (t, X, Y) for its ``trace``."""
        self.add_z({"TRACE_ORE" if trace else "ORE": integer("n", n)})

    def add_geometric_mean(self, n: int, power: float = 0.5, *, trace: bool = False) -> None:
        """Adds rows (T, X, Y) with T <= X^(1/2) (X^(-1/2) Y X^(-1/2))^power X^(1/2), or (t, X, Y) for its ``trace``.

        That is for a power from 0 to 1. For the other powers from -1 to 2 the mean is convex, and at most T.
        """
        row = [integer("n", n), vector("power", power, 1, "must be one number")[0]]
        self.add_z({"TRACE_GEOMEAN" if trace else "GEOMEAN": row})

    def add_hyperbolic_monomials(self, direction: ArrayLike, terms: MatrixLike) -> None:
        """Adds the hyperbolicity cone of a polynomial. A row of ``terms`` holds the exponents, then the coefficient."""
        e = flat("direction", direction)
        self._call(lib.dds_problem_add_hyperbolic_monomials, e.size, e, Matrix("terms", terms))

    def add_hyperbolic_determinant(self, direction: ArrayLike, matrices: MatrixLike) -> None:
        """The same for det(H_0 + z_1 H_1 + ... + z_m H_m). Each column of ``matrices`` holds one symmetric H_i."""
        e = flat("direction", direction)
        self._call(lib.dds_problem_add_hyperbolic_determinant, e.size, e, Matrix("matrices", matrices))

    def add_hyperbolic_program(self, direction: ArrayLike, steps: Iterable[tuple[float, int, str, int]]) -> None:
        """The same for a straight-line program of steps (coefficient, left node, "+" or "-" or "*", right node).

        Node 0 is the constant 1, nodes 1 to m are z, each step defines the next node, and the last is the polynomial.
        """
        e = flat("direction", direction)
        program = []
        for coefficient, left, operation, right in steps:
            if operation not in ("+", "-", "*"):
                raise ValueError(f"a step's operation is {operation!r}, but must be '+', '-' or '*'")
            program.append(CStep(coefficient, integer("a node", left), integer("a node", right), ord(operation)))
        self._call(lib.dds_problem_add_hyperbolic_program, e.size, e, len(program), (CStep * len(program))(*program))

    def add_barrier(self, barrier: Barrier) -> None:
        """Adds a set of your own."""
        callbacks = c_barrier(barrier, self._trap)
        self._barriers.append(callbacks)
        self._call(lib.dds_problem_add_barrier, callbacks)

    def update(
        self,
        *,
        c: ArrayLike | None = None,
        A: MatrixLike | None = None,
        b: ArrayLike | None = None,
        P: MatrixLike | None = None,
    ) -> None:
        """Replaces any of the data: all that are given or, on an error, none.

        P is the upper triangle, or the whole, of a symmetric matrix. The next solve keeps the ordering and analysis
        of the last if the nonzeros stay in their places.
        """
        rows, cols = self.shape
        data = {
            "c": None if c is None else self._per_column("c", c),
            "A": None if A is None else Numbers.matrix("A", A),
            "b": None if b is None else self._per_row("b", b),
            "P": None if P is None else Numbers.matrix("P", P),
        }
        for name, shape in (("A", (rows, cols)), ("P", (cols, cols))):
            # To the library, a matrix without rows or columns is one that was not given.
            if isinstance(matrix := data[name], Numbers) and 0 in matrix.shape and matrix.shape != shape:
                raise ValueError(f"{name} has the shape {matrix.shape}, but must have {shape}")
        if (A is None) != (b is None):
            self._store_complex_data()
        self._call_model(lib.dds_model_update, Value("data", data))
        if A is not None:
            self._complex_data = None

    def solve(self, **options: Any) -> Result:
        """Solves the problem, without holding the GIL. Ctrl-C raises KeyboardInterrupt within an iteration.

        Keyword Args:
            tol, verbose, max_iterations, time_limit, threads, presolve, method: The library's options.
            x0, y0: Where to start: x and y of an earlier result for a warm start, or x0 alone.
            log: Takes each line of the log in place of ``print``, and turns ``verbose`` on.
            stop: Is asked in each iteration, and ends the solve as interrupted by returning true.
        """
        return warned(self._solve(**options))

    def trade_off(self, d: ArrayLike, lambdas: ArrayLike, **options: Any) -> list[Result]:
        """Solves with c + lambda d in place of c for each of ``lambdas``, in fewer steps than that many solves."""
        change, weights = self._per_column("d", d), flat("lambdas", lambdas)
        addresses = (c_void_p * weights.size)()

        def run(problem: c_void_p, settings: Handle) -> None:
            lib.dds_problem_trade_off(problem, change, weights.size, weights, settings, addresses)

        try:
            self._run(run, **options)
        finally:
            handles = [Handle(lib.dds_result_free, address) for address in addresses]
        results = [self._call_model(read_result, handle) for handle in handles]
        if results:
            warned(results[0])
        return results

    def analytic_centre(self, **options: Any) -> Result:
        """The point that minimises the sum of the barriers over a bounded feasible set, whatever the objective."""
        return warned(self._result_of(lib.dds_problem_analytic_centre, options))

    def _solve(self, **options: Any) -> Result:
        return self._result_of(lib.dds_problem_solve, options)

    def _result_of(self, function: Callable[..., Any], options: dict[str, Any]) -> Result:
        result = Handle(lib.dds_result_free)
        self._run(lambda problem, settings: function(problem, settings, result.out), **options)
        read: Result = self._call_model(read_result, result)
        return read

    def _run(
        self,
        function: Callable[[c_void_p, Handle], object],
        /,
        *,
        x0: ArrayLike | None = None,
        y0: ArrayLike | None = None,
        log: Log | None = None,
        stop: Stop | None = None,
        **named: float | str | None,
    ) -> None:
        """Calls ``function(problem, options)`` with the caller's start, log and stop."""
        for name, callback in (("log", log), ("stop", stop)):
            if callback is not None and not callable(callback):
                raise TypeError(f"{name} must be a function, not {type(callback).__name__}")
        start = {
            "x0": None if x0 is None else self._per_column("x0", x0),
            "y0": None if y0 is None else self._per_row("y0", y0),
        }
        options = c_options({"verbose": log is not None, **named})

        def write(line: bytes, _: object) -> None:
            (print if log is None else log)(line.decode())

        on_log = LogCallback(self._trap.callback(write))
        on_stop = StopCallback(self._trap.callback(lambda _: stop is not None and stop()))
        lib.dds_options_set_log(options, on_log, None)
        lib.dds_options_set_stop(options, on_stop, None)

        def run(model: Handle) -> None:
            lib.dds_model_configure(model, Value("options", start), options)
            with self._trap.armed():
                function(self._problem, options)

        self._store_complex_data()
        self._call_model(run)

    def check(self, x: ArrayLike, y: ArrayLike) -> Residuals:
        """Measures any x and y against the problem, from its data alone."""
        point = Value("x", self._per_column("x", x)), Value("y", self._per_row("y", y))
        values = np.empty(len(RESIDUAL_NAMES))

        def run(model: Handle) -> None:
            with self._trap.armed():
                lib.dds_model_check(model, *point, values.size, (c_char_p * values.size)(*RESIDUAL_NAMES), values)

        self._store_complex_data()
        self._call_model(run)
        return Residuals(*map(float, values))

    def _per_column(self, name: str, values: ArrayLike) -> Vector:
        return vector(name, values, self.shape[1], "A has {} columns")

    def _per_row(self, name: str, values: ArrayLike) -> Numbers:
        return Numbers.vector(name, values, self.shape[0], "A has {} rows")

    def _store_complex_data(self) -> None:
        if self._complex_data is not None:
            self._call_model(lib.dds_model_update, self._complex_data)
            self._complex_data = None

    def _call(self, function: Callable[..., Any], *arguments: object) -> Any:
        return self._call_model(lambda _: function(self._problem, *arguments))

    def _call_model(self, function: Callable[..., Any], *arguments: object) -> Any:
        """Every use of the handles comes through here: without the GIL, nothing else keeps two of them apart."""
        # To wait would be a deadlock where the second use comes from a callback of the first.
        if self._in_use.locked():
            raise RuntimeError("the problem is in use, by another thread or by the solve that made this callback")
        with self._in_use:
            return function(self._model, *arguments)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Problem cannot be copied or pickled: pass its arrays instead")

    def __repr__(self) -> str:
        return "<Problem: in use>" if self._in_use.locked() else "<Problem: {} rows, {} variables>".format(*self.shape)


def c_options(named: dict[str, float | str | None]) -> Handle:
    options = Handle(lib.dds_options_free, lib.dds_options_new())
    for name, value in named.items():
        key, label = c_string("an option's name", name), f"option {name}"
        if isinstance(value, str):
            lib.dds_options_set_text(options, key, c_string(label, value))
        elif value is not None:
            lib.dds_options_set(options, key, vector(label, value, 1, "must be one number")[0])
    return options


def warned(result: Result) -> Result:
    """Issues a result's warnings at the line that called our caller."""
    for text in result.warnings:
        warnings.warn(text, DDSWarning, stacklevel=3)
    return result


def solve(
    c: ArrayLike, A: MatrixLike, b: ArrayLike, Z: ZLike, *, P: MatrixLike | None = None, **options: Any
) -> Result:
    """Minimises c'x + x'Px/2 subject to Ax + b in the sets of Z. The options are those of ``Problem.solve``."""
    return warned(Problem(c, A, b, Z, P=P)._solve(**options))


def DDS(c: ArrayLike, A: MatrixLike, b: ArrayLike, Z: ZLike, *, P: MatrixLike | None = None, **options: Any) -> Vector:
    """Like ``solve``, but returns x alone, with a DDSWarning if the status is not solved."""
    result = warned(Problem(c, A, b, Z, P=P)._solve(**options))
    if result.status != Status.SOLVED:
        warnings.warn(f"the status is {result.status}, so x is no solution", DDSWarning, stacklevel=2)
    return result.x
