#include "geometry/json_value.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

place place_member(const place *object, const char *name)
{
    place member = {.parent = object, .name = name, .err = object->err};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object->value, key, value)
    {
        if (strcasecmp(key, name) == 0 && !json_is_null(value))
            member.value = value;
    }
    return member;
}

place place_item(const place *array, size_t index)
{
    return (place){json_array_get(array->value, index), array, NULL, index, array->err};
}

static void append_pointer(const place *at, char *text, size_t size)
{
    if (!at->parent)
        return;
    append_pointer(at->parent, text, size);
    if (at->name)
        text_append(text, size, "/%.40s", at->name);
    else
        text_append(text, size, "/%zu", at->index);
}

bool place_fail(const place *at, const char *format, ...)
{
    hybem_error error = {.status = HYBEM_ERR_FORMAT};
    char *message = error.message;
    append_pointer(at, message, sizeof error.message);
    if (at->parent)
        text_append(message, sizeof error.message, ": ");
    const size_t used = strlen(message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + used, sizeof error.message - used, format, arguments);
    va_end(arguments);
    *at->err = error;
    return false;
}

bool place_try(const place *at, hybem_status status)
{
    if (status == HYBEM_ERR_FORMAT)
        place_fail(at, "%s", at->err->message);
    return status == HYBEM_OK;
}

bool place_object(const place *at, const char *const *names)
{
    if (!json_is_object(at->value))
        return place_fail(at, "give an object here, with \"%s\"", names[0]);
    unsigned seen = 0;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(at->value, key, value)
    {
        int k = 0;
        while (names[k] && strcasecmp(names[k], key) != 0)
            k++;
        if (!names[k] || seen >> k & 1) {
            text_guess guess = {.given = key};
            for (const char *const *name = names; *name; name++)
                text_guess_offer(&guess, *name);
            return place_fail(at, "the member \"%.40s\" is %s; the members are %s", key,
                              names[k] ? "there twice" : "unknown", guess.all);
        }
        seen |= 1U << k;
    }
    return true;
}

bool place_array(const place *at, size_t count, const char *items)
{
    const size_t size = json_array_size(at->value);
    if (size == 0 && count == 0)
        return place_fail(at, "give an array of %s here", items);
    if (size != count && count > 0)
        return place_fail(at, "give an array of %zu %s here; there are %zu", count, items, size);
    return true;
}

bool place_numbers(const place *at, size_t count, double *out)
{
    if (!place_array(at, count, "numbers"))
        return false;
    for (size_t k = 0; k < count; k++) {
        const place item = place_item(at, k);
        if (!json_is_number(item.value))
            return place_fail(&item, "give a number here, without quotes");
        out[k] = json_number_value(item.value);
    }
    return true;
}

bool place_integer(const place *at, int least, int most, int *out)
{
    const double number = json_number_value(at->value);
    if (!json_is_number(at->value) || number < least || number > most || number != floor(number))
        return place_fail(at, "give a whole number from %d to %d here", least, most);
    *out = (int)number;
    return true;
}

bool place_name(const place *object, const char **out)
{
    const place name = place_member(object, "name");
    *out = json_string_value(name.value);
    return *out || !name.value || place_fail(&name, "give the name as text, in double quotes");
}
