/* What a name means, once its indices have their values. */
#ifndef API_REFERENCE_H
#define API_REFERENCE_H

#include "base/number.h"
#include "data/data.h"
#include "text/scope.h"

/* A name as results give it, such as w[AAPL]. */
typedef struct {
    char text[LONGEST_NAME + 1];
    size_t length;
    bool generated;    /* an index was computed */
    span literal_word; /* the last index that was just a word, or NOWHERE */
} full_name;

static inline span full_name_text(const full_name *name) {
    return (span){name->text, name->length};
}

void name_spell(draft *d, token name, full_name *result);
/* Adds the values of the running indices, as limit[AAPL] has. */
void name_add_indices(reader *r, full_name *name, span place);

typedef enum { MEANS_INDEX, MEANS_VALUE, MEANS_DATA, MEANS_VARIABLE } meaning_kind;

typedef struct {
    meaning_kind kind;
    data_key key;
    named_value *value;
    const data_value *data;
    full_name name; /* of a variable, which may be new */
} meaning;

/* In the order of meaning_kind, the first that the name can mean. */
void name_resolve(draft *d, token name, meaning *result);
/* Whether the word is an index, a named value or data. */
bool is_known_word(const draft *d, span word);

/* The variable that a name token means, which is added if the variables were not listed. */
int variable_of(draft *d, token name, const full_name *spelt);
/* The value of a name token in an expression. */
sum name_value(draft *d, token name);
/* The variable that the value just read is a multiple of, if that is the only one named since the
 * scope counted `uses`; otherwise -1. */
int lone_variable(const draft *d, const sum *value, size_t uses);
/* Whether the token is inf, infinity or ∞, and nothing has that name. */
bool is_infinity(const draft *d, token word);

/* Each reads an expression with no variables, which is part of `what`, such as "a range". */
ball constant_read(draft *d, lexer *l, const char *what);
data_key key_read(draft *d, lexer *l, const char *what);
/* Reads the name of data that has keys. */
const data_value *collection_read(draft *d, lexer *l);

/* A key as text, which may use the buffer. */
span key_text(data_key key, number_text *buffer);

#endif
