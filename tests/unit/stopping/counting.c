#include "counting.h"

#include <errno.h>
#include <execinfo.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { BYTES_A_BLOCK = 32, DEEPEST = 24 };

static patience limits;
static int64_t work, days_late, next_stop, deadline = INT64_MAX;
static bool told_to_stop, copy_failed;

static void fail_here(void) {
    void *frames[DEEPEST];
    deadline = INT64_MAX;
    fprintf(stderr, "%s, at %.3g blocks. To see where:\n  addr2line -fpise %s",
            told_to_stop ? "Too slow to stop" : "Too long without a look", (double)work,
            program_invocation_name);
    for (int k = 0, count = backtrace(frames, DEEPEST); k < count; k++)
        fprintf(stderr, " %p", (void *)((char *)frames[k] - 1));
    fprintf(stderr, "\n");
    _exit(1);
}

static void count(int64_t blocks) {
    if ((work += blocks) > deadline)
        fail_here();
}

void counting_begin(patience allowed) {
    limits = allowed;
    work = next_stop = 0;
    deadline = limits.longest_gap;
}

void counting_end(void) {
    _exit(copy_failed);
}

static void try_stopping(void) {
    next_stop = work + limits.between_stops;
    pid_t copy = fork();
    int status = 0;
    told_to_stop = copy == 0;
    if (copy != 0 && (waitpid(copy, &status, 0) != copy || status != 0)) {
        copy_failed = true;
        next_stop = INT64_MAX;
    }
}

/* ---- Called by the compiler's instrumentation, and in place of what the linker wraps ---- */

void __sanitizer_cov_trace_pc(void) {
    count(1);
}

int __wrap_clock_gettime(clockid_t which, struct timespec *time) {
    (void)which;
    if (!told_to_stop && limits.longest_gap > 0) {
        deadline = work + limits.longest_gap;
        if (work >= next_stop)
            try_stopping();
    }
    days_late += told_to_stop; /* at each look, so that a limit set even now has passed */
    *time = (struct timespec){work / 1000000000 + 86400 * days_late, work % 1000000000};
    return 0;
}

void *__real_memset(void *to, int value, size_t size);
void *__wrap_memset(void *to, int value, size_t size) {
    count((int64_t)size / BYTES_A_BLOCK);
    return __real_memset(to, value, size);
}

void *__real_memcpy(void *to, const void *from, size_t size);
void *__wrap_memcpy(void *to, const void *from, size_t size) {
    count((int64_t)size / BYTES_A_BLOCK);
    return __real_memcpy(to, from, size);
}

void *__real_memmove(void *to, const void *from, size_t size);
void *__wrap_memmove(void *to, const void *from, size_t size) {
    count((int64_t)size / BYTES_A_BLOCK);
    return __real_memmove(to, from, size);
}

void *__real_calloc(size_t items, size_t size);
void *__wrap_calloc(size_t items, size_t size) {
    count((int64_t)(items * size / BYTES_A_BLOCK));
    return __real_calloc(items, size);
}

/* Multiplications that OpenBLAS does in the time of one of our basic blocks. */
enum { BLAS_SPEED = 8 };

void __real_dpotrf_(const char *triangle, const int *n, double *matrix, const int *stride,
                    int *info, size_t length);
void __wrap_dpotrf_(const char *triangle, const int *n, double *matrix, const int *stride,
                    int *info, size_t length) {
    count((int64_t)*n * *n * *n / 6 / BLAS_SPEED);
    __real_dpotrf_(triangle, n, matrix, stride, info, length);
}

void __real_dsyrk_(const char *triangle, const char *turn, const int *n, const int *k,
                   const double *weight, const double *a, const int *a_stride, const double *keep,
                   double *c, const int *c_stride, size_t first, size_t second);
void __wrap_dsyrk_(const char *triangle, const char *turn, const int *n, const int *k,
                   const double *weight, const double *a, const int *a_stride, const double *keep,
                   double *c, const int *c_stride, size_t first, size_t second) {
    count((int64_t)*n * *n * *k / 2 / BLAS_SPEED);
    __real_dsyrk_(triangle, turn, n, k, weight, a, a_stride, keep, c, c_stride, first, second);
}

void __real_dsyev_(const char *job, const char *triangle, const int *n, double *matrix,
                   const int *stride, double *values, double *room, const int *room_size, int *info,
                   size_t job_length, size_t length);
void __wrap_dsyev_(const char *job, const char *triangle, const int *n, double *matrix,
                   const int *stride, double *values, double *room, const int *room_size, int *info,
                   size_t job_length, size_t length) {
    count((int64_t)*n * *n * *n * 3);
    __real_dsyev_(job, triangle, n, matrix, stride, values, room, room_size, info, job_length,
                  length);
}

void __real_dgemm_(const char *turn_a, const char *turn_b, const int *m, const int *n, const int *k,
                   const double *weight, const double *a, const int *a_stride, const double *b,
                   const int *b_stride, const double *keep, double *c, const int *c_stride,
                   size_t first, size_t second);
void __wrap_dgemm_(const char *turn_a, const char *turn_b, const int *m, const int *n, const int *k,
                   const double *weight, const double *a, const int *a_stride, const double *b,
                   const int *b_stride, const double *keep, double *c, const int *c_stride,
                   size_t first, size_t second) {
    count((int64_t)*m * *n * *k / BLAS_SPEED);
    __real_dgemm_(turn_a, turn_b, m, n, k, weight, a, a_stride, b, b_stride, keep, c, c_stride,
                  first, second);
}
