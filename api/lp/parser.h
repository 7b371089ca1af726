/* The state of reading an LP file, and its section headings and expressions. */
#ifndef API_LP_PARSER_H
#define API_LP_PARSER_H

#include "lp/lexer.h"
#include "lp/rows.h"

typedef enum {
    SECTION_NONE,
    SECTION_OBJECTIVE,
    SECTION_CONSTRAINTS,
    SECTION_BOUNDS,
    SECTION_INTEGERS,
    SECTION_BINARIES,
    SECTION_SEMI_CONTINUOUS,
    SECTION_SOS,
    SECTION_GENERAL_CONSTRAINTS,
    SECTION_PIECEWISE,
    SECTION_END
} lp_section;

typedef struct {
    draft *draft;
    lp_lexer lexer;
} lp_parser;

_Noreturn void lp_fail_expected(const lp_parser *p, const char *wanted);

/* The section whose heading comes next, if any; `after`, unless null, gets the place past it. The
 * file's end counts as End. */
lp_section lp_section_ahead(const lp_parser *p, lp_lexer *after);

/* Fails if what comes is meant as a heading but is none. `in_list` is for the lists of variables.
 */
void lp_refuse_unknown_heading(const lp_parser *p, bool in_list);

/* Takes a number or infinity with any signs before it, if that is what comes. */
bool lp_take_number(lp_parser *p, double *value);

/* Adds terms to the row for as long as they come. There may be none. */
void lp_read_terms(lp_parser *p, polynomial *row, bool is_objective);

#endif
