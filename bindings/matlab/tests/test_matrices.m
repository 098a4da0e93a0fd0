function tests = test_matrices()
%TEST_MATRICES The sets of real and complex matrices, at points where their functions have closed forms.
tests = localfunctions();
end

function X = definite(order, seed, is_complex)
R = scattered(order, order, seed) + is_complex * 1i * scattered(order, order, seed + 10);
X = R * R' + eye(order);
end

function value = entropy(X)
eigenvalues = eig((X + X') / 2);
value = -sum(eigenvalues .* log(eigenvalues));
end

function Y = apply(f, X)
[V, D] = eig((X + X') / 2);
Y = V * diag(f(diag(D))) * V';
end

function P = perspective(f, X, Y)
root = apply(@sqrt, X);
P = root * apply(f, root \ Y / root) * root;
P = (P + P') / 2;
end

function y = extreme(sense, column, fixed, Z, expected)
% The least (sense 1) or largest (-1) t, where the rows are t * COLUMN and then FIXED.
[~, ~, y] = optimum(sense, [column(:); 0 * fixed], [0 * column(:); fixed], Z, sense * real(expected));
assert(isreal(y) == isreal(fixed) || isfield(Z, 'QKD'));
end

function it_reaches_every_set_real_and_complex()
for is_complex = [false, true]
  [X, Y, I] = deal(definite(3, 1, is_complex), definite(3, 2, is_complex), eye(3));
  extreme(-1, 1, [2; X(:)], struct('LOGDET', 3), 2 * log(det(X / 2)));
  extreme(-1, 1, X(:), struct('ROOTDET', 3), det(X) ^ (1 / 3));
  extreme(1, 1, X(:), struct('QE', 3), -entropy(X));
  extreme(1, 1, [2; X(:)], struct('QEP', 3), -2 * entropy(X / 2));
  both = [X(:); Y(:)];
  extreme(1, 1, both, struct('QRE', 3), -entropy(X) - trace(X * apply(@log, Y)));
  P = perspective(@(s) -log(s), X, Y);
  extreme(1, I, both, struct('ORE', 3), max(eig(P)));
  extreme(1, 1, both, struct('TRACE_ORE', 3), trace(P));
  extreme(-1, I, both, struct('GEOMEAN', [3 0.3]), min(eig(perspective(@(s) s .^ 0.3, X, Y))));
  extreme(1, 1, both, struct('TRACE_GEOMEAN', [3 1.5]), trace(perspective(@(s) s .^ 1.5, X, Y)));

  W = definite(6, 3, is_complex);
  extreme(1, 1, W(:), struct('QCE', struct('dimensions', [2 3], 'traced', 1)), ...
          entropy(W(1:3, 1:3) + W(4:6, 4:6)) - entropy(W));
  % Complex Kraus operators alone make the cone Hermitian.
  [K, R] = deal(Y(1:2, :), real(X));
  Z.QKD = struct('G', {{K, sparse(I(2:3, :))}}, 'Z', {{diag([1 0]), diag([0 1])}});
  G = K * R * K' + R(2:3, 2:3);
  extreme(1, 1, R(:), Z, entropy(diag(diag(G))) - entropy(G));
end
end

function it_gives_a_complex_multiplier()
C = definite(3, 4, true);
[V, D] = eig(C);
[least, k] = min(real(diag(D)));
projection = V(:, k) * V(:, k)';
[A, b] = deal(-sm2vec(eye(3)), C(:));
[~, ~, y] = optimum(-1, sparse([1; A]), sparse([0; b]), struct('L', 1, 'SDP', 3), -least);
near(y, [0; -projection(:)], 1e-4);
[~, ~, y] = optimum(-1, {[0; 1], A}, {[1; 0], b}, {'SOCPR', 0; 'SDP', 3}, -least);
near(y{2}, -projection(:), 1e-4);
optimum(-1, {[1; zeros(9, 1)]}, {[0; b]}, {'ROOTDET', 3}, -real(det(C)) ^ (1 / 3));
end

function it_updates_complex_data_and_starts_from_them()
[C, D] = deal(definite(4, 5, true), definite(4, 6, true));
problem = dds_problem(-1, -sm2vec(eye(4)), real(C(:)), struct('SDP', 4));
[x, y] = solve(problem);
assert(isreal(y));
near(x, min(eig(real(C))));
update(problem, 'b', C(:));
[x, y, cold] = solve(problem);
near(x, min(eig(C)));
update(problem, 'b', C(:) + 1e-4 * D(:));
[x, ~, warm] = solve(problem, struct('x0', x, 'y0', y));
near(x, min(eig(C + 1e-4 * D)));
assert(warm.iter < cold.iter);
end

function it_takes_the_hermitian_part_with_a_warning()
lastwarn('');
evalc('x = DDS(1, [1; 0; 0; 1], [5i; 6 + 8i; 0; 0], struct(''SDP'', 2));');
[message, identifier] = lastwarn();
assert(strcmp(identifier, 'DDS:input') && ~isempty(strfind(message, 'is not Hermitian')));
near(x, 5);
end

function it_refuses_bad_matrix_sets()
with = @(varargin) @() DDS(1, eye(5, 1), zeros(5, 1), struct(varargin{:}));
refused(@() DDS(1, eye(5, 1), [1i; 1; 0; 0; 1], struct('QE', 2)), 'b is complex in row 1');
refused(@() DDS(1, [0; 1i], [1; 1], struct('EO2N', [1 1])), 'A is complex in row 2');
refused(@() DDS(1, 1, 1, struct('SDP', 1), struct('P', 1i)), 'P is complex');
refused(@() DDS(1, 1, 1, struct('L', 1), struct('x0', 1, 'y0', 1i)), 'y0 is complex in row 1');
refused(@() dual_obj_value({[0; 1i; -1i; 0]}, {zeros(4, 1)}, {'SDP', 2}), 'y is complex');
band = struct('order', 3, 'entries', [1 1; 2 2; 3 3; 2 1; 2 3]);
[t, y] = DDS(1, [1; 1; 1; 0; 0], [0; 0; 0; 1; 1], struct('SPARSE_SDP', band), struct('verbose', 0));
assert(norm([t; y] - [sqrt(2); -0.25; -0.5; -0.25; sqrt(0.5); sqrt(0.5)]) < 1e-6);
refused(with('SPARSE_SDP', struct('order', 3, 'entries', [0 1])), 'Z.SPARSE_SDP(1).entries holds 0');
refused(with('QCE', [2 1]), 'Z.QCE must hold structs');
refused(with('QCE', struct('dimensions', 2)), 'must have the fields dimensions and traced');
refused(with('QCE', struct('dimensions', 2, 'traced', 0)), 'Z.QCE(1).traced holds 0');
refused(with('QKD', struct('G', eye(2), 'Z', ones(2))), 'Z.QKD: key-distribution cone: Z must be a pinching');
refused(with('QKD', struct('G', [], 'Z', 1)), 'Z.QKD(1).G holds no Kraus operator');
refused(with('GEOMEAN', [1 0.5 1]), 'Z.GEOMEAN must have 2 columns');
end
