#include "request/field.h"

const char *field_choice_name(const field_choice *choices, int value)
{
    while (choices->name && choices->value != value)
        choices++;
    return choices->name;
}

static bool has_value(const field *entry, const void *member)
{
    if (entry->fallback || entry->example)
        return true;
    switch (entry->type) {
    case FIELD_NUMBER:
        return *(const double *)member != 0;
    case FIELD_INTEGER:
    case FIELD_CHOICE:
        return *(const int *)member != 0;
    case FIELD_TEXT:
        return *(char *const *)member != NULL;
    default:
        return entry->type != FIELD_LATER;
    }
}

static json_t *write_value(const field *entry, const void *member, bool keyed_only)
{
    const double *numbers = member;
    switch (entry->type) {
    case FIELD_NUMBER:
        return json_real(numbers[0]);
    case FIELD_VECTOR:
        return json_pack("[fff]", numbers[0], numbers[1], numbers[2]);
    case FIELD_INTEGER:
        return json_integer(*(const int *)member);
    case FIELD_CHOICE:
        return json_string(field_choice_name(entry->choices, *(const int *)member));
    case FIELD_TEXT:
        return json_string(*(char *const *)member);
    default:
        return field_write(entry->fields, member, keyed_only);
    }
}

json_t *field_write(const field *fields, const void *record, bool keyed_only)
{
    json_t *object = json_object();
    for (const field *entry = fields; entry->name; entry++) {
        const void *member = (const char *)record + entry->offset;
        if (!field_applies(entry, record) || !has_value(entry, member) ||
            (keyed_only && entry->unkeyed))
            continue;
        if (json_object_set_new(object, entry->name, write_value(entry, member, keyed_only))) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}
