#include "text/keying.h"

#include "data/table.h"

/* In "param a by x, b by y" the second comma starts another param. */
static bool heading_follows(lexer ahead) {
    if (!lexer_accept(&ahead, TOKEN_COMMA))
        return false;
    lexer_advance(&ahead);
    return ahead.current.kind != TOKEN_EQUAL && !lexer_sees(&ahead, "by");
}

const data_value *keying_read(lexer *l, const data_value *table, span name) {
    span headings[MOST_KEY_COLUMNS];
    int count = 0;
    do {
        lexer_advance(l);
        token heading = l->current;
        if (!lexer_accept(l, TOKEN_NAME) && !lexer_accept(l, TOKEN_STRING))
            REJECT(l->reader, l->previous.text,
                   "A column's heading, or the word row, must follow this. Put a heading that is "
                   "not one word in quotes.");
        if (count == MOST_KEY_COLUMNS)
            REJECT(l->reader, heading.text, "A key may have at most %d parts.", MOST_KEY_COLUMNS);
        headings[count++] = heading.kind == TOKEN_NAME ? heading.text : string_content(heading);
    } while (heading_follows(*l));
    bool by_row = count == 1 && span_is_any_case(l->previous.text, "row");
    return table_keyed_by(l->reader, table, name, headings, by_row ? 0 : count);
}
