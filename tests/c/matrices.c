// The sets of real and complex matrices, at points where their functions have closed forms.
#include "check.h"

// [2, i; -i, 2], stored as its real plus its imaginary part, and the real [2, 1; 1, 2]. Both have the eigenvalues 1 and 3.
#define COMPLEX_X 2, -1, 1, 2
#define REAL_X 2, 1, 1, 2

// Minimises cost * t over the rows b + t * column.
static dds_problem *problem_of(double cost, int64_t rows, const double *column, const double *b) {
  dds_problem *problem;
  OK(dds_problem_new(&cost, &(dds_matrix){rows, 1, NULL, NULL, column}, b, &problem));
  return problem;
}

static const double FIRST_ROW[12] = {1};

static double optimal_t(dds_problem *problem) {
  dds_result *result;
  OK(dds_problem_solve(problem, NULL, &result));
  STATUS(result, DDS_STATUS_SOLVED);
  CHECK(!dds_result_warning(result, 0));
  const double t = dds_result_x(result)[0];
  dds_result_free(result);
  dds_problem_free(problem);
  return t;
}

static void matrix_cones(void) {
  dds_problem *problem = problem_of(1, 4, (double[]){1, 0, 0, 1}, (double[]){COMPLEX_X});
  REFUSED(dds_problem_add_matrix_cone(problem, NULL, 2, 0, 1), "kind is NULL");
  REFUSED(dds_problem_add_matrix_cone(problem, "RSOC", 2, 0, 1), "must be one of SDP, QE, QRE, LOGDET");
  REFUSED(dds_problem_add_matrix_cone(problem, "SDP", -2, 0, 1), "n is -2");
  REFUSED(dds_problem_add_matrix_cone(problem, "SDP", 2, 1, 0), "power is 1");
  REFUSED(dds_problem_add_matrix_cone(problem, "GEOMEAN", 1, 3, 0), "between -1 and 2");
  REFUSED(dds_problem_add_matrix_cone(problem, "LOGDET", INT64_MAX, 0, 0), "above the limit");
  OK(dds_problem_add_matrix_cone(problem, "SDP", 2, 0, 1));
  NEAR(optimal_t(problem), -1, 1e-6);

  problem = problem_of(-1, 6, FIRST_ROW, (double[]){0, 1, REAL_X});
  OK(dds_problem_add_matrix_cone(problem, "LOGDET", 2, 0, 0));
  NEAR(optimal_t(problem), log(3), 1e-6);

  problem = problem_of(-1, 9, FIRST_ROW, (double[]){0, 1, 0, 0, 1, COMPLEX_X});
  OK(dds_problem_add_matrix_cone(problem, "TRACE_GEOMEAN", 2, 0.25, 1));
  NEAR(optimal_t(problem), 1 + pow(3, 0.25), 1e-6);
}

static void conditional_entropy(void) {
  const int64_t dimensions[] = {1, 2};
  dds_problem *problem = problem_of(1, 5, FIRST_ROW, (double[]){0, COMPLEX_X});
  REFUSED(dds_problem_add_conditional_entropy(problem, 2, NULL, 1, (int64_t[]){1}, 1), "dimensions is NULL");
  REFUSED(dds_problem_add_conditional_entropy(problem, 2, dimensions, 1, (int64_t[]){-1}, 1), "traced[0] is -1");
  REFUSED(dds_problem_add_conditional_entropy(problem, 2, dimensions, 1, (int64_t[]){2}, 1), "there are only 2");
  OK(dds_problem_add_conditional_entropy(problem, 2, dimensions, 1, (int64_t[]){1}, 1));
  NEAR(optimal_t(problem), 3 * log(3) - 4 * log(4), 1e-6);
}

// G = diag(1, i) turns the complex X into the real one, and Z keeps the diagonal.
static void key_distribution(void) {
  const dds_matrix Z[] = {{2, 2, NULL, NULL, (double[]){1, 0, 0, 0}}, {2, 2, NULL, NULL, (double[]){0, 0, 0, 1}}};
  dds_problem *problem = problem_of(1, 5, FIRST_ROW, (double[]){0, COMPLEX_X});
  REFUSED(dds_problem_add_key_distribution(problem, 0, NULL, NULL, 2, Z, NULL, 1), "n_G is 0");
  REFUSED(dds_problem_add_key_distribution(problem, 1, &Z[0], &Z[1], 2, NULL, NULL, 1), "Z is NULL");
  REFUSED(dds_problem_add_key_distribution(problem, 1, &Z[0], &Z[1], 1, Z, NULL, 1), "do not sum to the identity");
  REFUSED(dds_problem_add_key_distribution(problem, 1, &Z[0], &Z[1], 2, Z, NULL, 0), "of G is complex");
  OK(dds_problem_add_key_distribution(problem, 1, &Z[0], &Z[1], 2, Z, NULL, 1));
  NEAR(optimal_t(problem), 3 * log(3) - 4 * log(2), 1e-6);
}

// [t 1 0; 1 t 1; 0 1 t] has the least eigenvalue t - sqrt(2).
static void sparse_block(void) {
  const int64_t row[] = {0, 1, 2, 1, 1}, column[] = {0, 1, 2, 0, 2};
  dds_problem *problem = problem_of(1, 5, (double[]){1, 1, 1, 0, 0}, (double[]){0, 0, 0, 1, 1});
  REFUSED(dds_problem_add_sparse_semidefinite(problem, 3, 5, row, NULL), "column is NULL");
  REFUSED(dds_problem_add_sparse_semidefinite(problem, -3, 5, row, column), "n is -3");
  REFUSED(dds_problem_add_sparse_semidefinite(problem, 2, 5, row, column), "outside a matrix of order 2");
  REFUSED(dds_problem_add_sparse_semidefinite(problem, 3, 5, row, row), "entries 2 and 4");
  OK(dds_problem_add_sparse_semidefinite(problem, 3, 5, row, column));
  NEAR(optimal_t(problem), sqrt(2), 1e-6);
}

int main(void) {
  sparse_block();
  matrix_cones();
  conditional_entropy();
  key_distribution();
  return 0;
}
