#include "study/path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "kinds/table.h"

enum { LONGEST_PATH = 100 };

static const char digits[] = "0123456789";

bool path_to_pointer(const char *path, char pointer[POINTER_SIZE])
{
    pointer[0] = '\0';
    if (strlen(path) > LONGEST_PATH || strpbrk(path, "/~"))
        return false;
    for (const char *at = path;;) {
        const bool bracketed = *at == '[' && at > path;
        at += at > path;
        const size_t length = bracketed ? strspn(at, digits) : strcspn(at, ".[]");
        if (length == 0 || (at[0] == '0' && length > 1) || (bracketed && at[length] != ']'))
            return false;
        text_append(pointer, POINTER_SIZE, "/%.*s", (int)length, at);
        at += length + bracketed;
        if (*at != '.' && *at != '[')
            return !*at;
    }
}

bool pointer_within(const char *inner, const char *outer)
{
    const size_t length = strlen(outer);
    return strncmp(inner, outer, length) == 0 && (!inner[length] || inner[length] == '/');
}

/* A walk along a pointer. */
typedef struct {
    const char *rest;
    char step[POINTER_SIZE];
} walk;

static bool is_index(const char *step)
{
    return !step[strspn(step, digits)];
}

/* Returns whether more steps follow this one. */
static bool take_step(walk *at)
{
    const size_t length = strcspn(at->rest + 1, "/");
    snprintf(at->step, sizeof at->step, "%.*s", (int)length, at->rest + 1);
    at->rest += 1 + length;
    return *at->rest;
}

static json_t *child_of(const json_t *parent, const char *step)
{
    return is_index(step) ? json_array_get(parent, strtoul(step, NULL, 10))
                          : json_object_get(parent, step);
}

const json_t *pointer_get(const json_t *document, const char *pointer)
{
    for (walk at = {.rest = pointer}; *at.rest;) {
        take_step(&at);
        document = child_of(document, at.step);
    }
    return document;
}

static bool check_step(const json_t *parent, const char *step, const char *blame, failure *why)
{
    if (!is_index(step))
        return json_is_object(parent) ||
               field_refuse(why, blame, "asks for \"%s\" in something that has no fields.", step);
    if (!json_is_array(parent))
        return field_refuse(why, blame,
                            "asks for element %s of something that is not an array. Check the "
                            "path, and that base has the array.",
                            step);
    return child_of(parent, step) ||
           field_refuse(why, blame, "asks for element %s of an array of %zu; the first is 0.", step,
                        json_array_size(parent));
}

/* The default, as JSON, of the field that the walk has reached. */
static const char *default_at(const char *pointer, const walk *at)
{
    char reached[POINTER_SIZE];
    snprintf(reached, sizeof reached, "%.*s", (int)(at->rest - pointer), pointer);
    const field *entry = kinds_find_field(reached);
    return entry && entry->fallback ? entry->fallback : "{}";
}

bool pointer_put(json_t *document, const char *pointer, const json_t *value, const char *blame,
                 failure *why)
{
    walk at = {.rest = pointer};
    json_t *parent = document;
    while (take_step(&at)) {
        if (!check_step(parent, at.step, blame, why))
            return false;
        if (!child_of(parent, at.step) &&
            json_object_set_new(parent, at.step,
                                json_loads(default_at(pointer, &at), JSON_DECODE_ANY, NULL)) != 0)
            return failure_out_of_memory(why);
        parent = child_of(parent, at.step);
    }
    if (!check_step(parent, at.step, blame, why))
        return false;
    json_t *copy = json_deep_copy(value);
    return (is_index(at.step) ? json_array_set_new(parent, strtoul(at.step, NULL, 10), copy)
                              : json_object_set_new(parent, at.step, copy)) == 0 ||
           failure_out_of_memory(why);
}

/* As json_equal, but 1 is 1.0. */
static bool same_value(const json_t *a, const json_t *b)
{
    if (json_is_number(a) && json_is_number(b))
        return json_number_value(a) == json_number_value(b);
    if (!json_is_array(a) || !json_is_array(b))
        return json_equal(a, b);
    for (size_t k = 0; k < json_array_size(a); k++)
        if (!same_value(json_array_get(a, k), json_array_get(b, k)))
            return false;
    return json_array_size(a) == json_array_size(b);
}

static bool is_default(const json_t *value, const char *fallback, const field *fields)
{
    if (!fallback)
        return false;
    if (fields && json_is_object(value)) {
        size_t defaults = 0;
        for (const field *entry = fields; entry->name; entry++)
            defaults +=
                is_default(json_object_get(value, entry->name), entry->fallback, entry->fields);
        return defaults == json_object_size(value);
    }
    json_t *usual = json_loads(fallback, JSON_DECODE_ANY, NULL);
    const bool same = same_value(value, usual);
    json_decref(usual);
    return same;
}

bool pointer_drop_default(json_t *document, const char *pointer)
{
    const field *entry = kinds_find_field(pointer);
    if (!entry)
        return false;
    walk at = {.rest = pointer};
    json_t *parent = document;
    while (take_step(&at))
        parent = child_of(parent, at.step);
    return is_default(child_of(parent, at.step), entry->fallback, entry->fields) &&
           json_object_del(parent, at.step) == 0;
}
