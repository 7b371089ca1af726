#include "data/packed.h"

#include "data/rows.h"
#include "data/summary.h"
#include "document/values.h"

#include <endian.h>
#include <math.h>
#include <string.h>

static const char *const field_names[] = {"$float64", "rows", "columns", NULL};
enum { CELLS, ROWS, COLUMNS, FIELD_COUNT };

bool is_packed(node n) {
    for (int m = 0; n.kind == NODE_OBJECT && n.count == FIELD_COUNT && m < n.count; m++)
        if (span_is(node_text(n.items[2 * m]), field_names[CELLS]))
            return true;
    return false;
}

typedef struct {
    double count;
    key_list *keys; /* null if it is numbered */
} side;

static side read_side(reader *r, node given, bool are_headings) {
    side s = {node_is_list(given) ? given.count : read_count(r, given, "A packed matrix's side"),
              node_is_list(given) ? keys_create(r, given.count, are_headings) : NULL};
    if (s.count == 0)
        REJECT_NODE(r, given, "A packed matrix needs at least one row and one column.");
    for (int k = 0; s.keys && k < given.count; k++)
        if (!keys_add(s.keys, read_string(r, node_item(given, k), "A packed matrix's key")))
            fail_repeated_key(r, node_item(given, k));
    return s;
}

static const unsigned char *decode(reader *r, node given, double cells) {
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    span text = read_string(r, given, "\"$float64\"");
    if ((double)text.length != 4 * ceil(cells * sizeof(double) / 3))
        REJECT_NODE(r, given,
                    "The rows and columns make %.15g numbers, but this is not the length "
                    "of that many in base64.",
                    cells);
    int8_t meaning[0x100];
    memset(meaning, -1, sizeof meaning);
    for (int k = 0; alphabet[k]; k++)
        meaning[(unsigned char)alphabet[k]] = (int8_t)k;
    unsigned char *bytes = NEW(r, unsigned char, text.length / 4 * 3);
    size_t letters = (4 * (size_t)cells * sizeof(double) + 2) / 3;
    int faults = 0;
    for (size_t k = 0, to = 0; k < text.length; k += 4, to += 3) {
        uint32_t group = 0;
        for (size_t j = k; j < k + 4; j++) {
            int bits = k + 4 <= letters || j < letters ? meaning[(unsigned char)text.start[j]]
                                                       : -(text.start[j] != '=');
            faults |= bits;
            group = group << 6 | (uint32_t)bits;
        }
        for (size_t j = 0; j < 3; j++)
            bytes[to + j] = (unsigned char)(group >> (16 - 8 * j));
    }
    if (faults < 0)
        REJECT_NODE(r, given,
                    "This is not base64, which has letters, digits, + and /, and ends "
                    "in up to two = signs.");
    return bytes;
}

/* Each has the place of the whole. */
static data_value *read_cells(reader *r, node given, double count, const char *place) {
    const unsigned char *bytes = decode(r, given, count);
    data_value *cells = NEW(r, data_value, count);
    for (size_t k = 0; k < (size_t)count; k++) {
        uint64_t bits;
        memcpy(&bits, bytes + k * sizeof bits, sizeof bits);
        bits = le64toh(bits);
        double number;
        memcpy(&number, &bits, sizeof number);
        cells[k] = (data_value){.kind = (uint8_t)(isnan(number) ? DATA_EMPTY : DATA_NUMBER),
                                .start = place,
                                .number = number};
    }
    return cells;
}

static data_value collection_along(reader *r, side s, data_value *items, const char *place,
                                   const data_value *above) {
    data_value value = value_of_items(items, (int)s.count, s.keys, place);
    value.is_row = !s.keys && s.count == 1;
    if (s.keys)
        summary_members_sort_out(r, &value, items, above);
    return value;
}

data_value value_of_packed(reader *r, node n) {
    node fields[FIELD_COUNT];
    read_fields(r, n, "A packed matrix", field_names, fields);
    const char *place = n.written.start;
    side down = read_side(r, fields[ROWS], false);
    side across = read_side(r, fields[COLUMNS], !down.keys);
    data_value *cells = read_cells(r, fields[CELLS], down.count * across.count, place);
    data_value *rows = NEW(r, data_value, down.count);
    bool are_records = !down.keys && across.keys;
    for (int i = 0; i < (int)down.count; i++, cells += (int)across.count) {
        rows[i] = are_records
                      ? value_of_items(cells, (int)across.count, across.keys, place)
                      : collection_along(r, across, cells, place, i > 0 ? &rows[i - 1] : NULL);
        rows[i].is_row |= are_records;
    }
    return are_records ? table_of_rows(r, value_of_items(rows, (int)down.count, NULL, place), false)
                       : collection_along(r, down, rows, place, NULL);
}
