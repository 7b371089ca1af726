/* What keys a table's rows, and the doubts about it that only a model can settle.
 *
 * Nothing here changes a table: another way of keying it is another value. Each `name` is the
 * table's in the model, for the line that a message offers. */
#ifndef API_TABLE_H
#define API_TABLE_H

#include "data/data.h"

bool data_is_table(const data_value *value);
/* How many columns make a key: 1 for any collection but a table that needs more. */
int table_arity(const data_value *collection);
data_key table_key_part(const data_value *collection, int position, int part);
/* Whether its items go by 1, 2, ... */
bool is_numbered(const data_value *collection);

/* As "param T by a, b" says, or with no headings "param T by row". Fails at a heading that is
 * missing, or at a row whose key is. */
const data_value *table_keyed_by(reader *r, const data_value *table, span name,
                                 const span *headings, int count);
/* With keys of `arity` parts: a table's text columns, or the names in nested objects. Null if it
 * has too few. */
const data_value *table_with_arity(reader *r, const data_value *collection, int arity);

/* Each fails if this use depends on how the table was meant. */
void table_check_use(reader *r, const data_value *value, span name);
void table_check_columns(reader *r, const data_value *table, span name);
/* Of running over the item at this position. */
void table_check_item(reader *r, const data_value *collection, span name, int position);
/* Of finding a row by the key, which is that at `position` in `origin` unless that is null. If it
 * runs over 1..n, `run` is n, and otherwise 0. */
void table_check_key(reader *r, const data_value *table, span name, data_key key,
                     const data_value *origin, int position, double run);
/* Of finding this row by a number that was typed or is in a cell, and so may be meant as its id. */
void table_check_id(reader *r, const data_value *table, span name, data_key key,
                    const data_value *row);

#endif
