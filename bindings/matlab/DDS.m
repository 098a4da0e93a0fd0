function [x, y, info] = DDS(c, A, b, Z, OPTIONS)
%DDS The Domain-Driven Solver: minimise c'*x subject to A*x + b in a product of convex sets.
%   x = DDS(c, A, b, Z)
%   [x, y, info] = DDS(c, A, b, Z, OPTIONS)
%   [x, y, info] = DDS(c, A, b, cons, OPTIONS)
%
%   The fields of the struct Z take the rows z of A*x + b in this order:
%
%     EQ         count         z = 0
%     L          count         z >= 0
%     LE         count         a'*x <= b
%     SOCP       sizes m       (t, v): norm(v) <= t
%     SDP        orders n      sm2vec(X): X is positive semidefinite
%     EO2N       rows [m n]    m2vec(U, n), sm2vec(X): X - U*U' is positive semidefinite
%     QC         sizes m       (w, v): v'*v + w <= 0
%     TD1        rows [constraint type count]
%     TD2, TD3   weights, powers    (w, s): w + sum(weight .* f(s)) <= 0, where f is of type
%                1 -log(s), 2 exp(s), 3 s*log(s), 4 abs(s)^p, 5 -s^p, 6 s^p with p < 0, or 7 1/s
%     INTERVALS  rows [lo hi]  lo <= z <= hi
%     RSOC       sizes m       (s, t, v): v'*v <= 2*s*t, s >= 0, t >= 0
%     EXP        count         (t, s, r): t >= s*exp(r/s)
%     GPC        {[k m], alpha; ...}    (s, v): norm(v) <= prod(s .^ alpha)
%     RE         lengths l     (w, u, v): w + sum(u .* log(u ./ v)) <= 0
%     QE         orders n      (t, X): trace(X*logm(X)) <= t
%     QRE        orders n      (t, X, Y): trace(X*logm(X) - X*logm(Y)) <= t
%     LOGDET     orders n      (t, u, X): t <= u*log(det(X/u))
%     ROOTDET    orders n      (t, X): t <= det(X)^(1/n)
%     QEP        orders n      (t, u, X): trace(X*logm(X/u)) <= t
%     QCE        structs with dimensions and traced    (t, X): -S(X) + S(partial trace of X) <= t
%     QKD        structs with Kraus operators G and Z  (t, X): -S(G(X)) + S(Z(G(X))) <= t
%     ORE, TRACE_ORE           orders n        (T, X, Y) or (t, X, Y): the operator relative entropy
%     GEOMEAN, TRACE_GEOMEAN   rows [n power]  (T, X, Y) or (t, X, Y): a weighted matrix geometric mean
%     HB         {polynomial, format, direction; ...}    a hyperbolicity cone
%     SPARSE_SDP structs with order and entries [i j; ...]    those entries of a semidefinite matrix that is 0 elsewhere
%
%   S(X) is -trace(X*logm(X)). In SDP and from QE to TRACE_GEOMEAN, the rows of A and b that hold a matrix may be
%   complex, which makes it Hermitian. x stays real, and y is then complex. docs/problem.md has the details.
%
%   For another order, make Z a struct array. With a cell array cons, and cell arrays A and b, the call is that of
%   the released DDS, and y is a cell array: see docs/migration.md.
%
%   OPTIONS may have the fields tol (1e-8), verbose (0; with cons 1), max_iterations, time_limit, threads, presolve,
%   method, x0 and y0 (a start), and P, which adds x'*P*x/2 to the objective.
%
%   y has an entry for each row of A, with real(A'*y) + c + P*x = 0. info holds status, status_name, objective,
%   dual_objective, iter, time and the residuals. The status is 1 solved, 2 unbounded (x is a ray), 3 infeasible (y is
%   a certificate), 4 ill-conditioned, 5 inaccurate, 6 iteration limit or 7 time limit. With status 3,
%   info.conflicting_rows lists the rows that the certificate rests on. From 4 on, info.worst_rows and
%   info.worst_variables list up to 10 of each that miss tol by their own size, the worst first.
%
%   Example: the lowest point of the unit disc in the direction (1, 1).
%     x = DDS([1; 1], [0 0; eye(2)], [1; 0; 0], struct('SOCP', 2))
%
%   See also DDS_PROBLEM, DDS_SEDUMI, SM2VEC, VEC2SM, M2VEC, VEC2M.
if nargin < 4
  error('DDS:invalid', 'The call is DDS(c, A, b, Z) or DDS(c, A, b, Z, OPTIONS).');
end
if nargin < 5 || isempty(OPTIONS)
  OPTIONS = struct();
end
data = struct();
if isstruct(OPTIONS) && isscalar(OPTIONS)
  if isfield(OPTIONS, 'P')
    data.P = OPTIONS.P;
    OPTIONS = rmfield(OPTIONS, 'P');
  end
  if iscell(Z) && ~isfield(OPTIONS, 'verbose')
    OPTIONS.verbose = 1;
  end
end
[x, y, info] = solve_model({'call', c, A, b, Z, data}, block_rows(b, Z), OPTIONS, nargout);
end
