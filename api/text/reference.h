/* What a name means, once its indices have their values. */
#ifndef API_REFERENCE_H
#define API_REFERENCE_H

#include "text/path.h"

void name_spell(draft *d, token name, full_name *result);

typedef enum { MEANS_INDEX, MEANS_VALUE, MEANS_DATA, MEANS_VARIABLE } meaning_kind;

typedef struct {
    meaning_kind kind;
    const element *index;
    named_value *value;
    const data_value *data, *root; /* the latter is what the name starts from */
    full_name name; /* of a variable, which may be new; unspelt if its index is known */
    int *known;     /* where its index is remembered, or null; that is -1 until it is */
} meaning;

/* In the order of meaning_kind, the first that the name can mean. */
void name_resolve(draft *d, const token *name, meaning *result);
/* The data of this name, or the param that is a collection; null if there is neither. */
const data_value *named_data(const draft *d, span name);
/* Reads the indices and fields of a name token. */
void path_read(draft *d, const token *name, path *p);
/* The data that the path starts from, now in use; null if it is no data. */
const data_value *root_use(draft *d, span name);
_Noreturn void fail_not_data(const draft *d, span name, span place, const char *cause);
/* Whether the word is an index, a named value or data. */
bool is_known_word(const draft *d, span word);

/* The variable that a name token means, which is added if the variables were not listed. */
int variable_of(draft *d, const token *name, const meaning *m);
/* Counts that an expression has the variable. */
static inline void variable_note_use(draft *d, int index) {
    d->scope->last_variable = index;
    d->scope->variable_uses += !d->scope->is_rereading;
    d->variables.items[index].uses += !d->scope->is_rereading;
}

/* The value of a name token in an expression. */
sum name_value(draft *d, const token *name);

/* A number or a variable. If it moves with an index, one of the last two has it by position. */
typedef struct {
    ball number;
    int variable; /* or NO_VARIABLE */
    cell_strip strip;
    const int *variables; /* each -1 until it is known */
} plain_factor;

/* False if the name's value is no such factor. A variable's use is not counted. */
bool name_as_factor(draft *d, const token *name, plain_factor *f);
/* The same for every turn of the index, whose set has keys of one part. */
bool name_as_running_factor(draft *d, const token *name, const running_index *index,
                            plain_factor *f);

/* A key as a number in an expression. Fails if it is none. */
sum key_value(draft *d, data_key key, span place);
/* The variable that the value just read is a multiple of, if that is the only one named since the
 * scope counted `uses`; otherwise -1. */
int lone_variable(const draft *d, const sum *value, size_t uses);
/* Whether the token is inf, infinity or ∞, and nothing has that name. */
bool is_infinity(const draft *d, token word);

/* Each reads an expression with no variables, which is part of `what`, such as "a range". */
ball constant_read(draft *d, lexer *l, const char *what);
element element_read(draft *d, lexer *l, const char *what);

#endif
