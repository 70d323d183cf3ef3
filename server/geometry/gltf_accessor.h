/* glTF's typed arrays in the binary chunk. Failures are those of geometry/json_value.h. */
#ifndef SERVER_GEOMETRY_GLTF_ACCESSOR_H
#define SERVER_GEOMETRY_GLTF_ACCESSOR_H

#include <stdint.h>

#include "geometry/json_value.h"

typedef struct {
    place accessors, views, buffers;
    const unsigned char *bytes;
    size_t size;
} gltf_data;

typedef struct {
    const unsigned char *first;
    int count, stride, type;
    bool normalized;
} gltf_accessor;

/* Little-endian, of up to 4 bytes. */
uint32_t gltf_unsigned(const unsigned char *bytes, int size);
/* The item of `list` that an index names. */
bool gltf_follow(const place *index, const place *list, place *item);
/* `width` is 1 for indices and 3 for positions. All values then lie within the chunk. */
bool gltf_accessor_open(const gltf_data *data, const place *index, int width, gltf_accessor *out);
double gltf_accessor_value(const gltf_accessor *accessor, size_t item, int component);

#endif
