#include "request/field/field.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "request/field/value.h"

/* An object on its way into a record. */
typedef struct {
    const field *root; /* the whole request's table */
    const field *fields;
    const json_t *object;
    void *record;
    const char *pointer;
} reading;

static bool read_object(const reading *at, const field *owner, failure *why);

static const field *find_field(const field *fields, const char *name)
{
    for (const field *entry = fields; entry->name; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

const field *field_find(const field *fields, const char *pointer)
{
    const field *entry = NULL;
    while (*pointer) {
        char step[POINTER_SIZE];
        const size_t length = strcspn(++pointer, "/");
        snprintf(step, sizeof step, "%.*s", (int)length, pointer);
        pointer += length;
        const bool is_item = entry && entry->type == FIELD_LIST;
        entry = fields && !is_item ? find_field(fields, step) : NULL;
        if (!is_item)
            fields = entry ? entry->fields : NULL;
    }
    return entry;
}

/* Appends the dotted path of the first field of this name, at any depth. */
static bool find_path(const field *fields, const char *name, bool in_lists, char path[POINTER_SIZE])
{
    if (find_field(fields, name)) {
        text_append(path, POINTER_SIZE, "%s", name);
        return true;
    }
    const size_t length = strlen(path);
    for (const field *entry = fields; entry->name; entry++) {
        const bool is_list = entry->type == FIELD_LIST;
        text_append(path, POINTER_SIZE, is_list ? "%s.N." : "%s.", entry->name);
        if (entry->fields && (in_lists || !is_list) &&
            find_path(entry->fields, name, in_lists, path))
            return true;
        path[length] = '\0';
    }
    return false;
}

static text_guess guess_field(const field *fields, const char *name)
{
    text_guess guess = {.given = name};
    for (const field *entry = fields; entry->name; entry++)
        if (entry == find_field(fields, entry->name))
            text_guess_offer(&guess, entry->name);
    return guess;
}

static bool refuse_name(const reading *at, const char *name, failure *why)
{
    const text_guess guess = guess_field(at->fields, name);
    char pointer[POINTER_SIZE];
    char elsewhere[POINTER_SIZE] = "";
    pointer_join(pointer, at->pointer, name);
    field_refuse(why, pointer, "is not a known field.");
    const bool misplaced =
        find_path(at->root, name, false, elsewhere) || find_path(at->root, name, true, elsewhere);
    if (misplaced && !strchr(elsewhere, '.'))
        text_append(why->detail, sizeof why->detail, " \"%s\" belongs at the top level.", name);
    else if (misplaced || guess.nearest)
        text_append(why->detail, sizeof why->detail, " Did you mean \"%s\"?",
                    misplaced ? elsewhere : guess.nearest);
    text_append(why->detail, sizeof why->detail, " The fields here are %s.", guess.all);
    return failure_classify(why, FAULT_NAME);
}

static bool read_list(const reading *at, const field *entry, failure *why)
{
    const size_t count = json_array_size(at->object);
    if (!json_is_array(at->object))
        return field_refuse_value(why, at->pointer, "an array of objects, [{...}]", at->object);
    if (count < entry->range->min || count > entry->range->max)
        return field_refuse(why, at->pointer, "has %zu items; give %g to %g.", count,
                            entry->range->min, entry->range->max);
    field_list *list = at->record;
    list->items = calloc(count, entry->item_size);
    if (!list->items)
        return failure_out_of_memory(why);
    list->count = (int)count;
    for (size_t k = 0; k < count; k++) {
        char pointer[POINTER_SIZE];
        pointer_index(pointer, at->pointer, k);
        const reading item = {at->root, at->fields, json_array_get(at->object, k),
                              (char *)list->items + k * entry->item_size, pointer};
        if (!read_object(&item, entry, why))
            return false;
    }
    return true;
}

static bool read_given(const reading *at, const field *entry, const json_t *value, failure *why)
{
    char pointer[POINTER_SIZE];
    pointer_join(pointer, at->pointer, entry->name);
    void *member = (char *)at->record + entry->offset;
    if (entry->given)
        *((bool *)at->record + entry->given) = true;
    if (!entry->fields)
        return field_read_value(entry, value, member, pointer, why);
    const reading inner = {at->root, entry->fields, value, member, pointer};
    return (entry->type == FIELD_LIST ? read_list : read_object)(&inner, entry, why);
}

static bool read_fallback(const reading *at, const field *entry, failure *why)
{
    json_t *value = json_loads(entry->fallback, JSON_DECODE_ANY, NULL);
    const bool read = value ? read_given(at, entry, value, why) : failure_out_of_memory(why);
    json_decref(value);
    return read;
}

/* A member that was given must belong to one of the fields of its name. */
static bool check_scope(const reading *at, const char *name, const char *pointer, failure *why)
{
    char scopes[512] = "";
    for (const field *entry = at->fields; entry->name; entry++) {
        if (strcmp(entry->name, name) != 0)
            continue;
        if (field_applies(entry, at->record))
            return true;
        text_append(scopes, sizeof scopes, "%s%s", scopes[0] ? " or " : "", entry->scope->phrase);
    }
    field_refuse(why, pointer, "applies only to %s. Leave it out.", scopes);
    return failure_classify(why, FAULT_COMBINATION);
}

bool field_refuse_missing(const field *entry, const char *pointer, failure *why)
{
    field_refuse(why, pointer, "is missing. Add it, such as \"%s\": %s%s.", entry->name,
                 entry->example, entry->advice ? entry->advice : "");
    return failure_classify(why, FAULT_VALUE);
}

static bool read_member(const reading *at, const field *entry, failure *why)
{
    const json_t *value = json_object_get(at->object, entry->name);
    char pointer[POINTER_SIZE];
    pointer_join(pointer, at->pointer, entry->name);
    if (!field_applies(entry, at->record))
        return !value || check_scope(at, entry->name, pointer, why);
    if (value)
        return read_given(at, entry, value, why);
    if (entry->example)
        return field_refuse_missing(entry, pointer, why);
    return !entry->fallback || entry->deferred || read_fallback(at, entry, why);
}

/* Reads the choices that are present. */
static bool read_choices(const reading *at, failure *why)
{
    for (const field *entry = at->fields; entry->name; entry++) {
        const json_t *value = json_object_get(at->object, entry->name);
        if (entry->type == FIELD_CHOICE && value && field_applies(entry, at->record) &&
            !read_given(at, entry, value, why))
            return false;
    }
    return true;
}

static bool check_names(const reading *at, failure *why)
{
    json_t *object = (json_t *)at->object; /* jansson's iterators are not const */
    for (void *it = json_object_iter(object); it; it = json_object_iter_next(object, it))
        if (!find_field(at->fields, json_object_iter_key(it)))
            return refuse_name(at, json_object_iter_key(it), why);
    return true;
}

/* Faults are named in the order that explains most: a wrong kind or shape accounts for unknown
 * names, and a misspelt name for a missing field. */
static bool read_object(const reading *at, const field *owner, failure *why)
{
    if (!json_is_object(at->object)) {
        char expected[512];
        snprintf(expected, sizeof expected, "an object, {...}, with fields among %s",
                 guess_field(at->fields, "").all);
        return field_refuse_value(why, at->pointer, expected, at->object);
    }
    if (!read_choices(at, why) || !check_names(at, why))
        return false;
    if (owner && owner->prepare && !owner->prepare(at->record, at->object, at->pointer, why))
        return false;
    for (const field *entry = at->fields; entry->name; entry++)
        if (!read_member(at, entry, why))
            return false;
    return true;
}

bool field_read(const field *fields, const json_t *object, void *record, failure *why)
{
    return read_object(&(reading){fields, fields, object, record, ""}, NULL, why);
}

bool field_applies(const field *entry, const void *record)
{
    return !entry->scope || entry->scope->holds(record);
}

/* Two fields may share their formulas. */
static void free_formulas(field_formula *formulas, int count)
{
    for (int i = 0; i < count; i++) {
        free(formulas[i].text);
        formulas[i].text = NULL;
    }
}

static void free_list(const field *entry, const field_list *list)
{
    for (size_t k = 0; k < (size_t)list->count; k++)
        field_free(entry->fields, (char *)list->items + k * entry->item_size);
    free(list->items);
}

void field_free(const field *fields, void *record)
{
    for (const field *entry = fields; entry->name; entry++) {
        void *member = (char *)record + entry->offset;
        if (entry->type == FIELD_OBJECT)
            field_free(entry->fields, member);
        else if (entry->type == FIELD_LIST)
            free_list(entry, member);
        else if (entry->type == FIELD_TEXT || entry->type == FIELD_NAME)
            free(*(char **)member);
        else if (entry->type == FIELD_FORMULA || entry->type == FIELD_FORMULAS)
            free_formulas(member, entry->type == FIELD_FORMULA ? 1 : 3);
        else if (entry->type == FIELD_POINTS || entry->type == FIELD_SPHERES)
            free(((field_points *)member)->xyz);
    }
}
