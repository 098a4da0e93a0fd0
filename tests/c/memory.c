// Under a limit on address space, as `ulimit -v` sets, too large a problem is an error that gives the size it needs,
// and too many threads are no error.
#define _XOPEN_SOURCE 700
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "problems.h"

// Leaves this many more megabytes than the process has now.
static void leave(double megabytes) {
  FILE *file = fopen("/proc/self/statm", "r");
  long pages;
  CHECK(file && fscanf(file, "%ld", &pages) == 1 && !fclose(file));
  struct rlimit limit;
  CHECK(!getrlimit(RLIMIT_AS, &limit));
  limit.rlim_cur = pages * sysconf(_SC_PAGESIZE) + megabytes * 1e6;
  CHECK(!setrlimit(RLIMIT_AS, &limit));
}

// Solves in a child, where any end but an error about memory or a result is a failure.
static dds_error attempt(const Data *data, int threads, double megabytes) {
  enum { FIRST_CODE = 10 };
  const pid_t child = fork();
  CHECK(child >= 0);
  if (child == 0) {
    dds_options *options = dds_options_new();
    dds_result *result;
    OK(dds_options_set(options, "threads", threads));
    OK(dds_options_set(options, "max_iterations", 2));
    leave(megabytes);
    const dds_error error = dds_solve(data->c, &data->A, data->b, &data->Z, options, &result);
    if (error) {
      SAYS(" MB");
      CHECK(error == DDS_ERROR_MEMORY && !result);
      leave(1000);
      dds_result_free(solved(random_lp(3, 1), 1));
    }
    _exit(FIRST_CODE + error);
  }
  int status;
  CHECK(waitpid(child, &status, 0) == child);
  if (!WIFEXITED(status) || WEXITSTATUS(status) < FIRST_CODE) {
    FAIL("A of %ld by %ld, %d threads, %.0f MB left: wait status %d\n", (long)data->A.rows, (long)data->A.cols, threads,
         megabytes, status);
  }
  return WEXITSTATUS(status) - FIRST_CODE;
}

// The first limit, of a series that grows by tenths, under which the problem is solved.
static double least_megabytes(const Data *data, int threads) {
  double megabytes = 1;
  while (attempt(data, threads, megabytes) != DDS_OK) {
    megabytes *= 1.1;
    CHECK(megabytes < 2000);
  }
  return megabytes;
}

int main(void) {
  // The columns alone need 34 GB, so c is never read.
  const Data wide = {.A = {0, INT32_MAX, NULL, NULL, NULL}};
  CHECK(attempt(&wide, 1, 200) == DDS_ERROR_MEMORY);

  // A few megabytes of data, with a factor of a gigabyte.
  Data *filling = random_lp(20000, 1);
  CHECK(attempt(filling, 1, 500) == DDS_ERROR_MEMORY);
  data_free(filling);

  // Whichever stage is the first not to fit reports it, and threads are left out where they would not fit.
  Data *problems[] = {random_lp(20, 1), random_sdp(20, 1), random_lp(3000, 1), random_sdp(500, 1)};
  for (int i = 0; i < COUNT(problems); i++) {
    const double least = least_megabytes(problems[i], 1);
    CHECK(least_megabytes(problems[i], 16) < 1.3 * least);
    CHECK(i >= 2 || least < 10);
    // Work is cut for 16 threads even if none can start. The pieces must not each take memory of their own.
    for (double more = 0; more < 8; more += 2) attempt(problems[i], 16, least + more);
    // There is room for one helper, and then for a few.
    CHECK(attempt(problems[i], 16, least + 300) == DDS_OK && attempt(problems[i], 16, least + 1000) == DDS_OK);
    data_free(problems[i]);
  }

  // The answer does not depend on how many threads found room.
  Data *shared = random_lp(1000, 1);
  leave(100);
  dds_result *alone = solved(shared, 4);
  leave(10000);
  CHECK(same_bits(alone, solved(shared, 4)));
  return 0;
}
