/* Options as modelling languages pass them: in $ratiod_options, then on the command line. */
#ifndef SERVER_CLI_AMPL_OPTIONS_H
#define SERVER_CLI_AMPL_OPTIONS_H

#include "api/options.h"

/* `words` are the arguments after the stub. */
bool ampl_options_read(int count, char **words, api_options *options, api_error *error);

/* The list that `ratiod -=` prints. */
void ampl_options_print(void);

#endif
