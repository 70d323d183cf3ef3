#include "geometry/json.h"

#include <stdlib.h>
#include <string.h>

#include "base/decode.h"
#include "geometry/json_value.h"

/* Its header may hold any text, JSON too. */
static bool is_binary_stl(const unsigned char *bytes, size_t size)
{
    size_t faces = 0;
    for (int k = 83; size >= 84 && k >= 80; k--)
        faces = faces << 8 | bytes[k];
    return size == 84 + 50 * faces;
}

/* Past a comment or a Markdown fence that begins here; else `at`. */
static size_t past_remark(const char *text, size_t at, size_t size)
{
    const size_t left = size - at;
    const bool block = left >= 2 && memcmp(text + at, "/*", 2) == 0;
    if (!block &&
        !(left >= 2 && (memcmp(text + at, "//", 2) == 0 || memcmp(text + at, "``", 2) == 0)))
        return at;
    const char *end = block ? memmem(text + at, left, "*/", 2) : memchr(text + at, '\n', left);
    return end ? (size_t)(end - text) + 1 + block : size;
}

/* Also JSON with comments or wrong quotes, so that the error names them. */
bool geometry_json_detect(const void *bytes, size_t size)
{
    /* Blanks, byte-order marks, and the zeros of wide characters (as the NUL that ends this). */
    static const char padding[] = " \t\r\n\xEF\xBB\xBF\xFE\xFF";
    static const char *const wanted[] = {"{", "\"'#\xE2\x93"};
    const char *text = bytes;
    size_t found = 0;
    for (size_t at = 0; at < size && found < 2;) {
        const size_t next = past_remark(text, at, size);
        if (next == at && !memchr(padding, text[at], sizeof padding) &&
            !strchr(wanted[found++], text[at]))
            return false;
        at = next > at ? next : at + 1;
    }
    return found == 2 && !is_binary_stl(bytes, size);
}

/* Text that is neither UTF-8 nor wide is taken as Latin-1. */
static json_t *decode(const char *bytes, size_t size, failure *why)
{
    json_t *document = decode_json(bytes, size, why);
    if (document || memchr(bytes, 0, size))
        return document;
    json_t *valid = json_stringn(bytes, size);
    char *text = valid ? NULL : malloc(2 * size + 1), *out = text;
    json_decref(valid);
    if (!text)
        return NULL;
    for (size_t at = 0; at < size; at++) {
        const unsigned char c = (unsigned char)bytes[at];
        if (c >= 0x80)
            *out++ = (char)(0xC0 | c >> 6);
        *out++ = (char)(c >= 0x80 ? c & 0xBF : c);
    }
    document = decode_json(text, (size_t)(out - text), why);
    free(text);
    return document;
}

static bool add_document(const place *root, hybem_builder *builder, const char **format)
{
    static const char *const of_patches[] = {"patches", "comment", NULL};
    static const char *const of_mesh[] = {"nodes", "elements", "groups",  "du",
                                          "dv",    "duv",      "comment", NULL};
    const place shape = place_member(root, "shape"), patches = place_member(root, "patches");
    *format = json_is_object(shape.value) ? "geomdl" : "json";
    if (json_is_object(shape.value))
        return json_add_geomdl(&shape, builder);
    if (patches.value)
        return place_object(root, of_patches) && json_add_patches(&patches, builder);
    if (place_member(root, "asset").value)
        return place_fail(root, "glTF is read only in its binary form; export it as .glb");
    if (place_member(root, "nodes").value)
        return place_object(root, of_mesh) && json_add_mesh(root, builder);
    return place_fail(root, "the JSON holds no geometry; give \"patches\", or \"nodes\" and "
                            "\"elements\", or a file that geomdl exported");
}

hybem_status geometry_json_read(const void *bytes, size_t size, hybem_surface **out,
                                hybem_error *err)
{
    *out = NULL;
    failure why;
    const place root = {.value = decode(bytes, size, &why), .err = err};
    hybem_builder *builder = NULL;
    const char *format = NULL;
    if (!root.value)
        place_fail(&root, "%s", why.detail);
    else if (hybem_builder_create(&builder, err) == HYBEM_OK &&
             add_document(&root, builder, &format))
        hybem_builder_finish(builder, format, out, err);
    hybem_builder_destroy(builder);
    json_decref(root.value);
    return *out ? HYBEM_OK : err->status;
}
