/* Serves a generated solver over a pipe, so that one process answers any number of calls.
   Everything is a double in the machine's own form, so no digit is lost. A request is one
   double, then the parameters. The reply is any number of iterates, then the result.
   program.rs defines the HEADER and the names that start with DRIVER. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <time.h>

#include HEADER

enum { ITERATE, RESULT };

static void put(double value)
{
  fwrite(&value, sizeof value, 1, stdout);
}

static double now(void)
{
  struct timespec time;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double laps;

/* A lap starts with a sign of -1, and ends with 1. */
void driver_lap(double sign)
{
  laps += sign * now();
}

void driver_iterate(int iteration, const double *y, double gap)
{
  put(ITERATE);
  put(iteration);
  put(gap);
  fwrite(y, sizeof *y, DRIVER_VARIABLES, stdout);
}

int main(void)
{
  double request;
  while (fread(&request, sizeof request, 1, stdin) == 1) {
#ifdef DRIVER_PARAMETERS
    DRIVER_PARAMETERS parameters;
    if (fread(&parameters, sizeof parameters, 1, stdin) != 1)
      return 1;
    double start = now();
    DRIVER_RESULT result = DRIVER_SOLVE(parameters);
#else
    double start = now();
    DRIVER_RESULT result = DRIVER_SOLVE();
#endif
    double seconds = now() - start;
#ifdef DRIVER_LAPS
    seconds = laps;
    laps = 0.0;
#endif
    put(RESULT);
    put(result.status);
    put(result.iterations);
    put(seconds);
    put(result.objective);
    put(result.gap);
    put(result.violation);
    put(result.radius);
    fwrite(result.x, sizeof result.x, 1, stdout);
    if (fflush(stdout) != 0)
      return 1;
  }
  return 0;
}
