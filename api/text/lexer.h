/* The tokens of expressions, however their signs are typed. */
#ifndef API_LEXER_H
#define API_LEXER_H

#include "read/reader.h"

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_OVER,
    TOKEN_POWER,
    TOKEN_SUPERSCRIPT,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_AT_MOST,
    TOKEN_AT_LEAST,
    TOKEN_EQUAL,
    TOKEN_COMMA,
    TOKEN_COLON,
    TOKEN_SEMICOLON
} token_kind;

typedef struct {
    token_kind kind;
    span text;
    double value; /* of a number or a superscript */
} token;

/* Copy it to look ahead. Blanks, line ends and comments only separate tokens. */
typedef struct {
    reader *reader;
    const char *end;
    token current;
    token previous;
} lexer;

/* Starts with the first token current. */
lexer lexer_open(reader *r, span text);
void lexer_advance(lexer *l);
/* The token after the current one. */
token lexer_peek(const lexer *l);
bool lexer_accept(lexer *l, token_kind kind);

/* The letters, digits and underscores that start here as a name; empty if there are none. */
span word_at(const char *at, const char *end);
/* A name token's name: x[1, 2] is x[1,2]. */
span token_name(reader *r, token name);

static inline bool is_comparison(token_kind kind) {
    return kind == TOKEN_AT_MOST || kind == TOKEN_AT_LEAST || kind == TOKEN_EQUAL;
}

static inline bool is_sign(token_kind kind) {
    return kind == TOKEN_PLUS || kind == TOKEN_MINUS;
}

#endif
