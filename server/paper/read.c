/* Reads back the files that jobs wrote. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "paper/paper.h"

enum { LARGEST_FILE = 1 << 30 };

static json_t *read_number(const char *bytes, bool whole)
{
    if (whole) {
        int32_t integer = 0;
        memcpy(&integer, bytes, sizeof integer);
        return json_integer(integer);
    }
    double real = 0;
    memcpy(&real, bytes, sizeof real);
    json_t *number = json_real(real);
    return number ? number : json_null();
}

/* One array of a VTU file with raw appended data: its length in bytes, then its numbers. */
static json_t *read_array(const char *text, size_t size, const char *name)
{
    static const char opening[] = "<AppendedData encoding=\"raw\">\n_", offset[] = "offset=\"";
    char attribute[NAME_MAX];
    snprintf(attribute, sizeof attribute, "Name=\"%s\"", name);
    const char *data = strstr(text, opening), *declared = strstr(text, attribute);
    const char *place = declared ? strstr(declared, offset) : NULL;
    if (!data || !place)
        return NULL;
    uint64_t bytes = 0;
    size_t at = (size_t)(data - text) + strlen(opening) + strtoul(place + strlen(offset), NULL, 10);
    if (at > size - sizeof bytes)
        return NULL;
    memcpy(&bytes, text + at, sizeof bytes);
    at += sizeof bytes;
    if (bytes > size - at)
        return NULL;
    const bool whole = strcmp(name, "connectivity") == 0;
    const size_t width = whole ? sizeof(int32_t) : sizeof(double);
    json_t *numbers = json_array();
    for (size_t k = 0; k < bytes / width; k++)
        json_array_append_new(numbers, read_number(text + at + k * width, whole));
    return numbers;
}

static json_t *read_vtu(const char *text, size_t size, const json_t *fields)
{
    json_t *arrays = json_pack("{s:o, s:o}", "points", read_array(text, size, "points"),
                               "connectivity", read_array(text, size, "connectivity"));
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const char *name = json_string_value(json_array_get(fields, i));
        if (json_object_set_new(arrays, name, read_array(text, size, name)) != 0) {
            json_decref(arrays);
            return NULL;
        }
    }
    return arrays;
}

json_t *paper_read_file(const char *folder, const char *name, const json_t *fields)
{
    char path[PATH_MAX];
    size_t size = 0;
    char *text = path_join(path, folder, name) ? file_read(path, LARGEST_FILE, &size) : NULL;
    if (!text)
        return NULL;
    json_t *content = NULL;
    if (strstr(name, ".json"))
        content = json_loadb(text, size, 0, NULL);
    else if (strstr(name, ".vtu"))
        content = read_vtu(text, size, fields);
    else
        content = json_stringn(text, size);
    free(text);
    return content;
}
