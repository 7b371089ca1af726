/* The lines of an MPS file, in the free or the fixed layout. */
#ifndef API_MPS_LINES_H
#define API_MPS_LINES_H

#include "base/span.h"

typedef enum {
    MPS_DATA, /* no heading */
    MPS_NAME,
    MPS_OBJSENSE,
    MPS_OBJNAME,
    MPS_ROWS,
    MPS_COLUMNS,
    MPS_RHS,
    MPS_RANGES,
    MPS_BOUNDS,
    MPS_QUADOBJ,
    MPS_QMATRIX,
    MPS_QCMATRIX,
    MPS_SOS,
    MPS_INDICATORS,
    MPS_GENCONS,
    MPS_PWLOBJ,
    MPS_CSECTION,
    MPS_ENDATA
} mps_section;

enum { MPS_MOST_FIELDS = 6 };

typedef struct {
    span text; /* trimmed */
    size_t indent;
    mps_section heading;
    int count; /* of the fields that are not blank; MPS_MOST_FIELDS + 1 for any more */
    span fields[MPS_MOST_FIELDS];
} mps_line;

typedef struct {
    span rest;
    bool fixed;            /* fields are told by their columns, so that names may hold spaces */
    bool has_dollar_names; /* so only a $ by itself starts a comment */
} mps_scanner;

bool mps_recognise(span text);
mps_scanner mps_open(span text);
/* Skips comments and blank lines; false at the end. */
bool mps_next(mps_scanner *s, mps_line *line);

#endif
