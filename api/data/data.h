/* A model's data: named values, each a number, a text or a collection of further values.
 *
 * Lists, objects and tables are all collections. A table is a collection of rows and a row one of
 * cells, so T.mean[i] and T[i,"mean"] are the same two look-ups. All memory is the reader's. */
#ifndef API_DATA_H
#define API_DATA_H

#include "base/number.h"
#include "reader/reader.h"

typedef struct data_set data_set;
typedef struct data_value data_value;

typedef enum {
    DATA_EMPTY, /* null, NaN or an empty cell */
    DATA_NUMBER,
    DATA_TEXT,
    DATA_COLLECTION
} data_kind;

/* The number 7 and the text "7" are one key; "007" is another. The text is the user's, and may hold
 * anything but a null. */
typedef struct {
    span text;     /* may be NOWHERE for a number */
    double number; /* NAN for a key that is only text */
} data_key;

static inline data_key data_key_of_number(double number) {
    return (data_key){NOWHERE, number};
}

data_key data_key_of_text(span text);
/* The key as it is written in a name such as w[AAPL]. */
span data_key_text(reader *r, data_key key);
/* The same in the buffer, if it needs one. */
span key_text(data_key key, number_text *buffer);

enum { MOST_KEY_COLUMNS = 8 };

/* Several keys as one, in the buffer: their texts, with nulls between. */
typedef LIST(char) joined_keys;
span keys_join(reader *r, const data_key *keys, int count, joined_keys *buffer);

/* The value of this name, now marked as used; null if there is none, or if the set is null. */
const data_value *data_use(data_set *set, span name);
/* The same without the mark. */
const data_value *data_peek(const data_set *set, span name);
/* The data's name nearest to a mistyped one, or null. */
const char *data_nearest_name(const data_set *set, span name);

/* Text that spells a number, such as a cell with 4.5%, is DATA_NUMBER. */
data_kind data_kind_of(const data_value *value);

/* A collection's keys and items, in order; 0 for any other value. They leave out totals, and a
 * row's leave out the columns that key it, though data_find finds both. */
int data_count(const data_value *value);
data_key data_key_at(const data_value *collection, int position);
const data_value *data_item_at(const data_value *collection, int position);

/* In constant time; null if the key is missing or the value is no collection. A table's headings
 * match in any letter case. */
const data_value *data_find(const data_value *collection, data_key key);
/* The same as a position among those that data_count counts, or -1. */
int data_position(const data_value *collection, data_key key);
/* The first row's cell under this heading, or null. */
const data_value *data_first_cell(const data_value *table, data_key heading);
/* For a message on a missing key: the nearest key there is, or NOWHERE. */
span data_nearest_key(reader *r, const data_value *collection, data_key key);

/* A row with one cell beside its key stands for that cell; any other value for itself. */
const data_value *data_scalar(const data_value *value);
/* The number of data_scalar(value), which may be infinite. If it is none, or is ambiguous as 1,000
 * is, fails at the value's place with the cause. */
double data_number(reader *r, const data_value *value);
/* data_scalar(value) as an index, or to compare with a text. Fails for a collection. An empty value
 * is the empty text. */
data_key data_as_key(reader *r, const data_value *value);

/* Whether it is text such as 1,000, which data_number refuses. */
bool data_is_ambiguous(const data_value *value);

/* For REJECT. The error then has the file, row and column, or the JSON Pointer. For errors only,
 * since it may search. */
span data_place(const data_value *value);

#endif
