/* GLPK aborts on any error unless a hook jumps out, and after that its whole environment must be
 * freed, with every problem of the thread. So each solver holds only a copy of its program, which
 * it can build again. */
#include "lp/glpk_solver.h"

#include "lp/ray.h"
#include "support/numeric.h"

#include <glpk.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

struct glpk_solver {
    lp_program *p;
    arena memory;
    glp_prob *copy;
    unsigned era;    /* of the environment that holds the copy */
    uint64_t copied; /* the program's edits that the copy has */
    int *index;      /* GLPK's arrays start at 1 */
    double *value;
};

static _Thread_local struct {
    unsigned era;
    int copies;
    bool ours; /* not started by a program that uses GLPK beside this library */
} environment;

/* Entries this far below their row's largest only upset the factorisation. */
static const double NEGLIGIBLE = 1e-15;

glpk_solver *glpk_solver_create(lp_program *p) {
    glpk_solver *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    int longest = (p->rows > p->columns ? p->rows : p->columns) + 1;
    s->p = p;
    s->index = ARENA_NEW(&s->memory, int, longest);
    s->value = ARENA_NEW(&s->memory, double, longest);
    if (s->memory.failed) {
        glpk_solver_free(s);
        return NULL;
    }
    return s;
}

static bool has_copy(const glpk_solver *s) {
    return s->copy && s->era == environment.era;
}

static void end_environment(void) {
    glp_free_env();
    environment.era++;
    environment.copies = 0;
    environment.ours = false;
}

void glpk_solver_free(glpk_solver *s) {
    if (!s)
        return;
    if (has_copy(s)) {
        glp_delete_prob(s->copy);
        if (--environment.copies == 0 && environment.ours)
            end_environment();
    }
    arena_free(&s->memory);
    free(s);
}

static void create_copy(glpk_solver *s) {
    s->copy = glp_create_prob();
    s->era = environment.era;
    s->copied = 0;
    environment.copies++;
    if (s->p->rows > 0)
        glp_add_rows(s->copy, s->p->rows);
    if (s->p->columns > 0)
        glp_add_cols(s->copy, s->p->columns);
}

static int limit_kind(double lower, double upper) {
    if (lower == upper)
        return GLP_FX;
    if (isfinite(lower))
        return isfinite(upper) ? GLP_DB : GLP_LO;
    return isfinite(upper) ? GLP_UP : GLP_FR;
}

static int glpk_state(int state) {
    return state == BASIC ? GLP_BS : state == AT_UPPER ? GLP_NU : GLP_NL;
}

static signed char our_state(int state) {
    return (signed char)(state == GLP_BS ? BASIC : state == GLP_NU ? AT_UPPER : AT_LOWER);
}

static void copy_entries(glpk_solver *s, int i) {
    const lp_row *row = &s->p->row[i];
    int count = 0;
    for (int e = 0; e < row->count; e++) {
        if (fabs(row->value[e]) > NEGLIGIBLE) {
            s->index[++count] = row_column(row, e) + 1;
            s->value[count] = row->value[e];
        }
    }
    glp_set_mat_row(s->copy, i + 1, count, s->index, s->value);
    s->p->work += 100 * (int64_t)count;
}

/* False if interrupted, which a large program's first copy must heed. */
static bool update_copy(glpk_solver *s) {
    lp_program *p = s->p;
    for (int i = 0; i < p->rows; i++) {
        if (p->row[i].version > s->copied) {
            if (p->row[i].count > 100 && interrupted(&p->stop))
                return false;
            copy_entries(s, i);
        }
        double lower = p->row_lower[i], upper = p->row_upper[i];
        glp_set_row_bnds(s->copy, i + 1, limit_kind(lower, upper), lower, upper);
        glp_set_row_stat(s->copy, i + 1, glpk_state(p->row_state[i]));
    }
    s->copied = p->edits;
    for (int j = 0; j < p->columns; j++) {
        double lower = p->lower[j], upper = p->upper[j];
        glp_set_col_bnds(s->copy, j + 1, limit_kind(lower, upper), lower, upper);
        glp_set_col_stat(s->copy, j + 1, glpk_state(p->column_state[j]));
    }
    return true;
}

static void copy_cost(glpk_solver *s, double weight) {
    for (int j = 0; j < s->p->columns; j++)
        glp_set_obj_coef(s->copy, j + 1, weight * s->p->cost[j]);
}

static bool is_bad_basis(int code) {
    return code == GLP_EBADB || code == GLP_ESING || code == GLP_ECOND;
}

/* Runs in slices, counted in iterations so that runs repeat, and asks between them whether to stop.
 * Gives GLPK's status, which is GLP_UNDEF after a failure. */
static int run_simplex(glpk_solver *s, int method, double tolerance) {
    lp_program *p = s->p;
    int64_t entries = glp_get_num_nz(s->copy) + 10 * ((int64_t)p->rows + p->columns) + 100;
    int64_t allowed = 1000 + 20 * ((int64_t)p->rows + p->columns);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = method;
    settings.r_test = method == GLP_PRIMAL ? GLP_RT_HAR : GLP_RT_FLIP;
    settings.tol_bnd = settings.tol_dj = tolerance;
    settings.it_lim = (int)clamp(1e7 / (double)entries, 10, (double)allowed);
    /* Only for a primal simplex that restarts for ever without counting an iteration. */
    settings.tm_lim = (int)lesser(100 + (double)entries / 500, 1e6);
    for (bool fresh = false; allowed > 0 && !interrupted(&p->stop);) {
        int before = glp_get_it_cnt(s->copy);
        int code = glp_simplex(s->copy, &settings);
        int done = glp_get_it_cnt(s->copy) - before;
        glp_set_it_cnt(s->copy, 0);
        p->work += entries * (20 + 4 * (int64_t)done);
        allowed -= done;
        if (code == 0)
            return glp_get_status(s->copy);
        if (is_bad_basis(code) && !fresh) {
            glp_std_basis(s->copy);
            fresh = true;
        } else if ((code != GLP_EITLIM && code != GLP_ETMLIM) || done == 0) {
            break;
        }
    }
    return GLP_UNDEF;
}

/* +1 if a basic variable, in GLPK's numbering, is above its limit and -1 if below. */
static double violation_sign(const glpk_solver *s, int variable) {
    const lp_program *p = s->p;
    int i = variable - 1, j = i - p->rows;
    double value = j < 0 ? glp_get_row_prim(s->copy, i + 1) : glp_get_col_prim(s->copy, j + 1);
    double lower = j < 0 ? p->row_lower[i] : p->lower[j];
    double upper = j < 0 ? p->row_upper[i] : p->upper[j];
    return value > upper + 1e-11 ? 1 : value < lower - 1e-11 ? -1 : 0;
}

/* The ray is the inverse basis's row for the variable at which the dual simplex stopped or, after
 * the primal simplex, the sum of those rows for all variables outside their limits. */
static bool ray_holds(glpk_solver *s, lp_proof *proof) {
    lp_program *p = s->p;
    if (p->rows == 0 || (!glp_bf_exists(s->copy) && glp_factorize(s->copy) != 0))
        return false;
    int culprit = glp_get_unbnd_ray(s->copy);
    for (int k = 1; k <= p->rows; k++) {
        int variable = glp_get_bhead(s->copy, k);
        s->value[k] = culprit == 0 || variable == culprit ? -violation_sign(s, variable) : 0;
    }
    glp_btran(s->copy, s->value);
    memcpy(proof->multipliers, s->value + 1, (size_t)p->rows * sizeof(double));
    return prove_infeasible(p, proof);
}

static lp_status attempt(glpk_solver *s, lp_proof *proof, int method, double tolerance) {
    copy_cost(s, 1);
    int status = run_simplex(s, method, tolerance);
    if (status == GLP_OPT)
        return LP_OPTIMAL;
    if (status == GLP_NOFEAS && ray_holds(s, proof))
        return LP_INFEASIBLE;
    if (status == GLP_INFEAS) /* the dual has no solution, which leaves both answers open */
        status = run_simplex(s, GLP_PRIMAL, tolerance);
    if (status == GLP_NOFEAS) {
        copy_cost(s, 0);
        if (run_simplex(s, GLP_DUAL, tolerance) == GLP_NOFEAS && ray_holds(s, proof))
            return LP_INFEASIBLE;
    }
    return status == GLP_OPT ? LP_OPTIMAL : status == GLP_UNBND ? LP_UNBOUNDED : LP_FAILED;
}

static bool starts_feasible(glpk_solver *s) {
    return glp_warm_up(s->copy) == 0 && glp_get_prim_stat(s->copy) == GLP_FEAS;
}

static void read_solution(glpk_solver *s, lp_status status, lp_proof *proof, double *x) {
    lp_program *p = s->p;
    p->basis_changes++;
    for (int i = 0; i < p->rows; i++) {
        p->row_state[i] = our_state(glp_get_row_stat(s->copy, i + 1));
        if (status == LP_OPTIMAL)
            proof->multipliers[i] = glp_get_row_dual(s->copy, i + 1);
    }
    for (int j = 0; j < p->columns; j++) {
        p->column_state[j] = our_state(glp_get_col_stat(s->copy, j + 1));
        x[j] = glp_get_col_prim(s->copy, j + 1);
    }
}

static lp_status solve_copy(glpk_solver *s, lp_proof *proof, double *x) {
    static const double tolerances[] = {1e-10, 1e-9, 1e-7};
    if (!has_copy(s))
        create_copy(s);
    if (!update_copy(s))
        return LP_FAILED;
    for (int round = 0;; round++) {
        bool primal = round == 0 ? starts_feasible(s) : round == 2;
        lp_status status = attempt(s, proof, primal ? GLP_PRIMAL : GLP_DUALP, tolerances[round]);
        read_solution(s, status, proof, x);
        if (status == LP_OPTIMAL && !program_nearly_holds(s->p, x))
            status = LP_FAILED;
        if (status != LP_FAILED || round == 2 || interrupted(&s->p->stop))
            return status;
        glp_std_basis(s->copy);
    }
}

static int swallow_output(void *context, const char *text) {
    (void)context;
    (void)text;
    return 1;
}

static void escape(void *context) {
    longjmp(*(jmp_buf *)context, 1);
}

static lp_status solve_guarded(glpk_solver *s, lp_proof *proof, double *x) {
    int started = glp_init_env();
    if (started > 1)
        return LP_FAILED;
    environment.ours |= started == 0;
    jmp_buf on_error;
    if (setjmp(on_error)) {
        end_environment();
        program_reset_basis(s->p);
        return LP_FAILED;
    }
    glp_term_hook(swallow_output, NULL);
    glp_error_hook(escape, &on_error);
    lp_status status = solve_copy(s, proof, x);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    return status;
}

lp_status glpk_solve(glpk_solver *s, lp_proof *proof, double *x) {
    lp_status status = solve_guarded(s, proof, x);
    if (status == LP_FAILED && !has_copy(s)) /* some singular bases trip an assertion */
        status = solve_guarded(s, proof, x);
    if (status == LP_INFEASIBLE)
        return status;
    if (status != LP_OPTIMAL)
        memset(proof->multipliers, 0, (size_t)s->p->rows * sizeof(double));
    prove_bound(s->p, proof);
    return status;
}
