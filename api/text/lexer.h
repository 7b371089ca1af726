/* The tokens of expressions, however their signs are typed. */
#ifndef API_LEXER_H
#define API_LEXER_H

#include "reader/reader.h"

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_STRING,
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
    TOKEN_UNEQUAL,
    TOKEN_BELOW,
    TOKEN_ABOVE,
    TOKEN_DOTS,
    TOKEN_COMMA,
    TOKEN_COLON,
    TOKEN_SEMICOLON
} token_kind;

typedef struct token_memory token_memory;

/* What the readers of a generator have worked out about one of its tokens, for its later turns. */
typedef struct {
    token_memory *memory; /* that holds it */
    struct name_notes *name;
    struct product_notes *product; /* of the body that starts here */
    const struct data_value *list; /* that opens here, if it has no names */
    struct selection *selection;   /* of the loop that starts here */
} token_notes;

typedef struct {
    token_kind kind;
    span text;
    double value;       /* of a number, before any %, or of a superscript */
    span root;          /* of a name: the word before its indices and fields */
    token_notes *notes; /* null unless the lexer remembers */
} token;

/* Copy it to look ahead. Blanks, line ends and comments only separate tokens. */
typedef struct {
    reader *reader;
    const char *end;
    token_memory *memory; /* or null */
    token current;
    token previous;
    bool commas_separate; /* so 1,5 is two numbers */
    bool in_clause;       /* of a generator, where "if", "and" and the like are keywords */
    bool in_logic;        /* in a constraint with "or", "and" or "if … then" */
} lexer;

/* Starts with the first token current. */
lexer lexer_open(reader *r, span text);
/* The same for a part of a token of the lexer that has this memory, which may be null. */
lexer lexer_open_within(reader *r, span text, token_memory *memory);
/* Makes the lexer and its copies read each token only once, from the current one up to `end`. */
void lexer_remember(lexer *l, const char *end);
void lexer_advance(lexer *l);
/* The token after the current one. */
token lexer_peek(const lexer *l);
bool lexer_accept(lexer *l, token_kind kind);
/* Passes the current token, and if it opens a bracket, all up to the one that closes it. */
void lexer_skip(lexer *l);
/* Passes the bracket that closes `open`, or fails. */
void lexer_close_bracket(lexer *l, span open);

/* Whether the current token is, in any case, one of the space-separated words. */
bool lexer_sees(const lexer *l, const char *words);
bool lexer_accept_word(lexer *l, const char *word);
/* The same, and a bracket follows. */
bool lexer_sees_call(const lexer *l, const char *words);
/* Passes a function's name and its bracket, and returns the bracket. */
span lexer_open_call(lexer *l);
/* Whether a name, or several in brackets, and "in" follow the current token. No product reads so,
 * which is how "for" can be both a keyword and a variable. */
bool lexer_index_follows(const lexer *l);
bool lexer_sees_generator(const lexer *l);
/* Whether "or", "and", "then" or "else" is current, and follows an operand. */
bool lexer_sees_connective(const lexer *l);
/* Whether what follows the current name shows that it is no variable in a product. */
bool lexer_word_is_no_factor(const lexer *l);
/* Whether the current token is past an operand of a generator's clause. */
bool lexer_ends_clause(const lexer *l);

static inline span lexer_since(const lexer *l, const char *start) {
    return span_between(start, span_end(l->previous.text));
}

/* In max(x - 1,0) the comma parts values. It may be a decimal comma if others have a blank after
 * them, and a thousands separator before 000. Zero-initialise this for each list of values. */
typedef struct {
    span between_digits;
    bool any_spaced;
} commas;
/* Fails if the current comma, with those seen, leaves such a doubt. */
void note_comma(const lexer *l, commas *seen);

/* Fails on a number such as 1,5. */
_Noreturn void fail_separator(reader *r, span number);
/* Fails on a token that cannot stand where it does, with the likely cause. */
_Noreturn void fail_stray(const lexer *l);

/* The letters, digits and underscores that start here as a name; empty if there are none. */
span word_at(const char *at, const char *end);
/* What is between a string's quotes. */
span string_content(token string);

static inline bool is_comparison(token_kind kind) {
    return kind >= TOKEN_AT_MOST && kind <= TOKEN_ABOVE;
}

static inline bool ends_operand(token_kind kind) {
    return kind == TOKEN_NUMBER || kind == TOKEN_STRING || kind == TOKEN_NAME ||
           kind == TOKEN_CLOSE || kind == TOKEN_SUPERSCRIPT;
}

static inline bool is_sign(token_kind kind) {
    return kind == TOKEN_PLUS || kind == TOKEN_MINUS;
}

/* Whether an operand goes on with this token, where no product can be without its sign. */
static inline bool continues_arithmetic(token_kind kind) {
    return kind >= TOKEN_PLUS && kind <= TOKEN_OPEN;
}

#endif
