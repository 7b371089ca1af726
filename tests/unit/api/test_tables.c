/* CSV and JSON as data, through the data's own interface. */
#include "reading.h"

#include "base/number.h"
#include "data/from_json.h"
#include "data/from_sheet.h"
#include "data/table.h"
#include "read/source.h"

#include <stdlib.h>
#include <string.h>

/* As in {A:{mean:0.1,sector:'tech'}}, where _ is empty. Fails on a number that is ambiguous. */
static void describe(reader *r, buffer *b, const data_value *value) {
    data_kind kind = data_kind_of(value);
    if (kind == DATA_COLLECTION) {
        table_check_use(r, value, span_of("t"));
        add_text(b, "{");
        for (int k = 0; k < data_count(value); k++) {
            data_key key = data_key_at(value, k);
            span text = data_key_text(r, key);
            assert_ptr_equal(data_find(value, key), data_item_at(value, k));
            table_check_item(r, value, span_of("t"), k);
            add_text(b, "%s", k ? "," : "");
            for (size_t c = 0; c < text.length; c++)
                add_text(b, "%c", text.start[c] ? text.start[c] : '|');
            add_text(b, ":");
            describe(r, b, data_item_at(value, k));
        }
        add_text(b, "}");
    } else if (kind == DATA_TEXT && !value->ambiguous) {
        add_text(b, "'%.*s'", value->count, value->start);
    } else {
        add_text(b, "%s", kind == DATA_EMPTY ? "_" : number_to_text(data_number(r, value)).text);
    }
}

typedef struct {
    reader reader;
    source_list sources;
    bool is_json;
    void (*use)(reader *r, buffer *b, const data_value *value);
    buffer text;
} loading;

static void load(void *context) {
    loading *job = context;
    reader *r = &job->reader;
    source *s = source_decode(r, &job->sources, r->body, span_of("t"));
    if (!job->is_json)
        sheet_read(r, s->text, &s->cells);
    data_value value =
        job->is_json ? value_of_node(r, source_parse_json(r, s)) : value_of_sheet(r, &s->cells);
    job->use(r, &job->text, &value);
}

/* What `use` says of it, or the error's pointer and detail. The caller frees it. */
static char *outcome(span bytes, bool is_json,
                     void (*use)(reader *, buffer *, const data_value *)) {
    loading job = {.is_json = is_json, .use = use};
    api_error error;
    reader_open(&job.reader, bytes, NULL, &error);
    if (!reader_run(&job.reader, load, &job)) {
        source_locate(&job.reader, &job.sources);
        job.text.length = 0;
        add_text(&job.text, "%s%s", error.pointer, error.detail);
    }
    reader_close(&job.reader);
    return job.text.text;
}

/* A meaning that is no description is the start of an error. */
static void expect_tables(const reading *cases, int count, bool is_json) {
    int wrong = 0;
    for (int k = 0; k < count; k++) {
        char *got = outcome(span_of(cases[k].text), is_json, describe);
        size_t length = strlen(cases[k].meaning) + (*cases[k].meaning == '{');
        if (strncmp(got, cases[k].meaning, length) != 0) {
            print_error("%s\n   gave %s\n    not %s\n", cases[k].text, got, cases[k].meaning);
            wrong++;
        }
        free(got);
    }
    assert_int_equal(wrong, 0);
}

static void numbers_as_spreadsheets_show_them(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value;
    } numbers[] = {{"4.5%", 0.045},
                   {"4,5 %", 0.045},
                   {"0.07%", 0.0007},
                   {"−1,5", -1.5},
                   {"+.5", 0.5},
                   {"1,5E-03", 0.0015},
                   {"0,125", 0.125},
                   {"1.125", 1.125},
                   {"1234,567", 1234.567},
                   {"1,234.5", 1234.5},
                   {"1.234,5 €", 1234.5},
                   {"1,234,567", 1234567},
                   {"1 234", 1234},
                   {"1'234.50", 1234.5},
                   {"-$3.20", -3.2},
                   {"($1,200.00)", -1200},
                   {"TRUE", 1},
                   {"false", 0},
                   {"-inf", -HUGE_VAL},
                   {"1\u202F234,5", 1234.5}};
    for (int k = 0; k < COUNT_OF(numbers); k++) {
        double value = NAN;
        if (cell_read(span_of(numbers[k].text), &(number_habits){0}, &value) != CELL_NUMBER ||
            value != numbers[k].value)
            fail_msg("%s gave %.17g", numbers[k].text, value);
    }
    static const char *const texts[] = {"",      "-",    "%",     ".",          "e5",    "1e",
                                        "1,2,3", "1 23", "1.2.3", "2024-01-02", "12 kg", "1,23.4",
                                        "nan",   "0x10", "--1",   "01.02.2024", "=1+1"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        if (cell_read(span_of(texts[k]), &(number_habits){0}, &(double){0}) != CELL_TEXT)
            fail_msg("%s is not text", texts[k]);
}

static void three_digits_after_a_mark(void **state) {
    (void)state;
    static const reading cases[] = {
        {"k,v\nA,\"1,000\"", "In row 2, column 2: \"1,000\" is ambiguous: the comma"},
        {"k,v\nA,\"1,000\"\nB,0.5", "In row 2, column 2: \"1,000\" is ambiguous"},
        {"k;v\nA;1,000\nB;7", "In row 2, column 2: \"1,000\" is ambiguous"},
        {"k;v\nA;7\nB;1.000", "In row 3, column 2: \"1.000\" is ambiguous: the point"},
        {"k\tv\nA\t1.000\nB\t0,5", "In row 2, column 2: \"1.000\" is ambiguous"},
        {"k;v\nA;1,250\nB;0,5\nC;0.5", "In row 2, column 2: \"1,250\" is ambiguous"},
        {"k;v\nA;1,250\nB;0,5", "{A:{v:1.25},B:{v:0.5}}"},
        {"k;v\nA;1.250\nB;0.5", "{A:{v:1.25},B:{v:0.5}}"},
        {"k\tv\nA\t1.200\nB\t950", "In row 2, column 2: \"1.200\" is ambiguous"},
        {"k,v\nA,1.200 €\nB,950 €", "In row 2, column 2: \"1.200 €\" is ambiguous"},
        {"k,v\nA,1.250", "{A:{v:1.25}}"},
        {"k;v\nA;1.250\nB;2.000,5", "{A:{v:1250},B:{v:2000.5}}"},
        {"k,v\nA,\"1,250\"\nB,\"2,000.5\"", "{A:{v:1250},B:{v:2000.5}}"}};
    expect_tables(cases, COUNT_OF(cases), false);
}

static void layouts(void **state) {
    (void)state;
    static const reading cases[] = {
        {"t,d\n5,1\n9,2", "{1:{t:5,d:1},2:{t:9,d:2}}"},
        {"id,d\n007,1\n12,2", "{007:{d:1},12:{d:2}}"},
        {",A,B\nA,1,2\nB,3,4", "{A:{A:1,B:2},B:{A:3,B:4}}"},
        {",mean\nA,1", "{A:{mean:1}}"},
        {",kind\nA,x", "{A:{kind:'x'}}"},
        {"item,2024,2025\nA,1,2", "{A:{2024:1,2025:2}}"},
        {"1,2\n3,4", "{1:{1:1,2:2},2:{1:3,2:4}}"},
        {"1;2;3", "{1:1,2:2,3:3}"},
        {"price\n0,5\n2", "{1:{price:0.5},2:{price:2}}"},
        {"Prices\nprice\n0.5\n2", "{1:{price:0.5},2:{price:2}}"},
        {"price\n1\nn/a\n2", "{1:{price:1},2:{price:'n/a'},3:{price:2}}"},
        {"name\nA\nB", "{A:{},B:{}}"},
        {"Assets, 2024\nk,a,b\nA,1,2", "{A:{a:1,b:2}}"},
        {"Assets, all\nby Ann, Bo\nk;a\nA;1,5", "{A:{a:1.5}}"},
        {",,\n,k,a\n,A,1", "{A:{a:1}}"},
        {"sep=|\r\nk|a\r\nA|1", "{A:{a:1}}"},
        {"k,\ta\nA,\t1", "{A:{a:1}}"},
        {"k,a,b\nA,x;y,1\nB,u;v,2", "{A:{a:'x;y',b:1},B:{a:'u;v',b:2}}"},
        {"k,a,b\nA,1\nB,,2", "{A:{a:1,b:_},B:{a:_,b:2}}"},
        {"k,a,,\nA,1,,check this", "{A:{a:1}}"},
        {"k,a\n\"x,\"\"y\"\"\nz\",1", "{x,\"y\"\nz:{a:1}}"},
        {"k,a\n5\" pipe,1", "{5\" pipe:{a:1}}"},
        {"from,to,c\nA,B,1\nA,C,2", "{A|B:{c:1},A|C:{c:2}}"},
        {"item,1,2,3,4\nA,5,6,9,8", "{A:{1:5,2:6,3:9,4:8}}"},
        {"a,b\n0.5,1\nn/a,2\n0.7,3", "{1:{a:0.5,b:1},2:{a:'n/a',b:2},3:{a:0.7,b:3}}"},
        {"a,b,k\n1,2,X\n3,5,Y", "{1:{a:1,b:2},2:{a:3,b:5}}"},
        {"k,a,note\nA,1,\nB,2,check it", "{A:{a:1},B:{a:2}}"},
        {"k,a,b\nA,1,12 kg\nB,2,USD 3", "{A:{a:1,b:'12 kg'},B:{a:2,b:'USD 3'}}"},
        {"k,a,b\nA,1,n/a", "{A:{a:1,b:'n/a'}}"},
        {"a,b\n1,2\n#DIV/0!,3", "{1:{a:1,b:2},2:{a:'#DIV/0!',b:3}}"},
        {"Who,,What\nk,a,b\nA,1,2", "{A:{a:1,b:2}}"},
        {"Y,X,k\n1,2,X\n3,5,Y", "{X:{Y:1,X:2},Y:{Y:3,X:5}}"},
        {"k,a\nA,1\nB,2\n\nSource: our books", "{A:{a:1},B:{a:2}}"},
        {"k,a\nA,1\n\nNew York,", "{A:{a:1},New York:{a:_}}"},
        {"```csv\nk,a\nA,1\n```", "{A:{a:1}}"},
        {"net price\n1 200\n950", "{1:{net price:1200},2:{net price:950}}"}};
    expect_tables(cases, COUNT_OF(cases), false);
}

static void faults_name_their_cell(void **state) {
    (void)state;
    static const reading cases[] = {
        {" \n", "In row 1, column 1: The table is empty"},
        {"k,a", "In row 1, column 1: The table has only a header"},
        {"A,1,2\nB,2,7", "In row 1, column 1: This row may be the header"},
        {"0,1\n10,20", "In row 1, column 1: This row may be the header"},
        {"2020,2025\n10,20", "In row 1, column 1: This row may be the header"},
        {"100 200\n300 400", "In row 1, column 1: \"100 200\" may be several cells"},
        {"a b\n1.5 2", "In row 2, column 1: \"1.5 2\" may be several cells"},
        {"k,a,b\nA,x,1\nA,x,2", "In row 3, column 1: Two rows are named"},
        {"k,a\r\n\r\nA,1\r\nA,2", "In row 4, column 1: Two rows are named \"A\""},
        {"k,a\n\"x\ny\",1\n,2", "In row 3, column 1: This row has no name"},
        {"k,a,a\nA,1,2", "In row 1, column 3: Two columns are headed \"a\""},
        {"k,a\nA,0,5\nB,0,7", "In row 2, column 3: This row has 3 cells, but the header has 2"},
        {"k,a,\nA,0,5,", "In row 2, column 3: This row has 3 cells"},
        {"A,0.1\nB,0.2", "In row 1, column 1: This row may be the header or the first row"},
        {"k,a\nA,\"1\nB,2", "In row 2, column 2: This cell's quotes do not pair up"},
        {"k,a\n\"A,1\n\"B\",2", "In row 2, column 1: This cell's quotes do not pair up"},
        {"PK\x03\x04", "This is a workbook"}};
    expect_tables(cases, COUNT_OF(cases), false);
}

static void an_empty_cell_keeps_its_place_in_one_column(void **state) {
    (void)state;
    static const reading cases[] = {{"d\n1\n\"\"\n3", "{1:{d:1},2:{d:_},3:{d:3}}"},
                                    {"d\r\n1\r\n\r\n3\r\n\r\n", "{1:{d:1},2:{d:_},3:{d:3}}"},
                                    {"d\n\"\"\n2\n\"\"\n\n", "{1:{d:_},2:{d:2},3:{d:_}}"},
                                    {"\n\"\"\n2\n3", "{1:{1:_},2:{1:2},3:{1:3}}"},
                                    {"Demand\n\nd\n1\n2", "{1:{d:1},2:{d:2}}"},
                                    {"k\nA\n\nB\nC", "{A:{},B:{},C:{}}"}};
    expect_tables(cases, COUNT_OF(cases), false);
}

static void totals_that_add_up_are_left_out_and_other_summaries_refused(void **state) {
    (void)state;
    static const reading sheets[] = {
        {"k,a,b\nA,1,2\nB,3,4\nTotal,4,6", "{A:{a:1,b:2},B:{a:3,b:4}}"},
        {"k,a,b\nA,1,2\nB,3,4\nИТОГО:,4,", "{A:{a:1,b:2},B:{a:3,b:4}}"},
        {"k,a\nA,1\nB,3\n,4", "{A:{a:1},B:{a:3}}"},
        {"k,a\nA,0.33\nB,0.33\nC,0.33\nSum,1.00", "{A:{a:0.33},B:{a:0.33},C:{a:0.33}}"},
        {"t,a\n7,1\n9,3\nTotal,4", "{1:{t:7,a:1},2:{t:9,a:3}}"},
        {"k,a\nA,1\nB,3\nNorth total,4\nC,2\nD,5\nSubtotal,7\nGrand Total,11",
         "{A:{a:1},B:{a:3},C:{a:2},D:{a:5}}"},
        {"r,s,a\nN,x,1\nN,y,2\nN,Total,3\nS,x,4\nS,Total,4", "{N|x:{a:1},N|y:{a:2},S|x:{a:4}}"},
        {"k,a\nA,1\nB,3\nNorth total,5", "In row 4, column 1: \"North total\" may sum up"},
        {"k,a,b,Total\nA,1,2,3\nB,3,4,7\nTotal,4,6,10", "{A:{a:1,b:2},B:{a:3,b:4}}"},
        {"k,a,b,total\nA,1,2,3\nB,3,4,8", "In row 2, column 4: \"total\" may sum up"},
        {"k,total,a,b\nA,3,1,2", "In row 2, column 2: \"total\" may sum up"},
        {"k,a,b,All\nA,1,2,3", "In row 2, column 4: \"All\" may sum up"},
        {"k,low,high,mean\nA,1,2,7", "{A:{low:1,high:2,mean:7}}"},
        {"k,a,b,Total\nA,1,,1\nB,3,4,7", "{A:{a:1,b:_},B:{a:3,b:4}}"},
        {"k,a,b,Total,Average,note\nA,1,3,4,2,fine", "{A:{a:1,b:3}}"},
        {"k,a\nTotal,4\nA,1\nB,3", "{A:{a:1},B:{a:3}}"},
        {"k,a\nTotal,5\nA,1\nB,3", "{Total:{a:5},A:{a:1},B:{a:3}}"},
        {"k,a\nAverage,2\nA,1\nB,3", "In row 2, column 1: \"Average\" may sum up"},
        {"k,a\nA,1\nB,3\nAll,4", "In row 4, column 1: \"All\" may sum up"},
        {"k,a\nA,1\nB,3\nWeighted average,2.5", "In row 4, column 1: \"Weighted average\" may"},
        {"k,a\nA,1\nB,3\nAverage price,2", "In row 4, column 1: \"Average price\" may"},
        {"k,a,b\nA,1,5\nB,3,7\nTotal 2024,4,6", "In row 4, column 1: \"Total 2024\" may"},
        {"k,a\nA,1\nB,3\nLump sum,9", "{A:{a:1},B:{a:3},Lump sum:{a:9}}"},
        {"k,a\nAnn,1\nBo,3\nMax,2\nZoe,5", "{Ann:{a:1},Bo:{a:3},Max:{a:2},Zoe:{a:5}}"},
        {"k,a\nA,1\nB,3\nTotal Energies,5", "{A:{a:1},B:{a:3},Total Energies:{a:5}}"},
        {"k,a\nA,1\nB,2\nC,3", "{A:{a:1},B:{a:2},C:{a:3}}"},
        {"k,a\nmin,1\nmean,2\nmax,4", "{min:{a:1},mean:{a:2},max:{a:4}}"},
        {"k,a\nA,1\nB,3\nTotal,5", "In row 4, column 1: \"Total\" may sum up"},
        {"k,a\nA,1\nB,3\nAverage,2", "In row 4, column 1: \"Average\" may sum up"},
        {"k,a,b\nA,1,2\nB,3,4\nC,1,1\nAll,5,7", "In row 5, column 1: \"All\" may sum up"}};
    expect_tables(sheets, COUNT_OF(sheets), false);
    static const reading json[] = {
        {"[{\"k\":\"A\",\"v\":1},{\"v\":2,\"k\":\"B\"},{\"k\":\"Total\",\"v\":3}]",
         "{A:{v:1},B:{v:2}}"},
        {"{\"A\":1,\"B\":2,\"Total\":3}", "{A:1,B:2}"},
        {"{\"A\":{\"v\":1},\"B\":{\"v\":2},\"Total\":{\"v\":3}}", "{A:{v:1},B:{v:2}}"},
        {"{\"A\":1,\"B\":3,\"Mean\":2}", "/Mean\"Mean\" may sum up"},
        {"{\"A\":{\"v\":1},\"Total\":{\"v\":1},\"C\":{\"v\":3}}", "/Total\"Total\" may sum up"},
        {"{\"A\":1,\"B\":2,\"Total\":4}", "/Total\"Total\" may sum up"}};
    expect_tables(json, COUNT_OF(json), true);
}

static void json_values(void **state) {
    (void)state;
    static const reading cases[] = {
        {"[[1,2],[3]]", "{1:{1:1,2:2},2:{1:3}}"},
        {"{\"a\":\"30%\",\"b\":null,\"c\":NaN,\"d\":true,\"e\":\"x\"}",
         "{a:0.3,b:_,c:_,d:1,e:'x'}"},
        {"[{\"k\":\"A\",\"v\":1},{\"v\":2,\"k\":\"B\"}]", "{A:{v:1},B:{v:2}}"},
        {"[{\"t\":5,\"v\":1},{\"t\":9}]", "{1:{t:5,v:1},2:{t:9}}"},
        {"[{\"k\":\"A\"},{\"k\":\"A\"}]", "/1/kTwo rows are named"},
        {"[{\"k\":\"A\"},{\"v\":1}]", "/1This row has no name"},
        {"{\"a\":1,\"a\":2}", "/aThe key \"a\" is repeated"},
        {"{\"a\":[\"1,000\"]}", "/a/0\"1,000\" is ambiguous"}};
    expect_tables(cases, COUNT_OF(cases), true);
}

#define PACKED(text, rows, columns)                                                                \
    "{\"$float64\":\"" text "\",\"rows\":" rows ",\"columns\":" columns "}"
#define ONE_AND_TWO "AAAAAAAA8D8AAAAAAAAAQA=="

static void packed_matrices(void **state) {
    (void)state;
    static const reading cases[] = {
        {PACKED(ONE_AND_TWO, "2", "1"), "{1:{1:1},2:{1:2}}"},
        {PACKED(ONE_AND_TWO, "[\"r\"]", "[\"a\",\"b\"]"), "{r:{a:1,b:2}}"},
        {PACKED(ONE_AND_TWO, "1", "[\"a\",\"b\"]"), "{1:{a:1,b:2}}"},
        {"[" PACKED("AAAAAAAA+H8=", "1", "1") "]", "{1:{1:{1:_}}}"},
        {PACKED(ONE_AND_TWO, "2", "2"), "/$float64The rows and columns make 4 numbers"},
        {PACKED(ONE_AND_TWO, "1e300", "1e300"), "/$float64The rows and columns make"},
        {PACKED("AAAAAAAA8D-=", "1", "1"), "/$float64This is not base64"},
        {PACKED("AAAAAAAA8D8A", "1", "1"), "/$float64This is not base64"},
        {PACKED("", "0", "1"), "/rowsA packed matrix needs at least one row"},
        {PACKED(ONE_AND_TWO, "1", "[\"a\",\"a\"]"), "/columns/1The key \"a\" is repeated"}};
    expect_tables(cases, COUNT_OF(cases), true);
}

static double found(reader *r, const data_value *collection, const char *key) {
    const data_value *item = data_find(collection, data_key_of_text(span_of(key)));
    return item ? data_number(r, item) : -1;
}

static void look_up_headings(reader *r, buffer *b, const data_value *rows) {
    static const char *const keys[] = {"mean", "größe", "net_price", "x", "X", "ab", "7", "07"};
    const data_value *row = data_find(rows, data_key_of_text(span_of("A")));
    assert_null(data_find(rows, data_key_of_text(span_of("a"))));
    for (int k = 0; k < COUNT_OF(keys); k++)
        add_text(b, "%g ", found(r, row, keys[k]));
    add_text(b, "%g", data_number(r, data_find(row, data_key_of_number(7))));
}

static void headings_match_in_any_case_unless_two_would(void **state) {
    (void)state;
    char *got = outcome(span_of("k, MEAN ,GRÖßE,Net Price,x,X,Ab,aB,7\nA,1,2,3,4,5,6,7,8"), false,
                        look_up_headings);
    assert_string_equal(got, "1 2 3 4 5 -1 8 -1 8");
    free(got);
}

typedef struct {
    const char *separator, *line_end;
    bool decimal_comma, quoted, percent, padded, gaps, titled, margin;
} style;

static void add_cell(buffer *b, const style *s, const char *text, bool first) {
    bool quoted = s->quoted || strpbrk(text, "\",;\t\n");
    add_text(b, "%s%s%s", first && !s->margin ? "" : s->separator, s->padded ? " " : "",
             quoted ? "\"" : "");
    for (; *text; text++)
        add_text(b, *text == '"' ? "\"\"" : "%c", *text);
    add_text(b, "%s%s", quoted ? "\"" : "", s->padded ? " " : "");
}

static void add_number(buffer *b, const style *s, int ten_thousandths) {
    buffer text = {0};
    int unit = s->percent ? 100 : 10000, size = abs(ten_thousandths);
    add_text(&text, "%s%d%s%0*d%s", ten_thousandths < 0 ? "-" : "", size / unit,
             s->decimal_comma ? "," : ".", s->percent ? 2 : 4, size % unit, s->percent ? "%" : "");
    if (s->decimal_comma && !s->quoted && *s->separator != ',')
        add_text(b, "%s%s", s->separator, text.text);
    else
        add_cell(b, s, text.text, false);
    free(text.text);
}

static void end_row(buffer *b, const style *s, uint64_t *seed) {
    add_text(b, "%s", s->line_end);
    if (s->gaps && draw(seed, 2))
        add_text(b, "%s%s", draw(seed, 2) ? s->separator : "", s->line_end);
}

static buffer saved(uint64_t content, const style *s, uint64_t *seed) {
    static const char *const names[] = {"AAPL", "Nestlé",     "a, b", "x;y",       "5\" pipe",
                                        "=1+1", "two\nlines", "w[1]", "for i in x"};
    buffer b = {0};
    add_text(&b, "%s%s", s->titled ? "Our assets" : "", s->titled ? s->line_end : "");
    int rows = 1 + (int)draw(&content, COUNT_OF(names)), columns = 1 + (int)draw(&content, 4);
    int first = (int)draw(&content, COUNT_OF(names));
    add_cell(&b, s, "name", true);
    for (int c = 0; c < columns; c++)
        add_cell(&b, s, (char[]){(char)('a' + c), 0}, false);
    for (int i = 0; i < rows; i++) {
        end_row(&b, s, seed);
        add_cell(&b, s, names[(first + i) % COUNT_OF(names)], true);
        for (int c = 0; c < columns; c++)
            add_number(&b, s, (int)draw(&content, 2000000) - 1000000);
    }
    if (draw(seed, 2))
        end_row(&b, s, seed);
    return b;
}

static void a_table_reads_the_same_however_it_was_saved(void **state) {
    (void)state;
    static const char *const separators[] = {",", ";", "\t"}, *const ends[] = {"\n", "\r\n", "\r"};
    uint64_t seed = 1;
    for (uint64_t content = 0; content < 1500; content++) {
        style s = {.separator = separators[draw(&seed, 3)], .line_end = ends[draw(&seed, 3)]};
        bool *flags[] = {&s.decimal_comma, &s.quoted, &s.percent, &s.padded,
                         &s.gaps,          &s.titled, &s.margin};
        for (int k = 0; k < COUNT_OF(flags); k++)
            *flags[k] = draw(&seed, 2);
        buffer plain = saved(content, &(style){.separator = ",", .line_end = "\n"}, &seed);
        buffer styled = saved(content, &s, &seed);
        char *wanted = outcome(span_of(plain.text), false, describe);
        char *got = outcome(span_of(styled.text), false, describe);
        if (*wanted != '{' || strcmp(got, wanted) != 0)
            fail_msg("%s\n   gave %s\n    not %s", styled.text, got, wanted);
        free(plain.text), free(styled.text), free(wanted), free(got);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_as_spreadsheets_show_them),
        cmocka_unit_test(three_digits_after_a_mark),
        cmocka_unit_test(layouts),
        cmocka_unit_test(faults_name_their_cell),
        cmocka_unit_test(an_empty_cell_keeps_its_place_in_one_column),
        cmocka_unit_test(totals_that_add_up_are_left_out_and_other_summaries_refused),
        cmocka_unit_test(json_values),
        cmocka_unit_test(packed_matrices),
        cmocka_unit_test(headings_match_in_any_case_unless_two_would),
        cmocka_unit_test(a_table_reads_the_same_however_it_was_saved)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
