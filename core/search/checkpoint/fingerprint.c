#include "search/checkpoint/fingerprint.h"

#include "model/problem.h"
#include "search/checkpoint/words.h"
#include "support/random.h"

#include <stdlib.h>

enum { PROBES = 3 };

static uint64_t digest_numbers(uint64_t digest, const double *numbers, int count) {
    return digest_bytes(digest, numbers, (size_t)count * sizeof *numbers);
}

static uint64_t digest_indices(uint64_t digest, const int *indices, int count) {
    return digest_bytes(digest, indices, (size_t)count * sizeof *indices);
}

static uint64_t digest_affine(uint64_t digest, const affine *f) {
    digest = digest_numbers(digest_indices(digest, f->index, f->count), f->value, f->count);
    return digest_numbers(digest, &f->constant, 1);
}

static uint64_t digest_quadratic(uint64_t digest, const quadratic *f) {
    digest = digest_indices(digest_affine(digest, &f->linear), f->rows, f->entry_count);
    digest = digest_indices(digest, f->cols, f->entry_count);
    digest = digest_numbers(digest, f->values, f->entry_count);
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        digest = digest_numbers(digest, &p->weight, 1);
        digest = digest_affine(digest_affine(digest, &p->left), &p->right);
    }
    return digest_word(digest, (uint64_t)f->product_count);
}

static uint64_t digest_ratio_sum(uint64_t digest, const ratio_sum *sum) {
    digest = digest_quadratic(digest, &sum->polynomial);
    for (int i = 0; i < sum->count; i++) {
        digest = digest_quadratic(digest, &sum->ratios[i].numerator);
        digest = digest_quadratic(digest, &sum->ratios[i].denominator);
        digest = digest_word(digest, sum->ratios[i].positive);
    }
    return digest_numbers(digest, (double[]){sum->count, sum->lower, sum->upper}, 3);
}

uint64_t model_fingerprint(const model *m) {
    uint64_t digest = digest_bytes(0, m->integer, (size_t)m->n * sizeof(bool));
    digest = digest_numbers(digest_numbers(digest, m->shift, m->n), m->scale, m->n);
    digest = digest_numbers(digest_numbers(digest, m->lower, m->width), m->upper, m->width);
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        digest =
            digest_numbers(digest_affine(digest, &row->f), (double[]){row->lower, row->upper}, 2);
    }
    for (int c = 0; c < m->constraint_count; c++)
        digest = digest_ratio_sum(digest, &m->constraints[c]);
    for (int k = 0; k < m->definition_count; k++) {
        const model_definition *y = &m->definitions[k];
        digest =
            digest_numbers(digest, (double[]){y->function.kind, y->function.exponent, y->count}, 3);
        for (int a = 0; a < y->count; a++)
            digest = digest_ratio_sum(digest, &y->arguments[a]);
    }
    return digest_ratio_sum(digest, &m->objective);
}

uint64_t digest_sum(uint64_t digest, const ratiod_sum *sum) {
    digest = digest_affine(digest, &sum->linear);
    for (const ratiod_ratio *r = sum->ratios; r != sum->ratios + sum->ratio_count; r++) {
        digest = digest_quadratic(digest_numbers(digest, &r->weight, 1), &r->numerator);
        digest = digest_quadratic(digest, &r->denominator);
    }
    return digest;
}

uint64_t problem_fingerprint(const ratiod_problem *problem) {
    uint64_t digest = problem->sense;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        digest = digest_numbers(digest, (double[]){v->lower, v->upper, v->type}, 3);
    }
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        digest = digest_numbers(digest, (double[]){c->lower, c->upper}, 2);
    }
    for (int k = 0; k < problem->definition_count; k++) {
        const ratiod_definition *d = &problem->definitions[k];
        digest = digest_numbers(digest, (double[]){d->function, d->exponent, d->argument_count}, 3);
    }
    problem_cursor cursor = {0};
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum);)
        digest = digest_sum(digest, &sum);
    return digest;
}

bool bounder_fingerprint(const bounder *method, const model *m, uint64_t *fingerprint) {
    double *point = calloc((size_t)method->width + (size_t)m->width + 1, sizeof *point);
    if (!point)
        return false;
    uint64_t seed = 1, digest = digest_numbers(method->memo_bytes, method->lower, method->width);
    digest = digest_numbers(digest, method->upper, method->width);
    for (int probe = 0; probe < PROBES && method->lift; probe++) {
        for (int j = 0; j < m->n; j++)
            point[j] = random_between(&seed, m->lower[j], m->upper[j]);
        model_complete_point(m, point);
        method->lift(method, point);
        digest = digest_numbers(digest, point, method->width);
    }
    free(point);
    *fingerprint = digest;
    return true;
}
