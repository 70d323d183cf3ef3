#include "geometry/gltf_accessor.h"

#include <limits.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { BYTE = 5120, UNSIGNED_BYTE, SHORT, UNSIGNED_SHORT, UNSIGNED_INT = 5125, FLOAT };

static int size_of(int type)
{
    return type < SHORT ? 1 : type <= UNSIGNED_SHORT ? 2 : 4;
}

uint32_t gltf_unsigned(const unsigned char *bytes, int size)
{
    uint32_t value = 0;
    while (size-- > 0)
        value = value << 8 | bytes[size];
    return value;
}

bool gltf_follow(const place *index, const place *list, place *item)
{
    int k = 0;
    if (!place_array(list, 0, list->name) ||
        !place_integer(index, 0, (int)json_array_size(list->value) - 1, &k))
        return false;
    *item = place_item(list, (size_t)k);
    return json_is_object(item->value) || place_fail(item, "give an object here");
}

/* Leaves *out as it is if an optional member is absent. */
static bool read_integer(const place *object, const char *name, bool required, int least, int *out)
{
    const place member = place_member(object, name);
    return (!member.value && !required) || place_integer(&member, least, INT_MAX, out);
}

static bool read_type(const place *accessor, int width, gltf_accessor *out)
{
    const place type = place_member(accessor, "type"),
                component = place_member(accessor, "componentType");
    const char *given = json_string_value(type.value), *wanted = width == 1 ? "SCALAR" : "VEC3";
    if (!given || strcasecmp(given, wanted) != 0)
        return place_fail(&type, "give \"%s\" here", wanted);
    if (!place_integer(&component, BYTE, FLOAT, &out->type))
        return false;
    out->normalized = width > 1 && json_is_true(place_member(accessor, "normalized").value);
    const bool index =
        out->type == UNSIGNED_BYTE || out->type == UNSIGNED_SHORT || out->type == UNSIGNED_INT;
    return (width == 1 ? index : out->type <= UNSIGNED_SHORT || out->type == FLOAT) ||
           place_fail(&component, "glTF does not allow the type %d here; export the file again",
                      out->type);
}

bool gltf_accessor_open(const gltf_data *data, const place *index, int width, gltf_accessor *out)
{
    place accessor, view, buffer;
    if (!gltf_follow(index, &data->accessors, &accessor))
        return false;
    const place view_index = place_member(&accessor, "bufferView");
    if (place_member(&accessor, "sparse").value)
        return place_fail(&accessor, "a sparse accessor is not read; export without sparse data");
    if (!view_index.value)
        return place_fail(&accessor, "it has no bufferView, so its data are compressed or absent; "
                                     "export without compression");
    if (!read_type(&accessor, width, out) || !gltf_follow(&view_index, &data->views, &view))
        return false;
    const place buffer_index = place_member(&view, "buffer");
    if (!gltf_follow(&buffer_index, &data->buffers, &buffer))
        return false;
    if (buffer.index != 0 || place_member(&buffer, "uri").value)
        return place_fail(
            &buffer,
            "its data are not in the binary chunk; export one .glb file, without compression");
    const int item = width * size_of(out->type);
    int offset = 0, start = 0, length = 0;
    out->stride = item;
    if (!read_integer(&accessor, "count", true, 1, &out->count) ||
        !read_integer(&accessor, "byteOffset", false, 0, &offset) ||
        !read_integer(&view, "byteOffset", false, 0, &start) ||
        !read_integer(&view, "byteLength", true, 1, &length) ||
        !read_integer(&view, "byteStride", false, item, &out->stride))
        return false;
    if ((size_t)start + (size_t)length > data->size)
        return place_fail(&view, "it ends past the binary chunk; export the file again");
    if (offset + (int64_t)(out->count - 1) * out->stride + item > length)
        return place_fail(&accessor, "it ends past its bufferView; export the file again");
    out->first = data->bytes + start + offset;
    return true;
}

double gltf_accessor_value(const gltf_accessor *accessor, size_t item, int component)
{
    const int type = accessor->type, size = size_of(type);
    const uint32_t bits =
        gltf_unsigned(accessor->first + item * (size_t)accessor->stride + component * size, size);
    if (type == FLOAT) {
        float value = 0;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    const double value = type == BYTE    ? (double)(int8_t)bits
                         : type == SHORT ? (double)(int16_t)bits
                                         : (double)bits;
    if (!accessor->normalized)
        return value;
    return fmax(value / (ldexp(1, 8 * size - (type == BYTE || type == SHORT)) - 1), -1);
}
