#include "base/words.h"

const char *sense_name(ratiod_sense sense) {
    return sense == RATIOD_MAXIMIZE ? "maximize" : "minimize";
}

bool sense_from_word(span word, ratiod_sense *sense) {
    bool maximizes = span_is_among(word, "max maximize maximise maximum");
    *sense = maximizes ? RATIOD_MAXIMIZE : RATIOD_MINIMIZE;
    return maximizes || span_is_among(word, "min minimize minimise minimum");
}

const char *variable_type_name(ratiod_variable_type type) {
    return type == RATIOD_BINARY ? "binary" : type == RATIOD_INTEGER ? "integer" : "continuous";
}
