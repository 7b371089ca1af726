/* The inside of a data value, for the readers that make them. */
#ifndef API_VALUE_H
#define API_VALUE_H

#include "data/cell.h"
#include "data/keys.h"

typedef struct data_table data_table;

/* There is one for each cell, so it is kept small. */
struct data_value {
    uint8_t kind;
    uint8_t before, after; /* items at each end of a collection that are found, but not counted */
    bool has_text : 1;     /* as all scalars have but JSON's numbers and nulls */
    bool ambiguous : 1;    /* text such as 1,000 */
    bool in_list : 1;      /* a JSON number whose `start` and `count` are as in its node */
    bool is_row : 1;
    bool is_table : 1;
    bool holds_summary : 1;  /* an item is_summary */
    bool holds_its_keys : 1; /* each item is the cell that its key was read from */
    bool is_summary : 1; /* it looks like one of the items before it, and may not be one itself */
    int count;           /* a collection's items, or the bytes that a scalar is written in */
    const char *start;
    union {
        double number;
        const data_value *items;
    };
    union {
        const key_list *keys; /* null for 1, 2, ... */
        const data_table *table;
    };
};

typedef enum {
    DOUBT_NONE,
    DOUBT_HEADER,
    DOUBT_NO_ROWS,
    DOUBT_NO_NAME,
    DOUBT_REPEATED_NAME
} table_doubt;

struct data_table {
    const key_list *keys;  /* null if the rows are numbered; joined if `arity` passes 1 */
    int arity;             /* the columns in a key */
    const data_key *parts; /* of each key, if it has several */
    int text_columns;      /* at the left */
    const key_list *ids;   /* a numbered table's first column, if that is distinct whole numbers */
    uint64_t id_digest;    /* alike for the same ids in any order, and 0 for 1, 2, ... */
    bool is_declared;      /* by the model */

    data_value written;         /* every row, with no keys */
    const data_value *unheaded; /* with its first row as data, if that may be a header or not */
    table_doubt doubt;
    span doubtful; /* the cell that raises it */
};

static inline span value_text(const data_value *scalar) {
    return scalar->has_text ? (span){scalar->start, (size_t)scalar->count} : NOWHERE;
}

static inline const key_list *value_keys(const data_value *collection) {
    return collection->is_table ? collection->table->keys : collection->keys;
}

data_value value_of_text(span text, number_habits *habits);
/* The same in place, for a value that has its text. */
void value_read_text(data_value *value, number_habits *habits);
data_value value_of_items(const data_value *items, int count, const key_list *keys,
                          const char *start);

/* 1.0 and 0,5 stand for their numbers, while 007, 1E5 and 1.10 are more likely codes. */
bool is_spelt_as_number(const data_value *value);

#endif
