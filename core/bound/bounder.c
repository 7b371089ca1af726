#include "bound/bounder.h"

#include "support/arena.h"
#include "support/checks.h"

#ifdef NDEBUG

node_verdict bounder_visit(const bounder *method, void *workspace, node_visit *visit) {
    return method->visit(workspace, visit);
}

#else

static bool has_sound_split(const node_visit *visit, int width) {
    int j = visit->split;
    return j == -1 || (j >= 0 && j < width && visit->lower[j] < visit->upper[j] &&
                       visit->lower[j] <= visit->split_at && visit->split_at <= visit->upper[j]);
}

node_verdict bounder_visit(const bounder *method, void *workspace, node_visit *visit) {
    int width = method->width;
    assert(is_ordered(width, visit->lower, visit->upper));
    assert(!isnan(visit->bound) && !isnan(visit->cutoff));
    arena memory = {0};
    node_visit given = *visit;
    given.lower = ARENA_COPY(&memory, double, visit->lower, width);
    given.upper = ARENA_COPY(&memory, double, visit->upper, width);

    node_verdict verdict = method->visit(workspace, visit);

    assert(visit->bound >= given.bound || visit->bound >= visit->cutoff);
    assert(visit->cutoff <= given.cutoff);
    if (verdict == NODE_OPEN && !memory.failed) {
        assert(is_ordered(width, given.lower, visit->lower));
        assert(is_ordered(width, visit->lower, visit->upper));
        assert(is_ordered(width, visit->upper, given.upper));
        assert(has_sound_split(visit, width));
    }
    arena_free(&memory);
    return verdict;
}

#endif
