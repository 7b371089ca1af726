/* JSON as a tree that remembers where each value was written.
 *
 * jansson writes our JSON but does not read problems: it keeps no positions, refuses the Infinity
 * that Python writes, and spends a node on each number, where a matrix row here is a plain array.
 */
#ifndef API_DOCUMENT_H
#define API_DOCUMENT_H

#include "reader/reader.h"

typedef enum {
    NODE_NULL,
    NODE_BOOLEAN,
    NODE_NUMBER, /* may be infinite or NaN */
    NODE_STRING,
    NODE_NUMBERS, /* an array of finite numbers */
    NODE_ARRAY,
    NODE_OBJECT
} node_kind;

typedef struct node node;
struct node {
    node_kind kind;
    /* Items, members, or bytes of a string. A number taken from NODE_NUMBERS has its position + 1
     * here, and its array's `written`. */
    int count;
    span written;
    union {
        double number;
        const char *text; /* within `written`, or if it has escapes, a terminated copy */
        const double *numbers;
        const node *items; /* an object's are key, value, key, value, ... */
    };
};

typedef struct {
    node root;
    LIST(node) escaped; /* the strings whose text is a copy */
} document;

/* Reads the reader's body. Repeated keys are kept, for whoever reads the object to find. */
void document_parse(reader *r, document *doc);

static inline bool node_is_list(node n) {
    return n.kind == NODE_ARRAY || n.kind == NODE_NUMBERS;
}

static inline span node_text(node string) {
    return (span){string.text, (size_t)string.count};
}

static inline node node_item(node list, int index) {
    if (list.kind == NODE_ARRAY)
        return list.items[index];
    return (node){NODE_NUMBER, index + 1, list.written, .number = list.numbers[index]};
}

/* Where it is written. For a number in a list this searches, so it is for errors only. */
span node_place(node n);

/* Gives a failed reading its JSON Pointer, and moves its place from a copied string to the body. */
void document_locate(reader *r, const document *doc);

/* Up to the first byte that a JSON string must escape. */
const char *skip_unescaped(const char *at, const char *end);
/* The length of the escape at `at`, or 0 if it is malformed. */
size_t escape_decode(const char *at, const char *end, uint32_t *code);

#endif
