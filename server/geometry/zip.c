#include "geometry/zip.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zip.h>

#include "base/library.h"
#include "base/text.h"
#include "geometry/json.h"
#include "geometry/msms.h"
#include "geometry/threemf.h"
#include "geometry/tiff.h"
#include "hybem/gzip.h"
#include "hybem/image.h"

enum { MOST_NAMED = 5 };

#define ZIP_FUNCTIONS(X)                                                                           \
    X(discard);                                                                                    \
    X(fclose);                                                                                     \
    X(fopen_index);                                                                                \
    X(fread);                                                                                      \
    X(get_num_entries);                                                                            \
    X(name_locate);                                                                                \
    X(open_from_source);                                                                           \
    X(source_buffer_create);                                                                       \
    X(source_free);                                                                                \
    X(stat_index)

#define ZIP_MEMBER(name) __typeof__ (&zip_##name)(name)
static struct {
    ZIP_FUNCTIONS(ZIP_MEMBER);
} libzip;

/* Debian numbered the library 4 until version 1.7; the interface is the same. */
static bool load(failure *why)
{
    void *library = library_open("libzip.so.5", "libzip.so.4");
    bool found = library != NULL;
#define FIND(name) found = found && library_find(library, "zip_" #name, &libzip.name)
    ZIP_FUNCTIONS(FIND);
    return found || failure_set(why, 422, "",
                                "Zip files need the library libzip (%s); install it, or send the "
                                "file unpacked.",
                                dlerror());
}

bool geometry_zip_detect(const void *bytes, size_t size)
{
    return size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "PK\5\6", 4) == 0);
}

/* Not a folder, nor what macOS or another program has hidden beside the files. */
static bool is_users_file(const zip_stat_t *entry)
{
    const char *slash = strrchr(entry->name, '/');
    return entry->size > 0 && (slash ? slash[1] : entry->name[0]) != '.' &&
           !strstr(entry->name, "__MACOSX");
}

/* An image is the geometry only where there is no other, since it may be a picture of a mesh. */
typedef enum { OTHER_FILE, IMAGE_FILE, GEOMETRY_FILE, RANKS } rank;

static bool has_geometry_ending(const char *name)
{
    static const char *const endings[] = {".stl", ".obj", ".ply",  ".msh",  ".vtk", ".vtu", ".vtp",
                                          ".stp", ".igs", ".step", ".iges", ".glb", ".3mf", ".vert",
                                          ".bdf", ".nas", ".inp",  ".mesh", ".off", ".pdb", ".cif",
                                          ".pqr", ".bod", ".xyz",  ".xyzr"};
    const char *ending = strrchr(name, '.');
    for (size_t k = 0; ending && k < sizeof endings / sizeof *endings; k++)
        if (strcasecmp(ending, endings[k]) == 0)
            return true;
    return false;
}

static bool holds(const void *bytes, size_t size, const char *text)
{
    return memmem(bytes, size, text, strlen(text)) != NULL;
}

/* A file that is damaged beyond recognition still counts by its name, so that it is not passed over
 * for another. */
static rank rank_of(const char *name, const void *bytes, size_t size)
{
    void *inflated = NULL;
    if (has_geometry_ending(name) || hybem_gunzip(&bytes, &size, &inflated, NULL) != HYBEM_OK)
        return GEOMETRY_FILE;
    const bool image = geometry_tiff_detect(bytes, size) || hybem_image_is_recognised(bytes, size);
    const bool found =
        !image && (geometry_json_detect(bytes, size)
                       ? holds(bytes, size, "\"points\"") || holds(bytes, size, "\"nodes\"")
                       : hybem_surface_is_recognised(bytes, size));
    free(inflated);
    return image ? IMAGE_FILE : found ? GEOMETRY_FILE : OTHER_FILE;
}

/* Reading past the end makes libzip check the CRC. `unpacked` counts the bytes of all entries. */
static void *extract(zip_t *archive, const zip_stat_t *entry, size_t *unpacked, failure *why)
{
    if (entry->size > HYBEM_MAX_INFLATED - *unpacked) {
        failure_set(why, 422, "",
                    "The zip file holds more than %d MiB; use a binary format or a coarser "
                    "mesh, and leave out other files.",
                    HYBEM_MAX_INFLATED >> 20);
        return NULL;
    }
    *unpacked += entry->size;
    char *content = malloc(entry->size + 1);
    if (!content) {
        failure_out_of_memory(why);
        return NULL;
    }
    zip_file_t *file = libzip.fopen_index(archive, entry->index, 0);
    const bool whole = file &&
                       libzip.fread(file, content, entry->size) == (zip_int64_t)entry->size &&
                       libzip.fread(file, content + entry->size, 1) == 0;
    if (file)
        libzip.fclose(file);
    if (whole)
        return content;
    free(content);
    failure_set(why, 422, "", "In the zip file, \"%.100s\" %s; zip it again, or send it unpacked.",
                entry->name,
                entry->encryption_method != ZIP_EM_NONE ? "has a password"
                : file                                  ? "is damaged"
                                                        : "is packed by a method that is not read");
    return NULL;
}

typedef struct {
    void *content; /* of the first file of the best rank */
    rank best;
    size_t length, unpacked;
    int counts[RANKS];
    char names[RANKS][256];
} search;

static bool locate(zip_t *archive, const char *name, zip_stat_t *entry)
{
    const zip_int64_t index = libzip.name_locate(archive, name, ZIP_FL_NOCASE);
    return index >= 0 && libzip.stat_index(archive, (zip_uint64_t)index, 0, entry) == 0;
}

static bool look_at(search *self, zip_t *archive, const zip_stat_t *entry, failure *why)
{
    char partner[PATH_MAX];
    zip_stat_t other;
    const msms_half half = msms_partner(entry->name, partner);
    const bool paired = half != MSMS_NEITHER && locate(archive, partner, &other);
    if (paired && half == MSMS_FACE)
        return true;
    size_t size = entry->size;
    char *content = extract(archive, entry, &self->unpacked, why);
    char *faces = content && paired ? extract(archive, &other, &self->unpacked, why) : NULL;
    if (!content || (paired && !faces)) {
        free(content);
        return false;
    }
    if (paired && !(content = msms_join(half, content, &size, faces, other.size)))
        return failure_out_of_memory(why);
    const rank found = rank_of(entry->name, content, size);
    const int count = self->counts[found]++;
    if (count <= MOST_NAMED)
        text_append(self->names[found], sizeof *self->names,
                    count < MOST_NAMED ? "%s\"%.40s\"" : "%s...", count ? ", " : "", entry->name);
    if (found > self->best) {
        free(self->content);
        self->best = found;
        self->content = content;
        self->length = size;
    } else {
        free(content);
    }
    return true;
}

static bool find_geometry(search *self, zip_t *archive, failure *why)
{
    const zip_int64_t count = libzip.get_num_entries(archive, 0);
    for (zip_int64_t k = 0; k < count; k++) {
        zip_stat_t entry;
        if (libzip.stat_index(archive, (zip_uint64_t)k, 0, &entry) != 0)
            return failure_set(why, 422, "", "The zip file is damaged; zip it again.");
        if (is_users_file(&entry) && !look_at(self, archive, &entry, why))
            return false;
    }
    if (self->best == IMAGE_FILE && self->counts[IMAGE_FILE] > 1)
        return failure_set(why, 422, "",
                           "The zip file holds %d images or arrays (%s); send one that has all "
                           "the slices.",
                           self->counts[IMAGE_FILE], self->names[IMAGE_FILE]);
    if (self->counts[GEOMETRY_FILE] > 1)
        return failure_set(why, 422, "",
                           "The zip file holds %d geometry files (%s); send one at a time.",
                           self->counts[GEOMETRY_FILE], self->names[GEOMETRY_FILE]);
    return self->content ||
           failure_set(
               why, 422, "",
               "The zip file holds no geometry file in a format that is read%s%s; send one, "
               "such as STL or STEP.",
               self->counts[OTHER_FILE] ? ", only " : "", self->names[OTHER_FILE]);
}

typedef struct {
    zip_t *archive;
    size_t unpacked;
} package;

static bool fetch_part(void *context, const char *path, char **content, size_t *size, failure *why)
{
    package *self = context;
    zip_stat_t entry;
    if (!locate(self->archive, path, &entry))
        return true;
    *size = entry.size;
    *content = extract(self->archive, &entry, &self->unpacked, why);
    return *content != NULL;
}

/* Office documents have the relationships too, but no model. */
static bool is_threemf(zip_t *archive)
{
    zip_stat_t entry;
    if (!locate(archive, THREEMF_RELATIONSHIPS, &entry))
        return false;
    for (zip_uint64_t k = 0; libzip.stat_index(archive, k, 0, &entry) == 0; k++)
        if (strcasestr(entry.name, ".model"))
            return true;
    return false;
}

void *geometry_unzip(const void *bytes, size_t size, size_t *length, hybem_surface **surface,
                     failure *why)
{
    if (!load(why))
        return NULL;
    zip_source_t *source = libzip.source_buffer_create(bytes, size, 0, NULL);
    zip_t *archive = source ? libzip.open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!archive) {
        libzip.source_free(source);
        failure_set(why, 422, "", "The zip file is cut short or damaged; zip or upload it again.");
        return NULL;
    }
    if (is_threemf(archive)) {
        *surface = geometry_threemf_read(fetch_part, &(package){archive, 0}, why);
        libzip.discard(archive);
        return NULL;
    }
    search self = {0};
    const bool found = find_geometry(&self, archive, why);
    libzip.discard(archive);
    *length = self.length;
    if (found)
        return self.content;
    free(self.content);
    return NULL;
}
