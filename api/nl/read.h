/* AMPL's .nl format, as Pyomo, JuMP and AMPL write it.
 *
 * The AMPL solver library is not used: it keeps global state, exits on a bad file, and allocates
 * whatever a header asks for, none of which a daemon can allow. */
#ifndef API_NL_READ_H
#define API_NL_READ_H

#include "draft/draft.h"

/* Whether the body starts as an .nl file of this form: 'g' for text, 'b' for binary. */
bool nl_recognise(span body, char form);

void read_nl(draft *d);

#endif
