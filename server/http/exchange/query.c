#include "http/exchange/query.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/dump.h"
#include "base/text.h"
#include "http/exchange/route.h"
#include "hybem/number.h"

enum { DEFAULT_PAGE = 50, LARGEST_PAGE = 1000 };
#define LAST_SEQUENCE ((int64_t)1 << 53)

static bool refuse(failure *why, int status, const char *name, const char *fault,
                   const char *advice)
{
    char pointer[sizeof why->pointer];
    snprintf(pointer, sizeof pointer, "/%s", name);
    return failure_set(why, status, pointer, "The query parameter \"%.100s\" %s%s.", name, fault,
                       advice);
}

/* The index of the name among `names`, or -1 after offering them all to the guess. */
static int find_name(const char *const *names, text_guess *guess)
{
    for (int k = 0; names[k]; k++) {
        if (strcmp(names[k], guess->given) == 0)
            return k;
        text_guess_offer(guess, names[k]);
    }
    return -1;
}

typedef struct {
    const char *const *names;
    bool seen[MOST_PARAMETERS];
    bool ok;
    failure *why;
} inspection;

static bool inspect(inspection *query, const char *name, const char *value, bool has_nul)
{
    text_guess guess = {.given = name};
    const int index = find_name(query->names, &guess);
    if (index < 0 && guess.nearest)
        return refuse(query->why, 400, name, "is unknown; the nearest is ", guess.nearest);
    if (index < 0)
        return refuse(query->why, 400, name, "is unknown; this route takes ",
                      guess.all[0] ? guess.all : "none");
    if (query->seen[index])
        return refuse(query->why, 400, name, "comes twice; ", "give it once");
    query->seen[index] = true;
    return (value && !has_nul) ||
           refuse(query->why, 400, name, "needs a value ", "after \"=\", without %00");
}

static enum MHD_Result inspect_next(void *user, enum MHD_ValueKind kind, const char *name,
                                    size_t name_size, const char *value, size_t value_size)
{
    (void)kind;
    inspection *query = user;
    if (name_size > 0 || value)
        query->ok = inspect(query, name, value,
                            strlen(name) != name_size || (value && strlen(value) != value_size));
    return query->ok ? MHD_YES : MHD_NO;
}

bool query_check(const exchange *ex, failure *why)
{
    inspection query = {.names = ex->route->parameters, .ok = true, .why = why};
    mhd.get_connection_values_n(ex->connection, MHD_GET_ARGUMENT_KIND, inspect_next, &query);
    return query.ok;
}

const char *query_text(const exchange *ex, const char *name)
{
    return mhd.lookup_connection_value(ex->connection, MHD_GET_ARGUMENT_KIND, name);
}

bool query_number(const exchange *ex, const char *name, double least, double most, double *value,
                  failure *why)
{
    const char *text = query_text(ex, name);
    if (!text)
        return true;
    char *end = NULL;
    *value = strtod(text, &end);
    if (end == text || *end || !isfinite(*value))
        return refuse(why, 400, name, "must be a number, not ", *text ? text : "empty");
    char range[128];
    snprintf(range, sizeof range, "%s to %s, not %s", hybem_numeral_of(least).text,
             hybem_numeral_of(most).text, hybem_numeral_of(*value).text);
    return (*value >= least && *value <= most) || refuse(why, 422, name, "must be from ", range);
}

bool query_integer(const exchange *ex, const char *name, int64_t least, int64_t most,
                   int64_t *value, failure *why)
{
    double number = *value;
    if (!query_number(ex, name, least, most, &number, why))
        return false;
    *value = number;
    return number == floor(number) ||
           refuse(why, 400, name, "must be a whole number, not ", query_text(ex, name));
}

bool query_choice(const exchange *ex, const char *name, const char *const *choices, failure *why)
{
    text_guess guess = {.given = query_text(ex, name)};
    return !guess.given || find_name(choices, &guess) >= 0 ||
           refuse(why, 422, name, "must be one of ", guess.all);
}

bool query_page(const exchange *ex, store_page *page, failure *why)
{
    *page = (store_page){.limit = DEFAULT_PAGE, .before = LAST_SEQUENCE};
    return query_integer(ex, "limit", 1, LARGEST_PAGE, &page->limit, why) &&
           query_integer(ex, "before", 1, LAST_SEQUENCE, &page->before, why);
}

static void print_escaped(FILE *out, const char *text)
{
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++)
        fprintf(out, isalnum(*byte) ? "%c" : "%%%02X", *byte);
}

/* This request's address with another `before`. */
static json_t *page_address(const exchange *ex, int64_t before)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    char start[ADDRESS_SIZE];
    fprintf(out, "%s%" PRId64, exchange_address(ex, start, ex->route->path, "?before="), before);
    for (const char *const *name = ex->route->parameters; *name; name++) {
        const char *value = query_text(ex, *name);
        if (value && strcmp(*name, "before") != 0) {
            fprintf(out, "&%s=", *name);
            print_escaped(out, value);
        }
    }
    json_t *address = fclose(out) == 0 ? json_string(text) : NULL;
    free(text);
    return address;
}

reply reply_page(exchange *ex)
{
    json_t *next = ex->answer.next ? page_address(ex, ex->answer.next) : json_null();
    const bool written = fseeko(ex->text, 0, SEEK_END) == 0 &&
                         fputs(",\"next\":", ex->text) != EOF &&
                         dump_to_file(next, DUMP_COMPACT, ex->text) && fputc('}', ex->text) != EOF;
    json_decref(next);
    return written ? reply_written(ex) : MHD_NO;
}
