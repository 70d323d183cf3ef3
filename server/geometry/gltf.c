#include "geometry/gltf.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/decode.h"
#include "geometry/assembly.h"
#include "geometry/gltf_accessor.h"

enum { HEADER = 12, CHUNK_HEADER = 8 };
enum { TRIANGLES = 4, STRIP, FAN }; /* lower modes are points and lines */

typedef struct {
    gltf_data data;
    place nodes, meshes;
    bool *visited; /* by node */
    bool counting; /* the first pass checks the size, before any memory is spent */
    double items;
    int left_out; /* primitives of points or lines */
    assembly whole;
} reader;

bool geometry_gltf_detect(const void *bytes, size_t size)
{
    return size >= 8 && memcmp(bytes, "glTF", 4) == 0 &&
           gltf_unsigned((const unsigned char *)bytes + 4, 4) < 256;
}

static bool out_of_memory(const place *at)
{
    place_fail(at, "out of memory; use a coarser mesh");
    at->err->status = HYBEM_ERR_MEMORY;
    return false;
}

static bool optional_array(const place *at)
{
    return !at->value || json_is_array(at->value) || place_fail(at, "give an array here");
}

/* `indices` has a count of 0 if the vertices are taken in turn. */
static bool fill_mesh(const place *at, const gltf_accessor *positions, const gltf_accessor *indices,
                      int mode, triangle_mesh *mesh)
{
    for (size_t k = 0; k < 3 * mesh->vertex_count; k++)
        if (!isfinite(mesh->vertices[k / 3][k % 3] =
                          gltf_accessor_value(positions, k / 3, (int)(k % 3))))
            return place_fail(at, "vertex %zu is not finite; export the file again", k / 3);
    const size_t count = mesh->triangle_count;
    mesh->triangle_count = 0;
    for (size_t t = 0; t < count; t++) {
        const size_t places[3][3] = {
            {3 * t, 3 * t + 1, 3 * t + 2}, {t, t + 1 + t % 2, t + 2 - t % 2}, {0, t + 1, t + 2}};
        int *corners = mesh->triangles[mesh->triangle_count];
        for (int k = 0; k < 3; k++) {
            const size_t from = places[mode - TRIANGLES][k];
            const double vertex =
                indices->count ? gltf_accessor_value(indices, from, 0) : (double)from;
            if (vertex >= positions->count)
                return place_fail(
                    at, "index %zu is %.0f, but there are %d vertices; export the file again", from,
                    vertex, positions->count);
            corners[k] = (int)vertex;
        }
        /* A strip turns by repeating a vertex. */
        mesh->triangle_count +=
            mode != STRIP ||
            (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0]);
    }
    return true;
}

static bool add_primitive(reader *self, const place *at, const affine *map, const char *name)
{
    const place attributes = place_member(at, "attributes"),
                position = place_member(&attributes, "POSITION");
    const place index = place_member(at, "indices"), given_mode = place_member(at, "mode");
    int mode = TRIANGLES;
    if (given_mode.value && !place_integer(&given_mode, 0, FAN, &mode))
        return false;
    if (mode < TRIANGLES) {
        self->left_out += !self->counting;
        return true;
    }
    if (json_array_size(place_member(at, "targets").value))
        return place_fail(
            at, "morph targets are not read; apply them, and export the mesh without them");
    gltf_accessor positions = {0}, indices = {0};
    if (!gltf_accessor_open(&self->data, &position, 3, &positions) ||
        (index.value && !gltf_accessor_open(&self->data, &index, 1, &indices)))
        return false;
    const int corners = index.value ? indices.count : positions.count;
    if (corners < 3 || (mode == TRIANGLES && corners % 3))
        return place_fail(at, "%d corners make no whole triangles; export the file again", corners);
    triangle_mesh mesh = {.vertex_count = (size_t)positions.count,
                          .triangle_count =
                              (size_t)(mode == TRIANGLES ? corners / 3 : corners - 2)};
    if (self->counting) {
        self->items += (double)(mesh.vertex_count + mesh.triangle_count);
        return true;
    }
    mesh.vertices = calloc(mesh.vertex_count + 1, sizeof *mesh.vertices);
    mesh.triangles = calloc(mesh.triangle_count, sizeof *mesh.triangles);
    const bool ok = mesh.vertices && mesh.triangles
                        ? fill_mesh(at, &positions, &indices, mode, &mesh) &&
                              place_try(at, assembly_add(&self->whole, &mesh, map, name, at->err))
                        : out_of_memory(at);
    free(mesh.vertices);
    free(mesh.triangles);
    return ok;
}

static bool add_mesh(reader *self, const place *index, const affine *map, const char *name)
{
    place mesh;
    if (!gltf_follow(index, &self->meshes, &mesh) || (!name && !place_name(&mesh, &name)))
        return false;
    const place primitives = place_member(&mesh, "primitives");
    for (size_t k = 0; k < json_array_size(primitives.value); k++) {
        const place primitive = place_item(&primitives, k);
        if (!add_primitive(self, &primitive, map, name))
            return false;
        if (self->counting && ++self->items > ASSEMBLY_MOST_ITEMS)
            return place_fail(index,
                              "the scene has more than %d vertices and triangles; use a coarser "
                              "mesh or fewer copies",
                              ASSEMBLY_MOST_ITEMS);
    }
    return optional_array(&primitives);
}

static bool optional_numbers(const place *node, const char *name, size_t count, double *out)
{
    const place member = place_member(node, name);
    return !member.value || place_numbers(&member, count, out);
}

/* A matrix by columns; or a scale, then a rotation by the quaternion (x, y, z, w), then a shift. */
static bool read_transform(const place *node, affine *map)
{
    double m[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1}, q[4] = {0, 0, 0, 1},
           scale[3] = {1, 1, 1};
    affine matrix, parts = AFFINE_IDENTITY;
    if (!optional_numbers(node, "matrix", 16, m) || !optional_numbers(node, "rotation", 4, q) ||
        !optional_numbers(node, "scale", 3, scale) ||
        !optional_numbers(node, "translation", 3, parts.column[3]))
        return false;
    const double norm = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3];
    if (!(fabs(norm - 1) < 0.01))
        return place_fail(node, "its rotation is not a unit quaternion; export the file again");
    if (fabs(m[3]) + fabs(m[7]) + fabs(m[11]) + fabs(m[15] - 1) > 1e-5)
        return place_fail(
            node, "its matrix is not affine; list it by columns, with a last row of 0 0 0 1");
    for (int j = 0; j < 3; j++) {
        const int a = (j + 1) % 3, b = (j + 2) % 3;
        parts.column[j][j] = scale[j] * (1 - 2 * (q[a] * q[a] + q[b] * q[b]) / norm);
        parts.column[j][a] = scale[j] * 2 * (q[j] * q[a] + q[b] * q[3]) / norm;
        parts.column[j][b] = scale[j] * 2 * (q[j] * q[b] - q[a] * q[3]) / norm;
    }
    bool both[2] = {false, false};
    for (int k = 0; k < 12; k++) {
        matrix.column[k / 3][k % 3] = m[k / 3 * 4 + k % 3];
        both[0] |= matrix.column[k / 3][k % 3] != (k % 4 == 0);
        both[1] |= parts.column[k / 3][k % 3] != (k % 4 == 0);
    }
    if (both[0] && both[1])
        return place_fail(
            node, "it has a matrix and also a translation, rotation or scale; keep one form");
    *map = both[0] ? matrix : parts;
    return true;
}

static bool check_node(const place *node)
{
    static const char *const refused[] = {"EXT_mesh_gpu_instancing", "KHR_node_visibility"};
    const place extensions = place_member(node, "extensions");
    for (size_t k = 0; k < sizeof refused / sizeof *refused; k++)
        if (place_member(&extensions, refused[k]).value)
            return place_fail(node, "%s is not read; export without it", refused[k]);
    return !place_member(node, "skin").value ||
           place_fail(node,
                      "a skin is not read; apply the pose, and export the mesh without its skin");
}

static bool add_nodes(reader *self, const place *list, const affine *outer, int depth)
{
    for (size_t k = 0; k < json_array_size(list->value); k++) {
        const place index = place_item(list, k);
        place node;
        affine own = AFFINE_IDENTITY;
        const char *name = NULL;
        if (!gltf_follow(&index, &self->nodes, &node) || !check_node(&node) ||
            !read_transform(&node, &own) || !place_name(&node, &name))
            return false;
        if (self->counting && (self->visited[node.index] || depth > ASSEMBLY_MOST_DEPTH))
            return place_fail(
                &index,
                "node %zu is in the scene twice, or nested too deeply; export the file again",
                node.index);
        self->visited[node.index] = true;
        const affine map = affine_compose(outer, &own);
        const place mesh = place_member(&node, "mesh"), children = place_member(&node, "children");
        if ((mesh.value && !add_mesh(self, &mesh, &map, name)) ||
            !add_nodes(self, &children, &map, depth + 1))
            return false;
    }
    return optional_array(list);
}

static bool check_extensions(const place *root)
{
    static const char *const harmless[] = {"KHR_mesh_quantization", "KHR_materials_",
                                           "KHR_texture_",          "EXT_texture_",
                                           "KHR_lights_",           NULL};
    const place required = place_member(root, "extensionsRequired");
    for (size_t k = 0; k < json_array_size(required.value); k++) {
        const char *name = json_string_value(json_array_get(required.value, k)), *const *start =
                                                                                     harmless;
        while (name && *start && strncasecmp(name, *start, strlen(*start)) != 0)
            start++;
        if (name && !*start)
            return place_fail(
                &required, "%.60s is not read; export without it, and without compression", name);
    }
    return true;
}

static bool add_scene(reader *self, const place *root)
{
    const place scenes = place_member(root, "scenes"), chosen = place_member(root, "scene");
    place scene = place_item(&scenes, 0);
    if (!chosen.value && json_array_size(scenes.value) != 1)
        return place_fail(&chosen, "the file has %zu scenes and chooses none; export one scene",
                          json_array_size(scenes.value));
    if (!check_extensions(root) || (chosen.value && !gltf_follow(&chosen, &scenes, &scene)))
        return false;
    const place tops = place_member(&scene, "nodes");
    self->counting = true;
    if (!add_nodes(self, &tops, &AFFINE_IDENTITY, 0))
        return false;
    self->counting = false;
    return add_nodes(self, &tops, &AFFINE_IDENTITY, 0) &&
           (self->whole.vertex_count ||
            place_fail(&scene, "the scene has no triangles; export a mesh of the surface"));
}

/* After the header come a chunk of JSON and a binary one, each with its length and its type. */
static json_t *split(const unsigned char *bytes, size_t size, gltf_data *data, hybem_error *err)
{
    const place file = {.err = err};
    if (size < HEADER || size < gltf_unsigned(bytes + 8, 4)) {
        place_fail(&file, "offset %zu: the glTF file is cut short; export or upload it again",
                   size);
        return NULL;
    }
    if (gltf_unsigned(bytes + 4, 4) != 2) {
        place_fail(&file, "offset 4: glTF version %u is not read; export version 2",
                   gltf_unsigned(bytes + 4, 4));
        return NULL;
    }
    size_t at = HEADER, lengths[2];
    for (int k = 0; k < 2; k++) {
        if (size - at < CHUNK_HEADER || memcmp(bytes + at + 4, k ? "BIN" : "JSON", 4) != 0 ||
            (lengths[k] = gltf_unsigned(bytes + at, 4)) > size - at - CHUNK_HEADER) {
            place_fail(&file,
                       "offset %zu: the %s chunk is missing or cut short; export one .glb file "
                       "that holds all its data",
                       at, k ? "binary" : "JSON");
            return NULL;
        }
        at += CHUNK_HEADER + lengths[k];
    }
    data->bytes = bytes + at - lengths[1];
    data->size = lengths[1];
    const char *text = (const char *)bytes + HEADER + CHUNK_HEADER;
    failure why;
    json_t *document = decode_json(text, strnlen(text, lengths[0]), &why);
    if (!document)
        place_fail(&file, "in the glTF file's JSON chunk: %s", why.detail);
    return document;
}

static void finish(reader *self, hybem_surface **out, hybem_error *err)
{
    if (hybem_builder_finish(self->whole.builder, "gltf", out, err) != HYBEM_OK)
        return;
    hybem_surface_set_unit(*out, 1);
    char repair[80];
    snprintf(repair, sizeof repair, "left out %d primitive%s of points or lines", self->left_out,
             self->left_out == 1 ? "" : "s");
    if (self->left_out && hybem_surface_add_repair(*out, repair, err) != HYBEM_OK) {
        hybem_surface_destroy(*out);
        *out = NULL;
    }
}

hybem_status geometry_gltf_read(const void *bytes, size_t size, hybem_surface **out,
                                hybem_error *err)
{
    *out = NULL;
    reader self = {0};
    const place root = {.value = split(bytes, size, &self.data, err), .err = err};
    if (!root.value)
        return err->status;
    self.data.accessors = place_member(&root, "accessors");
    self.data.views = place_member(&root, "bufferViews");
    self.data.buffers = place_member(&root, "buffers");
    self.nodes = place_member(&root, "nodes");
    self.meshes = place_member(&root, "meshes");
    self.visited = calloc(json_array_size(self.nodes.value) + 1, sizeof *self.visited);
    if (!self.visited)
        out_of_memory(&root);
    else if (hybem_builder_create(&self.whole.builder, err) == HYBEM_OK && add_scene(&self, &root))
        finish(&self, out, err);
    hybem_builder_destroy(self.whole.builder);
    free(self.visited);
    json_decref(root.value);
    return *out ? HYBEM_OK : err->status;
}
