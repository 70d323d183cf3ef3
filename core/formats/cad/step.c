/* The file is parsed and written out again token by token: a statement a line, in upper case, with
 * no comments, and with no quotes, brackets or # inside strings. So what the mesher gets holds
 * nothing that was not checked, and a search for "KEYWORD(" finds only keywords. */
#include "formats/cad/step.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/fail.h"
#include "base/memory.h"

enum { MOST_DEPTH = 32 };
#define DIGITS "0123456789"
#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_"

typedef struct {
    long id;
    const char *from, *to; /* in the copy */
    int line;
    bool measured;
    double length; /* in mm, if it is a unit of length or has one; else 0 */
} instance;

typedef struct {
    hybem_text *text;
    char *copy, *out;
    instance *instances;
    size_t count, capacity;
} parser;

/* Moves to the next token, and returns its first character. */
static char look(hybem_text *text)
{
    while (hybem_text_sees(text, "/*")) {
        const char *end = strstr(text->at + 2, "*/");
        for (end = end ? end + 2 : text->end; text->at < end; text->at++)
            text->line += *text->at == '\n';
    }
    return *text->at;
}

bool hybem_step_detect(hybem_text *text)
{
    hybem_text_rewind(text, '\0');
    return look(text) && hybem_text_sees(text, "ISO-10303-21");
}

/* Copies that many characters; false for none. */
static bool copy(parser *p, size_t length)
{
    for (size_t k = 0; k < length; k++)
        *p->out++ = (char)toupper((unsigned char)*p->text->at++);
    return length > 0;
}

static bool copy_all(parser *p, const char *set)
{
    return copy(p, strspn(p->text->at, set));
}

static bool copy_one(parser *p, const char *set)
{
    return copy(p, *p->text->at && strchr(set, *p->text->at));
}

static bool accept(parser *p, const char *word)
{
    return look(p->text) && hybem_text_sees(p->text, word) && copy(p, strlen(word));
}

static bool end_statement(parser *p)
{
    if (!accept(p, ";"))
        return false;
    *p->out++ = '\n';
    return true;
}

/* After the opening quote. Two quotes stand for one. */
static bool string(parser *p)
{
    for (hybem_text *text = p->text; *text->at; text->at++) {
        const char c = *text->at;
        if (c == '\'' && text->at[1] != '\'')
            return copy(p, 1);
        text->at += c == '\'';
        if (c == '\n')
            text->line++;
        else
            *p->out++ = (char)(c < ' ' || c > '~' || strchr("'\"()#;\\", c) ? '_' : c);
    }
    return false;
}

static bool number(parser *p)
{
    copy_one(p, "+-");
    bool digits = copy_all(p, DIGITS);
    if (copy_one(p, "."))
        digits |= copy_all(p, DIGITS);
    if (!digits || !copy_one(p, "Ee"))
        return digits;
    copy_one(p, "+-");
    return copy_all(p, DIGITS);
}

static bool value(parser *p, int depth);

static bool list(parser *p, int depth)
{
    if (depth > MOST_DEPTH || !accept(p, "("))
        return false;
    if (accept(p, ")"))
        return true;
    do
        if (!value(p, depth + 1))
            return false;
    while (accept(p, ","));
    return accept(p, ")");
}

/* KEYWORD(...) */
static bool record(parser *p, int depth)
{
    look(p->text);
    if (!copy_one(p, "!" LETTERS))
        return false;
    copy_all(p, LETTERS DIGITS);
    return list(p, depth);
}

static bool value(parser *p, int depth)
{
    const char first = look(p->text);
    if (first == '(')
        return list(p, depth);
    if (copy_one(p, "$*"))
        return true;
    if (copy_one(p, "'"))
        return string(p);
    if (copy_one(p, "#"))
        return copy_all(p, DIGITS);
    if (copy_one(p, "\""))
        return copy_all(p, DIGITS "ABCDEFabcdef") && copy_one(p, "\"");
    if (first == '.' && !isdigit((unsigned char)p->text->at[1]))
        return copy(p, 1) && copy_all(p, LETTERS DIGITS) && copy_one(p, ".");
    return isalpha((unsigned char)first) ? record(p, depth) : number(p);
}

/* After "#": 12=A(...); or 12=(A(...)B(...)); */
static bool entity(parser *p)
{
    instance entry = {.id = strtol(p->text->at, NULL, 10), .line = p->text->line};
    if (!copy_all(p, DIGITS) || !accept(p, "="))
        return false;
    entry.from = p->out;
    const bool several = accept(p, "(");
    do
        if (!record(p, 0))
            return false;
    while (several && !accept(p, ")"));
    entry.to = p->out;
    if (!HYBEM_RESERVE(p->instances, p->capacity, p->count + 1))
        return false;
    p->instances[p->count++] = entry;
    return end_statement(p);
}

static bool parse(parser *p)
{
    if (!(accept(p, "ISO-10303-21") && end_statement(p) && accept(p, "HEADER") && end_statement(p)))
        return false;
    while (!accept(p, "ENDSEC"))
        if (!record(p, 0) || !end_statement(p))
            return false;
    while (end_statement(p) && accept(p, "DATA")) {
        if ((look(p->text) == '(' && !list(p, 0)) || !end_statement(p))
            return false;
        while (!accept(p, "ENDSEC"))
            if (!accept(p, "#") || !entity(p))
                return false;
    }
    return p->out[-1] == '\n' && accept(p, "END-ISO-10303-21") && end_statement(p) &&
           !look(p->text);
}

static int compare_ids(const void *a, const void *b)
{
    const long left = ((const instance *)a)->id, right = ((const instance *)b)->id;
    return (left > right) - (left < right);
}

/* What follows the words in the instance, or NULL. */
static const char *after(const instance *entry, const char *words)
{
    const char *at = memmem(entry->from, (size_t)(entry->to - entry->from), words, strlen(words));
    return at ? at + strlen(words) : NULL;
}

static double si_length(const char *prefix)
{
    static const struct {
        const char *name;
        double mm;
    } units[] = {{"$", 1e3},       {".KILO.", 1e6}, {".HECTO.", 1e5}, {".DECA.", 1e4},
                 {".DECI.", 1e2},  {".CENTI.", 10}, {".MILLI.", 1},   {".MICRO.", 1e-3},
                 {".NANO.", 1e-6}, {".PICO.", 1e-9}};
    for (size_t k = 0; k < sizeof units / sizeof *units; k++)
        if (strncmp(prefix, units[k].name, strlen(units[k].name)) == 0)
            return units[k].mm;
    return 0;
}

static double length_of(parser *p, instance *entry, int depth);

/* Of the first instance with a length among those that the rest of the line refers to. */
static double referred_length(parser *p, const char *at, int depth)
{
    double length = 0;
    while (length == 0 && depth < MOST_DEPTH && *(at += strcspn(at, "#\n")) == '#') {
        const instance key = {.id = strtol(++at, NULL, 10)};
        instance *entry = bsearch(&key, p->instances, p->count, sizeof key, compare_ids);
        length = entry ? length_of(p, entry, depth + 1) : 0;
    }
    return length;
}

/* A context has units; a unit is an SI unit or a measure; a measure is a number times a unit. */
static double length_of(parser *p, instance *entry, int depth)
{
    if (entry->measured)
        return entry->length;
    entry->measured = true;
    const bool unit = after(entry, "LENGTH_UNIT(");
    const char *at = after(entry, "GLOBAL_UNIT_ASSIGNED_CONTEXT(");
    if (at || (unit && (at = after(entry, "CONVERSION_BASED_UNIT("))))
        entry->length = referred_length(p, at, depth);
    else if (unit && (at = after(entry, "SI_UNIT(")))
        entry->length = si_length(at);
    else if (depth > 2 && (at = after(entry, "MEASURE_WITH_UNIT(")))
        entry->length = strtod_l(at + strcspn(at, DIGITS ".+-\n"), NULL, p->text->numbers) *
                        referred_length(p, at, depth);
    return entry->length;
}

/* The unit of the contexts that shapes lie in. */
static hybem_status find_unit(parser *p, double *unit, hybem_error *err)
{
    for (const instance *entry = p->instances; entry < p->instances + p->count; entry++) {
        const char *context = memrchr(entry->from, '#', (size_t)(entry->to - entry->from));
        if (!context || !after(entry, "SHAPE_REPRESENTATION("))
            continue;
        const double length = referred_length(p, context, 0);
        if (length != 0 && *unit != 0 && !(fabs(length / *unit - 1) < 1e-9))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: this shape's unit is %g mm, and another's is %g mm; export "
                              "all parts in one unit",
                              entry->line, length, *unit);
        if (length != 0)
            *unit = length;
    }
    if (!(*unit > 1e-12 && *unit < 1e12))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the STEP file holds no shape with a unit of length; export the body as "
                          "AP203, AP214 or AP242");
    return HYBEM_OK;
}

/* The mesher would open the files that these name. Each has a short name too. */
static bool refers_outside(const instance *entry)
{
    static const char *const words[] = {"DOCUMENT_FILE(",
                                        "DCMFL(",
                                        "EXTERNAL_IDENTIFICATION_ASSIGNMENT(",
                                        "APEIA(",
                                        "WITH_ASSOCIATED_DOCUMENTS(",
                                        "PDWAD("};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (after(entry, words[k]))
            return true;
    return false;
}

static hybem_status check(parser *p, double *unit, hybem_error *err)
{
    if (!parse(p))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "line %d: %s; export or upload it again",
                          p->text->line,
                          *p->text->at ? "the file breaks the syntax of STEP here"
                                       : "the STEP file is cut short");
    if (p->count == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "the STEP file holds no data; export it again");
    qsort(p->instances, p->count, sizeof *p->instances, compare_ids);
    for (const instance *entry = p->instances; entry < p->instances + p->count; entry++) {
        if (refers_outside(entry))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: #%ld refers to another file; export the body as one file",
                              entry->line, entry->id);
        if (entry > p->instances && entry->id == entry[-1].id)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: #%ld is defined twice; export the file again", entry->line,
                              entry->id);
    }
    return find_unit(p, unit, err);
}

hybem_status hybem_step_check(hybem_text *text, hybem_cad *cad, hybem_error *err)
{
    hybem_text_rewind(text, '\0');
    parser p = {.text = text};
    /* Only line ends are added, and a statement has at least four characters. */
    const size_t size = (size_t)(text->end - text->start);
    if (!(p.out = HYBEM_NEW(p.copy, size + size / 4 + 1)))
        return HYBEM_NO_MEMORY(err);
    double unit = 0;
    const hybem_status status = check(&p, &unit, err);
    free(p.instances);
    if (status == HYBEM_OK)
        *cad = (hybem_cad){HYBEM_CAD_STEP, unit, p.copy, (size_t)(p.out - p.copy)};
    else
        free(p.copy);
    return status;
}
