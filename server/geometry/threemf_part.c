#include "geometry/threemf_part.h"

#include <expat.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_DEPTH = 64 };

typedef struct {
    XML_Parser parser;
    threemf_part *part;
    threemf_object *open; /* the object or the build being read */
    const char **attributes;
    int depth;
    bool failed;
    failure *why;
} reader;

__attribute__((format(printf, 2, 3))) static void fail(reader *self, const char *format, ...)
{
    if (self->failed)
        return;
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    failure_set(self->why, 422, "", "%.100s, line %lu: %s", self->part->path,
                (unsigned long)XML_GetCurrentLineNumber(self->parser), message);
    self->failed = true;
    XML_StopParser(self->parser, XML_FALSE);
}

/* Makes room for item `count`. The capacity is the next power of two. NULL once anything failed. */
static void *append(reader *self, void *array_address, size_t *count, size_t item_size)
{
    char *array = NULL;
    memcpy(&array, array_address, sizeof array);
    if (self->failed)
        return NULL;
    if ((*count & (*count - 1)) == 0) {
        if (!(array = realloc(array, (*count ? 2 * *count : 1) * item_size))) {
            fail(self, "out of memory; use a coarser mesh");
            return NULL;
        }
        memcpy(array_address, &array, sizeof array);
    }
    return memset(array + (*count)++ * item_size, 0, item_size);
}

/* Whether a name is this one, whatever its prefix and letter case. */
static bool is(const char *name, const char *wanted)
{
    const char *colon = strchr(name, ':');
    return strcasecmp(colon ? colon + 1 : name, wanted) == 0;
}

/* "" if it is absent. */
static const char *attribute(const reader *self, const char *name)
{
    for (const char **pair = self->attributes; *pair; pair += 2)
        if (is(pair[0], name))
            return pair[1];
    return "";
}

/* NULL if it is absent. */
static char *copy_attribute(reader *self, const char *name)
{
    const char *value = attribute(self, name);
    char *copy = *value ? strdup(value) : NULL;
    if (*value && !copy)
        fail(self, "out of memory; use a coarser mesh");
    return copy;
}

static void read_numbers(reader *self, const char *name, int count, double *out)
{
    const char *given = attribute(self, name), *at = given;
    bool good = true;
    for (int k = 0; k < count; k++) {
        char *end = NULL;
        out[k] = strtod(at, &end);
        good &= end > at && isfinite(out[k]) && (!*end || *end == ' ');
        at = end;
    }
    if (!good || at[strspn(at, " ")])
        fail(self, "%s is \"%.40s\"; give %d finite number%s, with a point for decimals", name,
             given, count, count == 1 ? "" : "s");
}

static int read_index(reader *self, const char *name, size_t bound)
{
    double value = 0;
    read_numbers(self, name, 1, &value);
    if (value < 0 || value >= (double)bound || value != floor(value))
        fail(self, "%s is %.15g; give a whole number from 0 and below %zu", name, value, bound);
    return self->failed ? 0 : (int)value;
}

/* Of the extensions, only these leave the meshes as they are. */
static void check_extensions(reader *self)
{
    for (const char *at = attribute(self, "requiredextensions"); *(at += strspn(at, " "));) {
        char prefix[64];
        const size_t length = strcspn(at, " ");
        snprintf(prefix, sizeof prefix, "%.*s", (int)length, at);
        const char *space = attribute(self, prefix);
        if (!strcasestr(space, "/production/") && !strcasestr(space, "/material/") &&
            !strcasestr(space, "/trianglesets/"))
            fail(self, "the extension \"%.100s\" is not read; export plain meshes",
                 *space ? space : prefix);
        at += length;
    }
}

static void read_model(reader *self)
{
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"", 1e-3},       {"micron", 1e-6}, {"millimeter", 1e-3}, {"centimeter", 1e-2},
                 {"inch", 0.0254}, {"foot", 0.3048}, {"meter", 1}};
    const char *unit = attribute(self, "unit");
    for (size_t k = 0; k < sizeof units / sizeof *units; k++)
        if (strcasecmp(unit, units[k].name) == 0)
            self->part->unit = units[k].metres;
    if (self->part->unit == 0)
        fail(self,
             "the unit \"%.40s\" is unknown; use micron, millimeter, centimeter, inch, foot or "
             "meter",
             unit);
    check_extensions(self);
}

static void read_object(reader *self)
{
    threemf_part *part = self->part;
    threemf_object *object = self->open =
        append(self, &part->objects, &part->object_count, sizeof *object);
    if (!object)
        return;
    const char *type = attribute(self, "type");
    object->id = read_index(self, "id", INT_MAX);
    object->name = copy_attribute(self, "name");
    object->auxiliary = *type && !is(type, "model") && !is(type, "surface");
    if (is(attribute(self, "meshresolution"), "lowres") ||
        is(attribute(self, "modelresolution"), "lowres") ||
        is(attribute(self, "modelresolution"), "obfuscated"))
        fail(self, "the mesh only stands in for the real shape; export it at full resolution");
}

static void read_use(reader *self)
{
    threemf_use *use = append(self, &self->open->uses, &self->open->use_count, sizeof *use);
    if (!use)
        return;
    use->id = read_index(self, "objectid", INT_MAX);
    use->line = (int)XML_GetCurrentLineNumber(self->parser);
    use->path = copy_attribute(self, "path");
    use->map = AFFINE_IDENTITY;
    if (*attribute(self, "transform")) { /* it lists the images of the axes, then the shift */
        double numbers[12];
        read_numbers(self, "transform", 12, numbers);
        memcpy(use->map.column, numbers, sizeof numbers);
    }
}

static void read_vertex(reader *self, triangle_mesh *mesh)
{
    static const char *const names[] = {"x", "y", "z"};
    double *x = append(self, &mesh->vertices, &mesh->vertex_count, sizeof *mesh->vertices);
    for (int k = 0; x && k < 3; k++)
        read_numbers(self, names[k], 1, &x[k]);
}

static void read_triangle(reader *self, triangle_mesh *mesh)
{
    static const char *const names[] = {"v1", "v2", "v3"};
    int *corners = append(self, &mesh->triangles, &mesh->triangle_count, sizeof *mesh->triangles);
    for (int k = 0; corners && k < 3; k++)
        corners[k] = read_index(self, names[k], mesh->vertex_count);
}

static void on_start(void *context, const char *name, const char **attributes)
{
    reader *self = context;
    self->attributes = attributes;
    if (++self->depth > MOST_DEPTH)
        fail(self, "the XML is nested too deeply; export the file again");
    else if (self->open && is(name, "vertex"))
        read_vertex(self, &self->open->mesh);
    else if (self->open && is(name, "triangle"))
        read_triangle(self, &self->open->mesh);
    else if (self->open && (is(name, "component") || is(name, "item")))
        read_use(self);
    else if (self->open && is(name, "vertices") && self->open->mesh.vertex_count)
        fail(self, "the object has a second list of vertices; give each mesh an object of its own");
    else if (is(name, "object"))
        read_object(self);
    else if (is(name, "build"))
        self->open = &self->part->build;
    else if (is(name, "model"))
        read_model(self);
    else if (is(name, "Relationship") && !self->part->root &&
             strcasestr(attribute(self, "Type"), "/3dmodel"))
        self->part->root = copy_attribute(self, "Target");
    else if (is(name, "beamlattice") || is(name, "booleanshape") || is(name, "displacementmesh") ||
             is(name, "levelset") || is(name, "mirrormesh"))
        fail(self, "<%.40s> is not read; export the shape as a plain mesh", name);
}

static void on_end(void *context, const char *name)
{
    reader *self = context;
    self->depth--;
    if (is(name, "object") || is(name, "build"))
        self->open = NULL;
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int subset)
{
    (void)name, (void)system, (void)public, (void)subset;
    fail(context, "a DOCTYPE is not allowed; remove it");
}

static int compare_ids(const void *a, const void *b)
{
    return ((const threemf_object *)a)->id - ((const threemf_object *)b)->id;
}

bool threemf_part_parse(threemf_part *part, const char *bytes, size_t size, failure *why)
{
    reader self = {.parser = XML_ParserCreate(NULL), .part = part, .why = why};
    if (!self.parser)
        return failure_out_of_memory(why);
    XML_SetUserData(self.parser, &self);
    XML_SetElementHandler(self.parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(self.parser, on_doctype);
    if (!XML_Parse(self.parser, bytes, (int)size, XML_TRUE))
        fail(&self, "the XML is cut short or damaged (%s); export the file again",
             XML_ErrorString(XML_GetErrorCode(self.parser)));
    if (part->object_count)
        qsort(part->objects, part->object_count, sizeof *part->objects, compare_ids);
    for (size_t k = 1; k < part->object_count; k++)
        if (part->objects[k].id == part->objects[k - 1].id)
            fail(&self, "two objects before here have the id %d; renumber them",
                 part->objects[k].id);
    XML_ParserFree(self.parser);
    return !self.failed;
}

threemf_object *threemf_part_find(const threemf_part *part, int id)
{
    if (!part->object_count)
        return NULL;
    return bsearch(&(threemf_object){.id = id}, part->objects, part->object_count,
                   sizeof *part->objects, compare_ids);
}

static void free_object(threemf_object *object)
{
    for (size_t k = 0; k < object->use_count; k++)
        free(object->uses[k].path);
    free(object->uses);
    free(object->name);
    free(object->mesh.vertices);
    free(object->mesh.triangles);
}

void threemf_part_free(threemf_part *part)
{
    for (size_t k = 0; k < part->object_count; k++)
        free_object(&part->objects[k]);
    free_object(&part->build);
    free(part->objects);
    free(part->root);
    free(part->path);
}
