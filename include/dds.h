/*
 * DDS, the Domain-Driven Solver (MIT licence). C99 or C++.
 *
 *     minimise c'x + x'Px/2   subject to   Ax + b in D_1 x D_2 x ...
 *
 * The sets take the rows of Ax + b in order. Begin with dds_solve(), or with dds_problem_new() for more kinds of set
 * and for solving again.
 *
 * - A function that returns dds_error gives DDS_OK, or else a code and a message in dds_last_error(). A call that fails
 *   changes no handle, and sets the handle that it would have made to NULL.
 * - Data are copied, so your arrays may go as soon as a call returns. An array without entries may be NULL.
 * - A pointer is NULL or valid for its stated length. Everything else is checked.
 * - Different handles may be used on different threads at once.
 * - A callback runs on the thread that called the solver. It must return (no longjmp, no C++ exception), and must not
 *   use the problem that is being solved.
 * - The library prints nothing unless asked, installs no signal handler, and leaves no thread running between calls.
 */

#ifndef DDS_H
#define DDS_H

/* Generated from src/ffi by `make header`. Do not edit. */

#include <stdint.h>

// The version of the binary interface, and the N of libdds.so.N. New functions, options and statuses leave it alone.
#define DDS_ABI_VERSION 1

// Why a call did nothing; dds_last_error() has the details. A problem without a solution is no error: see
// dds_status. Later versions may add codes.
enum dds_error
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The call succeeded.
  DDS_OK = 0,
  // An argument is wrong.
  DDS_ERROR_INVALID = 1,
  // The memory that the next stage needs is not there.
  DDS_ERROR_MEMORY = 2,
  // A file cannot be read or written.
  DDS_ERROR_FILE = 3,
  // A callback of a set that the caller defined failed.
  DDS_ERROR_CALLBACK = 4,
  // The chosen method or file format cannot take this problem.
  DDS_ERROR_UNSUPPORTED = 5,
  // A fault in the library. Every handle can still be used and freed.
  DDS_ERROR_INTERNAL = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dds_error dds_error;
#else
typedef int32_t dds_error;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a solve ended. Solved, unbounded and infeasible are checked on the caller's data; with the others, the best
// point and its residuals come back. Later versions may add statuses.
enum dds_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The result is NULL.
  DDS_STATUS_NONE = 0,
  // x and y meet "tol" in feasibility and gap.
  DDS_STATUS_SOLVED = 1,
  // x is a ray scaled to c'x = -1/tol or, where there is no ray, a feasible point that low.
  DDS_STATUS_UNBOUNDED = 2,
  // y is a certificate: A'y = 0 and b'y - S(y) = 1, with S the support function of the sets.
  DDS_STATUS_INFEASIBLE = 3,
  // None of the above can be certified.
  DDS_STATUS_ILL_CONDITIONED = 4,
  // Progress stopped near a solution.
  DDS_STATUS_INACCURATE = 5,
  // "max_iterations" was reached.
  DDS_STATUS_ITERATION_LIMIT = 6,
  // "time_limit" was reached.
  DDS_STATUS_TIME_LIMIT = 7,
  // The stop callback asked for it.
  DDS_STATUS_INTERRUPTED = 8,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum dds_status dds_status;
#else
typedef int32_t dds_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// For bindings: a problem as its caller stated it. It holds a dds_problem, and knows how the caller's rows, which for
// cons come in blocks and may have been transformed, became that problem's. A NULL dds_value is the empty matrix.
typedef struct dds_model dds_model;

// Settings of a solve. Any number of solves may read them at once.
typedef struct dds_options dds_options;

// A problem, and what its last solve left for the next. One thread at a time may use it.
typedef struct dds_problem dds_problem;

// The outcome of a solve, in the caller's own scaling and rows. It never changes, so any thread may read it.
typedef struct dds_result dds_result;

// For bindings: a value as MATLAB holds it, which is numbers, text, a cell array or a struct array. A binding copies
// its caller's arguments into one tree of these, and leaves their meaning to the dds_model functions.
typedef struct dds_value dds_value;

// Reads the point z and writes a result to out. Returns 0, or any other number to end the solve with an error.
typedef int32_t (*dds_barrier_callback)(const double *z, double *out, void *data);

// A closed convex set with an interior, given by a self-concordant barrier F. The derivatives are asked for only
// where F is finite. A callback that fails or writes NaN ends the solve with DDS_ERROR_CALLBACK.
typedef struct dds_barrier {
  // How many rows the set takes: the length of z.
  int64_t rows;
  // The barrier's parameter, at least 1: a bound on F'(z)' F''(z)^-1 F'(z).
  double parameter;
  // Writes any point of the interior to z; the more central, the better. Returns 0 like the others.
  int32_t (*interior_point)(double *z, void *data);
  // Writes the number F(z), or INFINITY where z is not in the interior. It is called at any point.
  dds_barrier_callback value;
  // Writes the rows entries of F'(z).
  dds_barrier_callback gradient;
  // Writes all rows * rows entries of F''(z) into an array of zeros.
  dds_barrier_callback hessian;
  // Passed to every callback. It is not copied, and must last as long as the problem is solved or checked.
  void *data;
} dds_barrier;

// A matrix in compressed columns, counted from 0. Entries may be unsorted or repeated (they add up).
// With col_start == NULL, values holds a dense matrix by columns.
typedef struct dds_matrix {
  // At most 2^31 - 1.
  int64_t rows;
  // At most 2^31 - 1.
  int64_t cols;
  // cols + 1 offsets that begin with 0: column j has the entries col_start[j] to col_start[j + 1] - 1.
  const int64_t *col_start;
  // The row of each entry.
  const int64_t *row_index;
  // The value of each entry.
  const double *values;
} dds_matrix;

// One step of a straight-line program: coefficient * (node left  operation  node right).
typedef struct dds_step {
  // The factor on the result.
  double coefficient;
  // An earlier node.
  int64_t left;
  // An earlier node.
  int64_t right;
  // '+', '-' or '*'.
  int64_t operation;
} dds_step;

// Takes one line of the log, without its newline. The string lasts only for the call.
typedef void (*dds_log_callback)(const char *line, void *data);

// Returns nonzero to end the solve with DDS_STATUS_INTERRUPTED.
typedef int32_t (*dds_stop_callback)(void *data);

// The sets of the thesis. They take the rows z of Ax + b in the order of these fields. All zeros is the empty Z.
typedef struct dds_z {
  // The number of rows with z = 0.
  int64_t EQ;
  // The number of rows with z >= 0.
  int64_t L;
  // The number of rows with a'x <= b: the one place where b is not added.
  int64_t LE;
  // The number of second-order cones.
  int64_t n_SOCP;
  // Sizes m: 1 + m rows (t, v) with norm(v) <= t.
  const int64_t *SOCP;
  // The number of semidefinite blocks.
  int64_t n_SDP;
  // Orders n: n * n rows, a matrix by columns whose symmetric part is positive semidefinite.
  const int64_t *SDP;
  // The number of matrix-norm sets.
  int64_t n_EO2N;
  // Pairs (m, n): U (m * n rows, by columns), then X (m * m rows), with X - UU' positive semidefinite.
  const int64_t *EO2N;
  // The number of quadratic constraints.
  int64_t n_QC;
  // Sizes m: 1 + m rows (w, v) with v'v + w <= 0.
  const int64_t *QC;
  // The number of triples in TD1.
  int64_t n_TD1;
  // Triples (constraint, type, count), with constraints counted from 1. A constraint has rows (w, s_1 .. s_l) with
  // w + sum of alpha_i f_i(s_i) <= 0. The types of f are 1: -ln s, 2: exp s, 3: s ln s, 4: |s|^p (p >= 1),
  // 5: -s^p (0 <= p <= 1), 6: s^p (p < 0), 7: 1/s.
  const int64_t *TD1;
  // The number of terms: the sum of the counts in TD1.
  int64_t n_TD2;
  // The weight alpha_i >= 0 of every term.
  const double *TD2;
  // The power p of every term, 0 where unused; or NULL if no type needs one.
  const double *TD3;
} dds_z;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Adds barrier->rows rows in a set that you define. The struct is copied.
dds_error dds_problem_add_barrier(struct dds_problem *problem, const struct dds_barrier *barrier);

// Compares a barrier's derivatives with finite differences, and tests its convexity and its parameter: at z, or with
// z == NULL at its interior point and at points around it. A fault is DDS_ERROR_CALLBACK, and the message names it.
dds_error dds_barrier_check(const struct dds_barrier *barrier, const double *z);

// The message of this thread's last failed call, in UTF-8, or "" if none has failed. It names the argument and the
// cause, and stays until another call fails on this thread.
const char *dds_last_error(void);

// Reads a problem from an SDPA, CBF, MPS, QPS, LP or MAT-file, which may be gzipped. path is in UTF-8. Results report
// the objective in the file's own sense and with its constant. Integer variables are an error, unless relax_integers
// is not 0, which makes them continuous. Free the problem with dds_problem_free().
dds_error dds_problem_read(const char *path, int32_t relax_integers, struct dds_problem **problem);

// The name of the variable with this index, counted from 0, in UTF-8. NULL after the last, and for a problem that
// is not from an MPS or LP file. The string lasts as long as the problem.
const char *dds_problem_variable_name(const struct dds_problem *problem, int64_t index);

// The name of a row of A, and so of an entry of y, likewise. It is that of the row's constraint or cone, or
// "bounds of" and the name of a variable.
const char *dds_problem_row_name(const struct dds_problem *problem, int64_t index);

// Writes a problem in the Conic Benchmark Format, gzipped if path ends in ".gz". The problem's variables come first
// in the file. A set without a conic form gives DDS_ERROR_UNSUPPORTED.
dds_error dds_problem_write_cbf(const struct dds_problem *problem, const char *path);

// Adds m rows z in the hyperbolicity cone of p: p(z - te) has no root t < 0. The direction e has m entries and
// p(e) > 0. terms has a row for each term of p: the m exponents, then the coefficient.
dds_error dds_problem_add_hyperbolic_monomials(struct dds_problem *problem,
                                               int64_t m,
                                               const double *direction,
                                               const struct dds_matrix *terms);

// The same for p(z) = det(H_0 + z_1 H_1 + .. + z_m H_m). The m + 1 columns of matrices hold the symmetric H_i.
dds_error dds_problem_add_hyperbolic_determinant(struct dds_problem *problem,
                                                 int64_t m,
                                                 const double *direction,
                                                 const struct dds_matrix *matrices);

// The same for a straight-line program of count steps. Node 0 is the constant 1, nodes 1 to m are z, each step
// defines the next node, and the last node is p.
dds_error dds_problem_add_hyperbolic_program(struct dds_problem *problem,
                                             int64_t m,
                                             const double *direction,
                                             int64_t count,
                                             const struct dds_step *steps);

// Adds count rows, which are entries of a positive semidefinite matrix of order n that is 0 elsewhere. Row k is the
// entry (row[k], column[k]), counted from 0, and also its mirror image. No entry may be given twice. y has these rows
// alone, so off the diagonal it holds twice the entry of the dual matrix.
dds_error dds_problem_add_sparse_semidefinite(struct dds_problem *problem,
                                              int64_t n,
                                              int64_t count,
                                              const int64_t *row,
                                              const int64_t *column);

// Adds 1 + n * n rows (t, X), X by columns, with trace(X ln X) <= t and X positive semidefinite.
dds_error dds_problem_add_quantum_entropy(struct dds_problem *problem, int64_t n);

// Adds 1 + 2 * n * n rows (t, X, Y) with trace(X ln X - X ln Y) <= t, and X and Y positive semidefinite.
dds_error dds_problem_add_quantum_relative_entropy(struct dds_problem *problem, int64_t n);

// Adds a set of matrices of order n. Each matrix takes n * n rows, by columns, and X and Y are positive semidefinite.
//
//   kind             rows       set
//   "SDP"            X          X is positive semidefinite
//   "QE"             (t, X)     trace(X ln X) <= t
//   "QRE"            (t, X, Y)  trace(X ln X - X ln Y) <= t
//   "LOGDET"         (t, u, X)  t <= u ln det(X / u)
//   "ROOTDET"        (t, X)     t <= det(X)^(1/n)
//   "QEP"            (t, u, X)  trace(X ln(X / u)) <= t
//   "ORE"            (T, X, Y)  X^(1/2) ln(X^(1/2) Y^-1 X^(1/2)) X^(1/2) <= T in the semidefinite order
//   "GEOMEAN"        (T, X, Y)  T <= X^(1/2) (X^(-1/2) Y X^(-1/2))^power X^(1/2) for a power from 0 to 1,
//                               and >= for one from -1 to below 0 or from above 1 to 2
//   "TRACE_ORE", "TRACE_GEOMEAN"  (t, X, Y): the same with t for T, and the trace of the other side
//
// power is 0 for the kinds that have none. If is_complex is not 0, the matrices are complex Hermitian. The rows then
// hold each entry's real part plus its imaginary part, so that their symmetric part is the matrix's real part and their
// skew part its imaginary part. y holds its matrices in the same way.
dds_error dds_problem_add_matrix_cone(struct dds_problem *problem,
                                      const char *kind,
                                      int64_t n,
                                      double power,
                                      int32_t is_complex);

// Adds rows (t, X) with -S(X) + S(partial trace of X) <= t, where S(X) = -trace(X ln X). X acts on the Kronecker product
// of subsystems with these dimensions, and traced lists those that are traced out, counted from 0. is_complex is as in
// dds_problem_add_matrix_cone().
dds_error dds_problem_add_conditional_entropy(struct dds_problem *problem,
                                              int64_t n_dimensions,
                                              const int64_t *dimensions,
                                              int64_t n_traced,
                                              const int64_t *traced,
                                              int32_t is_complex);

// Adds rows (t, X) with -S(G(X)) + S(Z(G(X))) <= t. G(X) is the sum of K X K' over n_G Kraus operators K of one shape,
// whose columns give the order of X. The n_Z operators of the pinching Z are orthogonal projections that sum to the
// identity. G_imaginary and Z_imaginary are NULL, or hold the imaginary part of each operator. is_complex is as in
// dds_problem_add_matrix_cone(), and complex operators need it.
dds_error dds_problem_add_key_distribution(struct dds_problem *problem,
                                           int64_t n_G,
                                           const struct dds_matrix *G,
                                           const struct dds_matrix *G_imaginary,
                                           int64_t n_Z,
                                           const struct dds_matrix *Z,
                                           const struct dds_matrix *Z_imaginary,
                                           int32_t is_complex);

// The model of DDS(c, A, b, sets), where sets is the struct Z or the cell array cons of the MATLAB manual. Free it
// with dds_model_free(). Here and in dds_model_update(), complex rows in a set's matrices give it its Hermitian form.
dds_error dds_model_new(const struct dds_value *c,
                        const struct dds_value *A,
                        const struct dds_value *b,
                        const struct dds_value *sets,
                        struct dds_model **model);

// The model of the dual of SeDuMi's problem: maximise b'x with c - A'x in the dual of K. A may be transposed, and as
// in SeDuMi a square A is taken to be. K.more_sets may hold a struct Z, whose sets take the last entries of c - A'x.
// With a real K, SeDuMi's y is this model's x, and its x is minus this model's y. Complex data give the model more
// variables and rows, which dds_model_sedumi_solution() translates.
dds_error dds_model_from_sedumi(const struct dds_value *A,
                                const struct dds_value *b,
                                const struct dds_value *c,
                                const struct dds_value *K,
                                struct dds_model **model);

// Turns x and y of the problem of a model from dds_model_from_sedumi() into SeDuMi's x and y. Stores the lengths of
// those two in lengths[0] and lengths[1]. Each needs room for twice its length: all its real parts, then all its
// imaginary parts. Either may be NULL, and is then left out.
dds_error dds_model_sedumi_solution(const struct dds_model *model,
                                    const double *problem_x,
                                    const double *problem_y,
                                    int64_t *lengths,
                                    double *x,
                                    double *y);

// The model of a problem, such as one from a file, row for row. On success the model owns the problem: do not use
// or free that pointer again.
dds_error dds_model_from_problem(struct dds_problem *problem, struct dds_model **model);

// The model's problem, for dds_problem_solve() and its like. It belongs to the model. It has the caller's variables
// and as many rows as the caller's A, and dds_model_y() translates its multipliers. NULL for NULL.
struct dds_problem *dds_model_problem(struct dds_model *model);

// Gives the next rows of a model from dds_model_from_problem() to the sets of the struct Z. Those rows hold real data.
dds_error dds_model_add_z(struct dds_model *model, const struct dds_value *Z);

// Replaces those of c, A, b and P that are fields of the struct data, each in the form that the model was given.
// The next solve keeps the analysis of the last if the nonzeros stay in their places.
dds_error dds_model_update(struct dds_model *model, const struct dds_value *data);

// Reads the struct settings. Its fields x0 and y0 become the model's start, which without them is the default. z0 and
// primal, of the released DDS, have no effect. Every other field is set in options, as a number or as text.
dds_error dds_model_configure(struct dds_model *model, const struct dds_value *settings, struct dds_options *options);

// Turns multipliers of the model's problem into those of the caller's rows, with the blocks of cons one after
// another. Both arrays have dds_problem_rows() entries, and they may be the same array. Of a complex y, these
// are the real parts.
dds_error dds_model_y(const struct dds_model *model, const double *problem_y, double *y);

// 1 if the model has a Hermitian set, so that the caller's y is complex, and otherwise 0.
int32_t dds_model_is_complex(const struct dds_model *model);

// Like dds_model_y(), for the imaginary parts.
dds_error dds_model_imaginary_y(const struct dds_model *model, const double *problem_y, double *y);

// dds_check() for the caller's x and y. For cons, y may have a cell for each block.
dds_error dds_model_check(const struct dds_model *model,
                          const struct dds_value *x,
                          const struct dds_value *y,
                          int64_t count,
                          const char *const *names,
                          double *values);

// Frees a model with its problem; results stay valid. NULL is allowed.
void dds_model_free(struct dds_model *model);

// The dual objective of the released DDS: stores in value the largest y'v with v + b in the sets of cons, which may
// be infinite.
dds_error dds_cons_support(const struct dds_value *y,
                           const struct dds_value *b,
                           const struct dds_value *cons,
                           double *value);

// The default options. Free them with dds_options_free().
struct dds_options *dds_options_new(void);

// Sets an option whose value is a number. The main ones, with their defaults:
//
//   "tol"             1e-8  the relative tolerance on feasibility and gap
//   "verbose"         0     1 writes a log, to standard output or the log callback
//   "max_iterations"  500
//   "time_limit"      none  in seconds, for each solve by itself
//   "threads"         0     0 uses every core, and 1 starts no thread
//   "presolve"        1
dds_error dds_options_set(struct dds_options *options, const char *name, double value);

// Sets an option whose value is a word: "method".
dds_error dds_options_set_text(struct dds_options *options, const char *name, const char *value);

// Sends the log to callback in place of standard output; NULL undoes that. There is a log only with "verbose".
dds_error dds_options_set_log(struct dds_options *options, dds_log_callback callback, void *data);

// Has callback asked, at least once in each iteration, whether to stop; NULL undoes that.
dds_error dds_options_set_stop(struct dds_options *options, dds_stop_callback callback, void *data);

// Frees options. NULL is allowed.
void dds_options_free(struct dds_options *options);

// Starts a problem without sets. c has A->cols entries and b has A->rows. Add sets until they take every row, and
// free the problem with dds_problem_free().
dds_error dds_problem_new(const double *c, const struct dds_matrix *A, const double *b, struct dds_problem **problem);

// The number of variables: the length of c and x. -1 for NULL.
int64_t dds_problem_variables(const struct dds_problem *problem);

// The number of rows of A: the length of b and y. -1 for NULL.
int64_t dds_problem_rows(const struct dds_problem *problem);

// Makes the objective c'x + x'Px/2. P is the upper triangle, or the whole, of a positive semidefinite matrix.
dds_error dds_problem_set_quadratic(struct dds_problem *problem, const struct dds_matrix *P);

// Replaces c. The next solve keeps the ordering and analysis of the last.
dds_error dds_problem_set_c(struct dds_problem *problem, const double *c);

// Replaces b. The next solve keeps the ordering and analysis of the last.
dds_error dds_problem_set_b(struct dds_problem *problem, const double *b);

// Replaces A by a matrix of the same size. If its nonzeros are in the same places, the analysis is kept.
dds_error dds_problem_set_a(struct dds_problem *problem, const struct dds_matrix *A);

// Replaces those of c, A, b and P that are not NULL: all of them or, on an error, none.
dds_error dds_problem_update(struct dds_problem *problem,
                             const double *c,
                             const struct dds_matrix *A,
                             const double *b,
                             const struct dds_matrix *P);

// Sets where solves start. x and y from the result of a nearby problem give a warm start. With y == NULL, a strictly
// feasible x keeps every iterate feasible, and any other x is a hint. NULL for both restores the default.
dds_error dds_problem_set_start(struct dds_problem *problem, const double *x, const double *y);

// Frees a problem; its results stay valid. NULL is allowed.
void dds_problem_free(struct dds_problem *problem);

// How the solve ended.
dds_status dds_result_status(const struct dds_result *result);

// A dds_status as a word, such as "solved" or "time-limit"; "unknown" for any other number. The string is static.
const char *dds_status_name(int32_t status);

// The length of x. -1 for NULL.
int64_t dds_result_variables(const struct dds_result *result);

// The length of y. -1 for NULL.
int64_t dds_result_rows(const struct dds_result *result);

// x, with one entry for each column of A. The array lasts as long as the result.
const double *dds_result_x(const struct dds_result *result);

// y, with one entry for each row of A and A'y + c + Px = 0. The array lasts as long as the result.
const double *dds_result_y(const struct dds_result *result);

// A number by its name. An unknown name gives NaN, and a message in dds_last_error().
//
//   "objective"        c'x + x'Px/2
//   "dual_objective"   b'y - S(y) - x'Px/2, with S the support function of the sets
//   "iterations"       factorisations of the Newton system
//   "time"             seconds
//
// The residuals are relative, measured on the caller's data, and pass when at most "tol":
//
//   "primal_residual"  how far Ax + b lies outside the sets
//   "dual_residual"    the size of A'y + c + Px
//   "gap"              the difference between the two objectives
//   "infeasibility"    how far y is from a certificate of infeasibility; may be infinite
//   "unboundedness"    how far x is from a ray; may be infinite
double dds_result_value(const struct dds_result *result, const char *name);

// An entry of a list of rows or variables. Positions in the list, rows and variables all count from 0. The result is
// -1 after the last entry, and also for an unknown name, with a message in dds_last_error().
//
//   "conflicting_rows"  if infeasible: the rows that the certificate rests on, in order
//   "worst_rows"        if no claim is made: up to 10 rows that miss "tol" by their own size, the worst first
//   "worst_variables"   likewise, the variables whose entries of A'y + c + Px miss it
int64_t dds_result_index(const struct dds_result *result, const char *name, int64_t position);

// The warning with this index, counted from 0, or NULL after the last. A warning tells of something in the input,
// such as a matrix block that was not symmetric. The string lasts as long as the result.
const char *dds_result_warning(const struct dds_result *result, int64_t index);

// Frees a result. NULL is allowed.
void dds_result_free(struct dds_result *result);

// Gives the next rows to the sets of Z. Like every dds_problem_add_ function, it may be called any number of times.
dds_error dds_problem_add_z(struct dds_problem *problem, const struct dds_z *Z);

// Adds count rows with lower <= z <= upper. A bound may be infinite, and the two may be equal.
dds_error dds_problem_add_intervals(struct dds_problem *problem,
                                    int64_t count,
                                    const double *lower,
                                    const double *upper);

// Adds 2 + m rows (s, t, v) with v'v <= 2st and s, t >= 0.
dds_error dds_problem_add_rotated_cone(struct dds_problem *problem, int64_t m);

// Adds count cones of 3 rows (t, s, r) with t >= s exp(r/s).
dds_error dds_problem_add_exponential_cones(struct dds_problem *problem, int64_t count);

// Adds k + m rows (s, v) with norm(v) <= product of s_i^alpha_i. The k alphas are nonnegative and sum to 1.
dds_error dds_problem_add_power_cone(struct dds_problem *problem, int64_t k, const double *alpha, int64_t m);

// Adds 1 + 2l rows (w, u, v) with w + sum of u_i ln(u_i / v_i) <= 0.
dds_error dds_problem_add_relative_entropy(struct dds_problem *problem, int64_t l);

// The thesis's call: minimises c'x subject to Ax + b in the sets of Z. c has A->cols entries and b has A->rows.
// options may be NULL. DDS_OK means that there is a result, whatever its status; free it with dds_result_free().
dds_error dds_solve(const double *c,
                    const struct dds_matrix *A,
                    const double *b,
                    const struct dds_z *Z,
                    const struct dds_options *options,
                    struct dds_result **result);

// Solves a problem, which may then be changed and solved again. options may be NULL. DDS_OK means that there is a
// result, whatever its status; free it with dds_result_free().
dds_error dds_problem_solve(struct dds_problem *problem, const struct dds_options *options, struct dds_result **result);

// Measures any x and y against a problem, from its data alone. For each of the count names, which are those of the
// residuals in dds_result_value(), it stores that residual in values.
dds_error dds_check(const struct dds_problem *problem,
                    const double *x,
                    const double *y,
                    int64_t count,
                    const char *const *names,
                    double *values);

// Solves the problem with c + lambda d in place of c, for each of the count lambdas, in fewer steps than that many
// solves. d has one entry for each variable, and options may be NULL. results receives count results in the order of
// lambdas, or none on an error; free each with dds_result_free().
dds_error dds_problem_trade_off(const struct dds_problem *problem,
                                const double *d,
                                int64_t count,
                                const double *lambdas,
                                const struct dds_options *options,
                                struct dds_result **results);

// The analytic centre of a bounded feasible set, as a result of the problem with objective 0. A set that is unbounded
// or has no interior gives DDS_ERROR_UNSUPPORTED. options may be NULL. Free the result with dds_result_free().
dds_error dds_problem_analytic_centre(const struct dds_problem *problem,
                                      const struct dds_options *options,
                                      struct dds_result **result);

// A new root, which holds the empty matrix. Free it with dds_value_free().
struct dds_value *dds_value_new(void);

// Makes a value a dense or sparse matrix. Its numbers and indices are checked when they are used.
dds_error dds_value_set_matrix(struct dds_value *value, const struct dds_matrix *matrix);

// Makes a value a complex matrix, from two of one size.
dds_error dds_value_set_complex(struct dds_value *value,
                                const struct dds_matrix *real_part,
                                const struct dds_matrix *imaginary_part);

// Makes a value a text, from UTF-8.
dds_error dds_value_set_text(struct dds_value *value, const char *content);

// Makes a value a cell array with n_dims dimensions. Its items begin as empty matrices, and come column by column.
dds_error dds_value_set_cell(struct dds_value *value, int64_t n_dims, const int64_t *dims);

// Makes a value an array of count structs. Its items begin as empty matrices: every field of the first struct, then
// every field of the second, and so on.
dds_error dds_value_set_struct(struct dds_value *value, int64_t count, int64_t n_fields, const char *const *fields);

// Makes a value a set that the caller defines, for the field CUSTOM of Z. The struct is copied.
dds_error dds_value_set_barrier(struct dds_value *value, const struct dds_barrier *barrier);

// The item of a cell or struct array with this index, counted from 0; or NULL, with a message in dds_last_error().
// The item belongs to its parent, and lasts until that is set again or freed.
struct dds_value *dds_value_item(struct dds_value *value, int64_t index);

// Frees a root from dds_value_new(), with all its items. NULL is allowed.
void dds_value_free(struct dds_value *value);

// The DDS_ABI_VERSION of the library that is loaded.
int32_t dds_abi_version(void);

// The library's version, as "major.minor.patch". The string is static.
const char *dds_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DDS_H */
