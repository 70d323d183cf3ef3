/* MRC and CCP4 maps: a header of 256 words, an extended header, and the values by columns, rows and
 * sections. Lengths are in angstroms. */
#include <math.h>
#include <string.h>

#include "base/fail.h"
#include "base/vec3.h"
#include "formats/images/readers.h"
#include "formats/images/samples.h"

/* Words of the header, from 0. SIZE and START go by columns, rows and sections; AXIS says which of
 * x, y and z those are, from 1; the other triples go by x, y and z. */
enum {
    SIZE = 0,
    MODE = 3,
    START = 4,
    INTERVALS = 7,
    CELL = 10,
    ANGLES = 13,
    AXIS = 16,
    SPACE_GROUP = 22,
    EXTENDED_BYTES = 23,
    IMOD_STAMP = 38,
    IMOD_FLAGS = 39,
    ORIGIN = 49,
    MARK = 52,
    WORDS = 256,
    HEADER_SIZE = 4 * WORDS
};
enum { IMOD = 1146047817, IMOD_SIGNED_BYTES = 1, FIRST_STACK_GROUP = 401, LAST_STACK_GROUP = 630 };

/* Each word, read in both ways. */
typedef struct {
    double whole[WORDS], real[WORDS];
    bool big_endian;
} header;

static bool has_axes(const header *h)
{
    int seen = 0;
    for (int a = 0; a < 3; a++)
        seen |=
            h->whole[AXIS + a] >= 1 && h->whole[AXIS + a] <= 3 ? 1 << (int)h->whole[AXIS + a] : 1;
    return seen == 14;
}

/* The stamp of the byte order is often wrong or missing, so the axes tell it. */
static bool read_header(const unsigned char *bytes, size_t size, header *h)
{
    for (int big = 0; big < 2 && size >= HEADER_SIZE; big++) {
        h->big_endian = big;
        hybem_samples_decode((hybem_sample_type){HYBEM_SAMPLE_SIGNED, 4, big}, bytes, WORDS,
                             h->whole);
        hybem_samples_decode((hybem_sample_type){HYBEM_SAMPLE_FLOAT, 4, big}, bytes, WORDS,
                             h->real);
        if (has_axes(h))
            return true;
    }
    return false;
}

/* Files from before the year 2000 have no mark. */
bool hybem_mrc_detect(hybem_text *head)
{
    header h;
    if (head->size >= 4 * MARK + 4 && !memcmp(head->bytes + (size_t)4 * MARK, "MAP", 3) &&
        memchr(head->bytes, 0, 16))
        return true;
    return read_header(head->bytes, head->size, &h) && h.whole[MODE] >= 0 && h.whole[MODE] <= 6 &&
           h.whole[SIZE] > 0 && h.whole[SIZE + 1] > 0 && h.whole[SIZE + 2] > 0 &&
           h.real[ANGLES] == 90 && h.real[ANGLES + 1] == 90;
}

static hybem_status read_mode(const header *h, hybem_sample_type *sample, hybem_error *err)
{
    const bool unsigned_bytes =
        h->whole[IMOD_STAMP] == IMOD && !((int)h->whole[IMOD_FLAGS] & IMOD_SIGNED_BYTES);
    const struct {
        int mode;
        hybem_sample_kind kind;
        int bytes;
    } modes[] = {{0, unsigned_bytes ? HYBEM_SAMPLE_UNSIGNED : HYBEM_SAMPLE_SIGNED, 1},
                 {1, HYBEM_SAMPLE_SIGNED, 2},
                 {2, HYBEM_SAMPLE_FLOAT, 4},
                 {6, HYBEM_SAMPLE_UNSIGNED, 2},
                 {12, HYBEM_SAMPLE_FLOAT, 2}};
    for (size_t k = 0; k < sizeof modes / sizeof *modes; k++)
        if (modes[k].mode == h->whole[MODE]) {
            *sample = (hybem_sample_type){modes[k].kind, modes[k].bytes, h->big_endian};
            return HYBEM_OK;
        }
    return HYBEM_FAIL(
        err, HYBEM_ERR_FORMAT,
        "MRC's mode %.0f is not read; save the map with real values, in mode 0, 1, 2, "
        "6 or 12",
        h->whole[MODE]);
}

/* As in crystallography: a is along x, and b in the plane of x and y. Angles left out are right. */
static void cell_directions(const header *h, vec3 directions[3])
{
    double cosines[3];
    for (int d = 0; d < 3; d++) {
        const double degrees = h->real[ANGLES + d];
        cosines[d] = degrees == 0 || degrees == 90 ? 0 : cos(degrees * HYBEM_PI / 180);
    }
    const double sine = sqrt(1 - cosines[2] * cosines[2]);
    const double y = (cosines[0] - cosines[1] * cosines[2]) / sine;
    directions[0] = v3(1, 0, 0);
    directions[1] = v3(cosines[2], sine, 0);
    directions[2] = v3(cosines[1], y, sqrt(1 - cosines[1] * cosines[1] - y * y));
}

/* Microscopy's programs give the first voxel's place, and crystallography's its indices. */
static void read_frame(const header *h, hybem_image *image)
{
    bool measured = true;
    for (int d = 0; d < 3; d++)
        measured &= h->real[CELL + d] > 0 && h->whole[INTERVALS + d] > 0;
    vec3 directions[3], start = {0};
    cell_directions(h, directions);
    for (int a = 0; a < 3; a++) {
        const int d = image->axes[a] = (int)h->whole[AXIS + a] - 1;
        const vec3 step =
            v3_scale(measured ? h->real[CELL + d] / h->whole[INTERVALS + d] : 1, directions[d]);
        v3_store(image->steps[a], step);
        start = v3_step(start, h->whole[START + a], step);
        image->size[a] = (int)h->whole[SIZE + a];
    }
    const vec3 origin = v3_load(h->real + ORIGIN);
    v3_store(image->origin, v3_norm(origin) > 0 ? origin : start);
    image->unit = measured ? 1e-10 : 0;
}

hybem_status hybem_mrc_read(hybem_image_file *file, hybem_error *err)
{
    header h;
    if (file->size < HEADER_SIZE)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "the file ends in its header; " HYBEM_CUT_SHORT);
    if (!read_header(file->bytes, file->size, &h))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the header's MAPC, MAPR and MAPS are not 1, 2 and 3 in some order; "
                          "correct them");
    if (h.whole[SPACE_GROUP] >= FIRST_STACK_GROUP && h.whole[SPACE_GROUP] <= LAST_STACK_GROUP &&
        h.whole[SIZE + 2] != h.whole[INTERVALS + 2])
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file is a stack of volumes; save one of them alone");
    HYBEM_TRY(read_mode(&h, &file->image.sample, err));
    read_frame(&h, &file->image);
    const double first = HEADER_SIZE + h.whole[EXTENDED_BYTES];
    if (first < HEADER_SIZE || first > (double)file->size)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file has no room for an extended header of %.0f bytes; correct "
                          "NSYMBT, or else " HYBEM_CUT_SHORT,
                          h.whole[EXTENDED_BYTES]);
    return hybem_image_file_raw(file, file->bytes + (size_t)first, file->size - (size_t)first, true,
                                err);
}
