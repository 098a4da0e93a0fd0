# Complex data, at points with closed forms. The example key_rate.jl has Kraus operators.

let X = [2 1im; -1im 2], t_first = [1; 0; 0; 0; 0][:, :], A = -[1; 0; 0; 1][:, :]
    @test near(optimum([-1], A, X[:], (SDP = [2],), -1).y, -[1, 1im, -1im, 1] / 2, 1e-4)
    @test near(optimum([-1], [sparse(complex(A))], [Any[X...]], [("SDP", 2)], -1).y[1], -[1, 1im, -1im, 1] / 2, 1e-4)
    @test eltype(solve([-1], complex(A), real(X[:]), (SDP = [2],)).y) == Float64
    band = (order = 3, entries = [1 1; 2 2; 3 3; 2 1; 2 3])
    @test near(solve([1], reshape([1, 1, 1, 0, 0], 5, 1), [0, 0, 0, 1, 1], (SPARSE_SDP = band,)).x, [sqrt(2)])
    optimum([1], t_first, sparse([0; X[:]]), (QCE = (dimensions = [1, 2], traced = 2),), 3log(3) - 4log(4))

    problem = Problem([-1], A, X[:], (SDP = [2],))
    cold = solve(problem)
    warm = solve(update!(problem; b = 1.0001X[:]); x0 = cold.x, y0 = cold.y)
    @test near(warm.x, [1.0001]) && warm.iter < cold.iter
    @test near((@test_logs (:warn, r"not Hermitian") DDS([-1], A, [2, 0, 2im, 2], (SDP = [2],))), [1])
    @test refused(() -> DDS([1], t_first, [1im; X[:]], (QE = [2],)), "b is complex in row 1")
    @test refused(() -> read_sedumi_DDS([1 1im], [1], [1, 1], (l = 2,)), "only real data")
end
