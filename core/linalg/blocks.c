#include "linalg/blocks.h"

#include "support/lapack.h"
#include "support/numeric.h"

#include <pthread.h>
#include <stdatomic.h>

enum { PANEL = 256, LONE_PANEL = 640, MOST_THREADS = 16, ROWS_AT_ONCE = 1024 };

/* In multiplications: a few milliseconds, and what pays for starting a thread. */
static const double most_in_a_strip = 2.5e8, least_to_share = 1e7;

typedef struct {
    int n, count, stride, strips;
    double weight;
    const double *rows;
    double *matrix;
    interrupt stop;
    atomic_int next;
    atomic_bool stopped;
} gram_job;

/* The strips have equal areas. */
static int strip_start(const gram_job *job, int strip) {
    return job->n - (int)(job->n * sqrt(1 - (double)strip / job->strips));
}

static void *add_strips(void *context) {
    static const double one = 1;
    gram_job *job = context;
    for (int strip; !job->stopped && (strip = job->next++) < job->strips;) {
        int first = strip_start(job, strip), end = strip_start(job, strip + 1);
        int height = end - first, rest = job->n - end;
        double *corner = job->matrix + (size_t)first * (size_t)(job->stride + 1);
        dsyrk_("L", "N", &height, &job->count, &job->weight, job->rows + first, &job->stride, &one,
               corner, &job->stride, 1, 1);
        dgemm_("N", "T", &rest, &height, &job->count, &job->weight, job->rows + end, &job->stride,
               job->rows + first, &job->stride, &one, corner + height, &job->stride, 1, 1);
        job->stopped = job->stopped || interrupted(&job->stop);
    }
    return NULL;
}

static bool add_gram(gram_job *job, workforce crew) {
    double work = 0.5 * job->n * job->n * job->count;
    int threads = (int)clamp(lesser(crew.threads, work / least_to_share), 1, MOST_THREADS),
        started = 0;
    job->strips = threads * (int)ceil(work / threads / most_in_a_strip);
    job->stop = crew.stop;
    pthread_t helpers[MOST_THREADS];
    while (started < threads - 1 && pthread_create(&helpers[started], NULL, add_strips, job) == 0)
        started++;
    add_strips(job);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
    return !job->stopped;
}

bool blocks_add_gram(int n, int count, double weight, const double *rows, double *matrix,
                     workforce crew) {
    bool going = true;
    for (int done = 0; done < count && going; done += ROWS_AT_ONCE)
        going = add_gram(&(gram_job){.n = n,
                                     .count = (int)lesser(count - done, ROWS_AT_ONCE),
                                     .stride = n,
                                     .weight = weight,
                                     .rows = rows + (size_t)done * (size_t)n,
                                     .matrix = matrix},
                         crew);
    return going;
}

/* Eliminates the rows from `first` to `end`, whose block is positive definite. */
static bool eliminate(int n, int first, int end, double *matrix, workforce crew) {
    static const double one = 1;
    while (first < end) {
        int height =
            end - first > (n - first > LONE_PANEL ? PANEL : LONE_PANEL) ? PANEL : end - first;
        int rest = n - first - height, info = 0;
        double *corner = matrix + (size_t)first * (size_t)(n + 1);
        dpotrf_("L", &height, corner, &n, &info, 1);
        if (info != 0 || !(corner[(size_t)(height - 1) * (size_t)(n + 1)] > 0))
            return false;
        if (rest == 0)
            break;
        dtrsm_("R", "L", "T", "N", &rest, &height, &one, corner, &n, corner + height, &n, 1, 1, 1,
               1);
        if (!add_gram(&(gram_job){.n = rest,
                                  .count = height,
                                  .stride = n,
                                  .weight = -1,
                                  .rows = corner + height,
                                  .matrix = corner + (size_t)height * (size_t)(n + 1)},
                      crew))
            return false;
        first += height;
    }
    return true;
}

bool blocks_factor(int n, int positives, double *matrix, workforce crew) {
    if (!eliminate(n, 0, positives, matrix, crew))
        return false;
    for (size_t k = (size_t)positives * (size_t)n; k < (size_t)n * (size_t)n; k++)
        matrix[k] = -matrix[k];
    return eliminate(n, positives, n, matrix, crew);
}

void blocks_solve(int n, int positives, const double *factor, double *x) {
    static const int step = 1;
    if (n == 0)
        return;
    dtrsv_("L", "N", "N", &n, factor, &n, x, &step, 1, 1, 1);
    for (int k = positives; k < n; k++)
        x[k] = -x[k];
    dtrsv_("L", "T", "N", &n, factor, &n, x, &step, 1, 1, 1);
}
