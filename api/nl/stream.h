/* The header and the items of an .nl file, in its text or its binary form. */
#ifndef API_NL_STREAM_H
#define API_NL_STREAM_H

#include "reader/reader.h"

enum { NL_MOST_OPTIONS = 9 };

typedef struct {
    bool binary;
    int option_count, options[NL_MOST_OPTIONS]; /* AMPL wants them back in the .sol file */
    double bound_tolerance;                     /* and this too, if the second option is 3 */
    span name;
    int variables, constraints, objectives, logical_constraints;
    /* Variables come in this order: nonlinear in both constraints and objectives, in constraints
     * only, in objectives only, then linear ones. Each group ends with its integers. */
    int both_end, constraints_end, objectives_end;
    int both_integers, constraints_integers, objectives_integers, binaries, linear_integers;
    int constraint_nonzeros, objective_nonzeros;
    int shared_expressions;
} nl_header;

typedef struct {
    reader *reader;
    const char *at, *end;
    bool binary;
    const char *item; /* where the current line starts */
} nl_stream;

/* Reads the header, and fails on what it announces that is outside our class. */
nl_stream nl_open(reader *r, nl_header *header);

bool nl_at_end(nl_stream *s);
/* The character that starts a segment, an expression or a bound. */
char nl_letter(nl_stream *s);
/* A whole number from 0 to below `limit`. */
int nl_index(nl_stream *s, int limit);
/* May be infinite. */
double nl_real(nl_stream *s);
double nl_finite(nl_stream *s);
/* A signed integer, which takes `bytes` in a binary file. */
double nl_integer(nl_stream *s, size_t bytes);
span nl_word(nl_stream *s);
/* Ends the line, and returns its comment. */
span nl_end_line(nl_stream *s);

span nl_place(const nl_stream *s);
_Noreturn void nl_fail(const nl_stream *s, const char *what);

#endif
