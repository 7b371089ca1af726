/* A text model's lines, each with what is needed to tell whether it continues the one before. */
#ifndef API_LINES_H
#define API_LINES_H

#include "text/lexer.h"

typedef enum {
    KEYWORD_NONE,
    KEYWORD_SENSE,
    KEYWORD_CONSTRAINTS,
    KEYWORD_TYPE,
    KEYWORD_NAME,
    KEYWORD_OPTIONS,
    KEYWORD_START,
    KEYWORD_LET, /* or param */
    KEYWORD_END
} keyword;

/* A line, or the part of one up to a semicolon or "subject to". */
typedef struct {
    keyword keyword;
    span keyword_text;
    span text; /* after the keyword, without comment or blanks */
    size_t indent;
    token first, last;
    int comparisons; /* other than in a filter */
    int open_brackets;
    bool name_before_comparison, name_after_comparison; /* before the first, after the last */
    bool has_generator, starts_generator;               /* outside brackets */
    bool has_comma, has_operand; /* anything but a name or a comma is an operand */
    bool has_then, starts_with_connective, ends_in_connective; /* such as "or" */
    bool closed;                                               /* by a semicolon */
} line;

/* Copy it to look ahead. */
typedef struct {
    reader *reader;
    const char *at, *line_start, *line_end;
    bool has_objective, in_constraints;
    int depth;           /* of brackets, which may span lines */
    int generator_depth; /* that of the outermost open bracket with a generator, or 0 */
} line_scanner;

line_scanner lines_open(reader *r);
/* Reads the next line that is not blank; false at the end. If a statement is `unfinished`, words
 * that may also be variables are not taken for keywords. */
bool lines_next(line_scanner *scanner, bool unfinished, line *result);

/* The next text if it neither starts with a keyword nor plainly compares; otherwise NOWHERE. */
span lines_peek_stray_text(line_scanner scanner);

/* Whether the word is integer, binary, continuous or a short form of one. */
bool is_type_word(span word);
/* Whether the text starts as "let a = …" or "param a" does. */
bool starts_let_or_param(span text);

#endif
