"""Complex data and the sets of matrices, at points where their functions have closed forms."""

from math import log

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from dds_solver import DDSWarning, Problem, Status, solve

# Both have the eigenvalues 1 and 3.
REAL, COMPLEX = [2, 1, 1, 2], [2, -1j, 1j, 2]
EYE = [1, 0, 0, 1]
PINCHING = [np.diag([1, 0]), sp.csr_array(np.diag([0, 1]))]


def bound(sense, column, fixed, Z=None):
    """Minimises sense * t, where the rows are t * column and then fixed."""
    return Problem([sense], np.r_[column, np.zeros(len(fixed))][:, None], np.r_[np.zeros(len(column)), fixed], Z)


@pytest.mark.parametrize("X", [REAL, COMPLEX])
@pytest.mark.parametrize(
    ("add", "sense", "column", "before", "expected"),
    [
        (lambda p: p.add_log_det_cone(2), -1, [1], [2], 2 * log(3 / 4)),
        (lambda p: p.add_root_det_cone(2), -1, [1], [], 3**0.5),
        (lambda p: p.add_quantum_entropy(2), 1, [1], [], 3 * log(3)),
        (lambda p: p.add_quantum_entropy_perspective(2), 1, [1], [2], 3 * log(3) - 4 * log(2)),
        (lambda p: p.add_quantum_relative_entropy(2), 1, [1], EYE, -log(3)),
        (lambda p: p.add_conditional_entropy([2, 1], 0), 1, [1], [], 3 * log(3) - 4 * log(4)),
        (lambda p: p.add_key_distribution([np.diag([1, 1j])], PINCHING), 1, [1], [], 3 * log(3) - 4 * log(2)),
        (lambda p: p.add_operator_relative_entropy(2), 1, EYE, EYE, 0),
        (lambda p: p.add_operator_relative_entropy(2, trace=True), 1, [1], EYE, -log(3)),
        (lambda p: p.add_geometric_mean(2, 2), 1, EYE, EYE, 9),
        (lambda p: p.add_geometric_mean(2, trace=True), -1, [1], EYE, 1 + 3**0.5),
        (lambda p: p.add_z({"QCE": [{"dimensions": (1, 2), "traced": 2}]}), 1, [1], [], 3 * log(3) - 4 * log(4)),
        (lambda p: p.add_z({"QKD": {"G": np.eye(2), "Z": PINCHING}}), 1, [1], [], 3 * log(3) - 4 * log(2)),
    ],
)
def test_every_set(add, sense, column, before, expected, X):
    problem = bound(sense, column, [*before, *X])
    add(problem)
    result = problem.solve()
    assert result.status == Status.SOLVED
    assert result.x == pytest.approx([expected], abs=1e-6)
    assert problem.check(result.x, result.y).dual <= 1e-8


@pytest.mark.parametrize(
    "add",
    [
        lambda p: p.add_sparse_semidefinite(3, [0, 1, 2, 1, 1], [0, 1, 2, 0, 2]),
        lambda p: p.add_z({"SPARSE_SDP": {"order": 3, "entries": [[1, 1], [2, 2], [3, 3], [2, 1], [2, 3]]}}),
    ],
)
def test_a_block_by_its_nonzeros(add):
    problem = bound(1, [1, 1, 1], [1, 1])
    with pytest.raises(ValueError, match="row has 2 entries, but column has 1"):
        problem.add_sparse_semidefinite(3, [0, 1], [0])
    add(problem)
    result = problem.solve()
    assert_allclose(np.r_[result.x, result.y], [2**0.5, -0.25, -0.5, -0.25, 0.5**0.5, 0.5**0.5], atol=1e-6)


def test_every_field_of_z_is_reached():
    Z = {"INTERVALS": [(0, 4), (0, 9)], "GPC": [([2, 1], [0.5, 0.5])]}
    assert solve([0, 0, -1], np.r_[np.eye(2, 3), np.eye(3)], np.zeros(5), Z).objective == pytest.approx(-6)


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
def test_complex_multipliers_updates_and_warm_starts(form):
    A = np.array(COMPLEX)[:, None]
    problem = Problem([-1], form(-A), EYE, {"SDP": 2})
    cold = problem.solve()
    assert_allclose(cold.y, -np.array([1, -1j, 1j, 1]) / 6, atol=1e-4)
    assert (-A.conj().T @ cold.y).real == pytest.approx([1])
    problem.update(b=np.array(EYE) + 1e-4 * A[:, 0])
    warm = problem.solve(x0=cold.x, y0=cold.y)
    assert warm.x == pytest.approx([1 / 3 + 1e-4])
    assert warm.iterations < cold.iterations


def test_a_complex_file_gives_complex_multipliers(tmp_path):
    """The least t for which tI - [0, i; -i, 0] is positive semidefinite."""
    path = tmp_path / "small.dat-c"
    path.write_text("1\n1\n2\n1\n0 1 1 2 0+1j\n1 1 1 1 1\n1 1 2 2 1\n")
    result = Problem.read(path).solve()
    assert result.x == pytest.approx([1])
    assert_allclose(result.y, -np.array([1, -1j, 1j, 1]) / 2, atol=1e-4)


def test_the_skew_part_of_real_rows_is_no_imaginary_part():
    problem = bound(1, [1], [2, 2, 0, 2])
    problem.add_key_distribution([np.diag([1, 1j])], PINCHING)
    with pytest.warns(DDSWarning, match="not Hermitian"):
        assert problem.solve().objective == pytest.approx(3 * log(3) - 4 * log(2))


def test_a_set_that_is_refused_adds_nothing():
    problem = bound(-1, [1], COMPLEX)
    with pytest.raises(ValueError, match="between -1 and 2"):
        problem.add_z({"L": 1, "GEOMEAN": [1, 3]})
    with pytest.raises(ValueError, match="take 0 rows"):
        problem.solve()
    problem.add_root_det_cone(2)
    assert problem.solve().x == pytest.approx([3**0.5])
