#include "base/dump.h"

#include <stdlib.h>
#include <string.h>

#include "hybem/number.h"

static void put_string(const char *text, size_t size, FILE *file)
{
    static const char special[] = "\"\\\b\f\n\r\t", letters[] = "\"\\bfnrt";
    putc_unlocked('"', file);
    for (const char *at = text; at < text + size; at++) {
        const unsigned char c = (unsigned char)*at;
        const char *escape = memchr(special, c, sizeof special - 1);
        if (escape)
            fprintf(file, "\\%c", letters[escape - special]);
        else if (c < ' ')
            fprintf(file, "\\u%04X", c);
        else
            putc_unlocked(c, file);
    }
    putc_unlocked('"', file);
}

static void break_line(dump_style style, int depth, FILE *file)
{
    if (style == DUMP_INDENTED)
        fprintf(file, "\n%*s", 2 * depth, "");
}

static void put_value(const json_t *value, dump_style style, int depth, FILE *file);

static void put_items(const json_t *value, dump_style style, int depth, FILE *file)
{
    const bool object = json_is_object(value), bare = style == DUMP_EMBEDDED && depth == 0;
    const size_t count = object ? json_object_size(value) : json_array_size(value);
    void *member = json_object_iter((json_t *)value);
    if (!bare)
        putc_unlocked(object ? '{' : '[', file);
    for (size_t k = 0; k < count; k++) {
        if (k > 0)
            fputs_unlocked(style == DUMP_SPACED ? ", " : ",", file);
        break_line(style, depth + 1, file);
        if (object) {
            const char *name = json_object_iter_key(member);
            put_string(name, strlen(name), file);
            fputs_unlocked(style == DUMP_SPACED || style == DUMP_INDENTED ? ": " : ":", file);
        }
        put_value(object ? json_object_iter_value(member) : json_array_get(value, k), style,
                  depth + 1, file);
        member = json_object_iter_next((json_t *)value, member);
    }
    if (count > 0)
        break_line(style, depth, file);
    if (!bare)
        putc_unlocked(object ? '}' : ']', file);
}

static void put_value(const json_t *value, dump_style style, int depth, FILE *file)
{
    if (json_is_object(value) || json_is_array(value)) {
        put_items(value, style, depth, file);
    } else if (json_is_string(value)) {
        put_string(json_string_value(value), json_string_length(value), file);
    } else if (json_is_integer(value)) {
        fprintf(file, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else if (json_is_real(value)) {
        const hybem_numeral numeral = hybem_numeral_of(json_real_value(value));
        fputs_unlocked(numeral.text, file);
        if (!strpbrk(numeral.text, ".e"))
            fputs_unlocked(".0", file);
    } else {
        fputs_unlocked(json_is_true(value)    ? "true"
                       : json_is_false(value) ? "false"
                                              : "null",
                       file);
    }
}

bool dump_to_file(const json_t *value, dump_style style, FILE *file)
{
    if (value)
        put_value(value, style, 0, file);
    return value && !ferror(file);
}

/* A buffer that grows. Unlike open_memstream's, it reports a lack of memory as an error. */
typedef struct {
    char *text;
    size_t size, capacity;
} buffer;

static ssize_t append(void *cookie, const char *bytes, size_t size)
{
    buffer *self = cookie;
    if (self->size + size >= self->capacity) {
        const size_t capacity = self->size + self->size / 2 + size + 1;
        char *larger = realloc(self->text, capacity);
        if (!larger)
            return 0;
        self->text = larger;
        self->capacity = capacity;
    }
    memcpy(self->text + self->size, bytes, size);
    self->size += size;
    self->text[self->size] = '\0';
    return (ssize_t)size;
}

char *dump_to_text(const json_t *value, dump_style style)
{
    buffer self = {0};
    FILE *file = fopencookie(&self, "w", (cookie_io_functions_t){.write = append});
    if (!file)
        return NULL;
    const bool dumped = dump_to_file(value, style, file);
    if (fclose(file) == 0 && dumped)
        return self.text ? self.text : strdup("");
    free(self.text);
    return NULL;
}
