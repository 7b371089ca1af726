#include "text/equations.h"

#include "text/condition.h"

enum { OWN = 1, OUTER = 2, INNER = 4 };

typedef struct {
    reader *reader;
    const loop *running;
    lookup inner; /* the indices of the later loops */
    equations found;
} search;

/* Which loops' indices the text has. Words in quotes count too, which errs on the safe side. */
static int mentions(const search *s, span text) {
    int loops = 0;
    for (const char *at = text.start, *end = span_end(text); at < end;) {
        span word = word_at(at, end);
        bool is_field = at > text.start + 1 && at[-1] == '.' && at[-2] != '.' && !is_digit(at[-2]);
        at += word.length > 0 ? word.length : 1;
        if (word.length == 0 || is_field)
            continue;
        for (int k = 0; s->running && k < s->running->arity; k++)
            loops |= span_equal(word, s->running->indices[k].binding.name) ? OWN : 0;
        loops |= reader_binding(s->reader, word) ? OUTER : 0;
        loops |= lookup_find(&s->inner, word) >= 0 ? INNER : 0;
    }
    return loops;
}

bool mentions_running_index(reader *r, span text) {
    return mentions(&(search){.reader = r}, text);
}

static span skip_side(lexer *l) {
    const char *start = l->current.text.start, *end = start;
    for (; !lexer_ends_clause(l) && !is_comparison(l->current.kind);
         end = span_end(l->previous.text))
        lexer_skip(l);
    return span_between(start, end);
}

/* Notes the test if it is an equation. It joins the group only if it must hold as one. */
static void find_in_comparison(search *s, lexer l, int group) {
    lexer sides[2] = {l};
    span texts[2] = {skip_side(&l)};
    token_kind kind = l.current.kind;
    lexer_accept_word(&l, "not");
    bool is_list = lexer_sees(&l, "in");
    if (!is_list && kind != TOKEN_EQUAL && kind != TOKEN_UNEQUAL)
        return;
    lexer_advance(&l);
    sides[1] = l;
    texts[1] = skip_side(&l);
    int own = !is_list && mentions(s, texts[1]) == OWN, other = mentions(s, texts[!own]);
    if (is_comparison(l.current.kind) || mentions(s, texts[own]) != OWN || (other & ~OUTER) ||
        (other && kind != TOKEN_EQUAL) || (is_list && *texts[1].start != '[') ||
        s->found.all.count == MOST_EQUATIONS)
        return;
    PUSH(s->reader, s->found.all,
         (equation){.own = sides[own],
                    .other = sides[!own],
                    .other_text = texts[!own],
                    .is_constant = !other,
                    .is_list = is_list,
                    .group = kind == TOKEN_EQUAL ? group : NO_GROUP});
}

static int find_in_condition(search *s, lexer *l, int first);

static void find_in_test(search *s, lexer *l, int group) {
    while (lexer_accept_word(l, "not"))
        group = NO_GROUP;
    lexer inside = *l;
    if (opens_condition(*l) && lexer_accept(&inside, TOKEN_OPEN)) {
        reader_enter(s->reader, l->current.text);
        find_in_condition(s, &inside, NO_GROUP);
        reader_leave(s->reader);
    } else {
        find_in_comparison(s, *l, group);
    }
    skip_test(l);
}

/* Gives the equations between each two "or" a group, from `first` on unless that is NO_GROUP.
 * Returns how many groups that takes. */
static int find_in_condition(search *s, lexer *l, int first) {
    int count = 0;
    do {
        do
            find_in_test(s, l, first == NO_GROUP ? NO_GROUP : first + count);
        while (lexer_accept_word(l, "and"));
        count++;
    } while (lexer_accept_word(l, "or"));
    return count;
}

static bool has_group(const equations *found, int from, int group) {
    for (int k = from; k < found->all.count; k++)
        if (found->all.items[k].group == group)
            return true;
    return false;
}

/* Serves only if it is the first, and has an equation on each side of every "or". */
static void find_in_alternatives(search *s, lexer *l) {
    equations *found = &s->found;
    int from = found->all.count, groups = find_in_condition(s, l, 0);
    bool serves = found->group_count == 0;
    for (int group = 0; group < groups && serves; group++)
        serves = has_group(found, from, group);
    for (int k = from; k < found->all.count && !serves; k++)
        found->all.items[k].group = NO_GROUP;
    found->group_count = serves ? groups : found->group_count;
}

static bool has_alternatives(lexer ahead) {
    do
        skip_test(&ahead);
    while (lexer_accept_word(&ahead, "and"));
    return lexer_sees(&ahead, "or");
}

/* Notes a test that must hold, if it is such as "(n,j) in arcs". */
static void find_membership(search *s, lexer l) {
    if (s->found.member || l.current.kind != TOKEN_OPEN)
        return;
    membership m = {0};
    int own = 0;
    do {
        lexer_advance(&l);
        m.parts[m.arity] = l;
        int loops = mentions(s, skip_side(&l));
        if (loops != OWN && (loops & ~OUTER))
            return;
        own += m.is_own[m.arity++] = loops == OWN;
    } while (l.current.kind == TOKEN_COMMA && m.arity < MOST_KEY_COLUMNS);
    if (own == 0 || own == m.arity || !lexer_accept(&l, TOKEN_CLOSE) ||
        !lexer_accept_word(&l, "in"))
        return;
    m.set = l;
    if (!mentions(s, skip_side(&l)))
        s->found.member = reader_copy(s->reader, &m, 1, sizeof m);
}

/* Of a condition that must hold. All the equations that must hold with it make one group. */
static void find_in_filter(search *s, lexer *l) {
    if (has_alternatives(*l)) {
        find_in_alternatives(s, l);
        return;
    }
    do {
        equations *found = &s->found;
        int from = found->all.count;
        lexer inside = *l;
        if (opens_condition(*l) && lexer_accept(&inside, TOKEN_OPEN)) {
            reader_enter(s->reader, l->current.text);
            find_in_filter(s, &inside);
            reader_leave(s->reader);
            skip_test(l);
        } else {
            find_membership(s, *l);
            find_in_test(s, l, found->group_count <= 1 ? 0 : NO_GROUP);
            found->group_count += found->group_count == 0 && has_group(found, from, 0);
        }
    } while (lexer_accept_word(l, "and"));
}

static void note_lone_equation(equations *found, lexer filter) {
    if (found->group_count != 1 || found->all.items->group != 0 ||
        !lexer_accept_word(&filter, "if"))
        return;
    const equation *first = found->all.items;
    const char *start = filter.current.text.start;
    skip_test(&filter);
    if ((first->own.current.text.start == start || first->other.current.text.start == start) &&
        !lexer_sees(&filter, "and or"))
        found->after_first = filter;
}

equations equations_find(const loop *running, lexer clauses) {
    search s = {.reader = clauses.reader, .running = running};
    const lexer start = clauses;
    for (;;) {
        while (lexer_accept_word(&clauses, "if"))
            find_in_filter(&s, &clauses);
        if (!starts_loop(&clauses))
            break;
        loop later;
        loop_read_indices(&clauses, &later);
        for (int k = 0; k < later.arity; k++)
            lookup_intern(s.reader, &s.inner, later.indices[k].binding.name);
        skip_test(&clauses);
    }
    note_lone_equation(&s.found, start);
    return s.found;
}
