"""Shows the gain of solving again along a regularisation path: a logistic regression whose penalty falls."""

import argparse
import time

import numpy as np

from dds_solver import Result, Status
from families import Data, logistic
from report import markdown

# Whether each way keeps the problem, with its ordering and analysis, and whether it starts from the last result.
WAYS = {
    "A new problem each time": (False, False),
    "One problem, new c": (True, False),
    "With warm starts": (True, True),
}


def follow(path: list[Data], keep: bool, warm: bool, threads: int) -> tuple[list[Result], float]:
    results: list[Result] = []
    started, problem = time.perf_counter(), path[0].problem()
    for data in path:
        if keep:
            problem.update(c=data.c)
        elif results:
            problem = data.problem()
        start = {"x0": results[-1].x, "y0": results[-1].y} if warm and results else {}
        results.append(problem.solve(threads=threads, **start))
    return results, time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--samples", type=int, default=2000, help="rows of the data (2000)")
    add("--features", type=int, default=200, help="columns of the data (200)")
    add("--steps", type=int, default=30, help="penalties, from 10 down to 0.1 (30)")
    add("--repeats", type=int, default=3, help="runs of each path, of which the fastest counts (3)")
    add("--threads", type=int, default=0, help="threads (0: every core)")
    arguments = parser.parse_args()
    penalties = np.geomspace(10, 0.1, arguments.steps)
    path = [logistic(np.random.default_rng(0), arguments.samples, arguments.features, value) for value in penalties]
    # The ways take turns, so that a slow spell of the machine meets them all.
    rounds = [
        {name: follow(path, *way, arguments.threads) for name, way in WAYS.items()} for _ in range(arguments.repeats)
    ]
    runs = {name: min((each[name] for each in rounds), key=lambda run: run[1]) for name in WAYS}
    (reference, slowest), rows = next(iter(runs.values())), []
    for name, (results, seconds) in runs.items():
        solved = f"{sum(result.status == Status.SOLVED for result in results)}/{len(results)}"
        change = max(abs(a.objective / b.objective - 1) for a, b in zip(results, reference, strict=True))
        iterations = sum(result.iterations for result in results)
        rows.append([name, solved, iterations, f"{seconds:.3g}", f"{slowest / seconds:.2f}x", f"{change:.0e}"])
    print(markdown(["Way", "Solved", "Iterations", "Seconds", "Gain", "Largest change of a value"], rows))


if __name__ == "__main__":
    main()
