#include "queue/outcome.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Values up to this size are parsed. Of a larger array, only the first items are kept. */
enum { LARGEST_VALUE = 64 << 10, FIRST_ITEMS = 8 };

typedef struct {
    int64_t start, end;
    int after; /* the comma, colon or bracket that ends it, or EOF */
} span;

/* From `start` to the end of one JSON value or name. */
static span skim(FILE *file, int64_t start)
{
    span found = {start, start, EOF};
    int depth = 0;
    bool quoted = false;
    bool escaped = false;
    if (fseeko(file, start, SEEK_SET) != 0)
        return found;
    for (int c; (c = getc_unlocked(file)) != EOF; found.end++) {
        if (quoted) {
            quoted = escaped || c != '"';
            escaped = !escaped && c == '\\';
        } else if (depth == 0 && (c == ',' || c == ':' || c == '}' || c == ']')) {
            found.after = c;
            break;
        } else {
            quoted = c == '"';
            depth += (c == '{' || c == '[') - (c == '}' || c == ']');
        }
    }
    return found;
}

static json_t *parse(FILE *file, span value)
{
    const ssize_t size = value.end - value.start;
    char *text = size > 0 && size <= LARGEST_VALUE ? malloc(size) : NULL;
    json_t *parsed = text && pread(fileno(file), text, size, value.start) == size
                         ? json_loadb(text, size, JSON_DECODE_ANY, NULL)
                         : NULL;
    free(text);
    return parsed;
}

static json_t *outline_value(FILE *file, span value);

/* `start` is just after the opening brace. Notes where the member "result" is, if asked to. */
static json_t *outline_object(FILE *file, int64_t start, span *result)
{
    json_t *object = json_object();
    for (span value = {.end = start - 1, .after = ','}; object && value.after == ',';) {
        const span key = skim(file, value.end + 1);
        json_t *name = parse(file, key);
        value = skim(file, key.end + 1);
        if (key.after != ':' || value.after == EOF ||
            json_object_set_new(object, json_string_value(name), outline_value(file, value)) != 0) {
            json_decref(object);
            object = NULL;
        } else if (result && strcmp(json_string_value(name), "result") == 0) {
            *result = value;
        }
        json_decref(name);
    }
    return object;
}

static json_t *outline_array(FILE *file, int64_t start)
{
    json_t *array = json_array();
    span item = {.end = start - 1, .after = ','};
    for (int k = 0; k < FIRST_ITEMS && item.after == ','; k++) {
        item = skim(file, item.end + 1);
        json_array_append_new(array, parse(file, item));
    }
    return array;
}

/* Reads the first byte that is not blank, and gives the place after it. */
static int first_byte(FILE *file, int64_t *place)
{
    int c = fseeko(file, *place, SEEK_SET) == 0 ? ' ' : EOF;
    for (; isspace(c); ++*place)
        c = getc_unlocked(file);
    return c;
}

static json_t *outline_value(FILE *file, span value)
{
    if (value.end - value.start <= LARGEST_VALUE)
        return parse(file, value);
    const int bracket = first_byte(file, &value.start);
    return bracket == '{'   ? outline_object(file, value.start, NULL)
           : bracket == '[' ? outline_array(file, value.start)
                            : json_null();
}

worker_outcome outcome_open(const char *path)
{
    worker_outcome outcome = {.file = fopen(path, "rbe")};
    span result = {0};
    int64_t start = 0;
    if (outcome.file && first_byte(outcome.file, &start) == '{')
        outcome.outline = outline_object(outcome.file, start, &result);
    outcome.result_start = result.start;
    outcome.result_size = result.end - result.start;
    return outcome;
}

void outcome_close(worker_outcome *outcome)
{
    if (outcome->file)
        fclose(outcome->file);
    json_decref(outcome->outline);
    *outcome = (worker_outcome){0};
}
