#include "geometry/tiff_pages.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

#include "base/library.h"
#include "hybem/gzip.h"

enum { MOST_COMPRESSION = 32768 }; /* of zstd, the best of its codecs */

#define TIFF_FUNCTIONS(X)                                                                          \
    X(ClientOpen);                                                                                 \
    X(Close);                                                                                      \
    X(GetField);                                                                                   \
    X(GetFieldDefaulted);                                                                          \
    X(IsTiled);                                                                                    \
    X(LastDirectory);                                                                              \
    X(ReadDirectory);                                                                              \
    X(ReadEncodedStrip);                                                                           \
    X(ReadEncodedTile);                                                                            \
    X(SetErrorHandler);                                                                            \
    X(SetWarningHandler)

#define TIFF_MEMBER(name) __typeof__ (&TIFF##name)(name)
static struct {
    TIFF_FUNCTIONS(TIFF_MEMBER);
} libtiff;

static _Thread_local char last_error[160];

__attribute__((format(printf, 2, 0))) static void note_error(const char *module, const char *format,
                                                             va_list arguments)
{
    (void)module;
    vsnprintf(last_error, sizeof last_error, format, arguments);
}

/* The library is numbered 5 before version 4.5; these functions are the same. */
static bool load(failure *why)
{
    void *library = library_open("libtiff.so.6", "libtiff.so.5");
    bool found = library != NULL;
#define FIND(name) found = found && library_find(library, "TIFF" #name, &libtiff.name)
    TIFF_FUNCTIONS(FIND);
    if (!found)
        return failure_set(why, 422, "",
                           "TIFF files need the library libtiff (%s); install it, or save the "
                           "image as NRRD.",
                           dlerror());
    libtiff.SetErrorHandler(note_error);
    libtiff.SetWarningHandler(NULL);
    return true;
}

typedef struct {
    const char *bytes;
    toff_t size, at;
} memory_file;

static tmsize_t read_bytes(thandle_t handle, void *out, tmsize_t wanted)
{
    memory_file *file = handle;
    if (file->at >= file->size || wanted < 0)
        return 0;
    const toff_t left = file->size - file->at,
                 count = (toff_t)wanted < left ? (toff_t)wanted : left;
    memcpy(out, file->bytes + file->at, count);
    file->at += count;
    return (tmsize_t)count;
}

static tmsize_t write_nothing(thandle_t handle, void *bytes, tmsize_t size)
{
    (void)handle, (void)bytes, (void)size;
    return -1;
}

static toff_t seek(thandle_t handle, toff_t offset, int whence)
{
    memory_file *file = handle;
    return file->at = offset + (whence == SEEK_SET   ? 0
                                : whence == SEEK_CUR ? file->at
                                                     : file->size);
}

static int close_nothing(thandle_t handle)
{
    (void)handle;
    return 0;
}

static toff_t size_of(thandle_t handle)
{
    return ((const memory_file *)handle)->size;
}

/* A page is stored in blocks: tiles, or strips of whole rows. */
typedef struct {
    uint32_t width, height, block_width, block_height;
    uint16_t bits, format, samples;
    bool tiled;
} layout;

typedef struct {
    tiff_pages *pages;
    TIFF *tiff;
    layout first;
    int page, slice; /* the first from 1, with thumbnails */
    double unpacked; /* bytes of all blocks, which may reach beyond their pages */
    failure *why;
} reader;

static layout layout_of(TIFF *tiff)
{
    layout page = {.tiled = libtiff.IsTiled(tiff)};
    libtiff.GetField(tiff, TIFFTAG_IMAGEWIDTH, &page.width);
    libtiff.GetField(tiff, TIFFTAG_IMAGELENGTH, &page.height);
    libtiff.GetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page.bits);
    libtiff.GetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page.format);
    libtiff.GetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page.samples);
    if (page.tiled) {
        libtiff.GetField(tiff, TIFFTAG_TILEWIDTH, &page.block_width);
        libtiff.GetField(tiff, TIFFTAG_TILELENGTH, &page.block_height);
    } else {
        page.block_width = page.width;
        libtiff.GetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &page.block_height);
        page.block_height = page.block_height < page.height ? page.block_height : page.height;
    }
    return page;
}

static size_t block_row_bytes(const layout *page)
{
    return ((size_t)page->block_width * page->bits + 7) / 8;
}

static bool refuse_damaged(const reader *self)
{
    return failure_set(
        self->why, 422, "",
        "The TIFF file cannot be read at page %d (%s); if it is cut short, upload it "
        "again, and otherwise save it again, with LZW, deflate or no compression.",
        self->page, *last_error ? last_error : "its data are incomplete");
}

static bool describe(reader *self, const layout *page)
{
    tiff_pages *pages = self->pages;
    const bool known =
        (page->bits == 1 || page->bits % 8 == 0) && page->format <= SAMPLEFORMAT_VOID;
    self->first = *page;
    pages->image.size[0] = page->width < INT_MAX ? (int)page->width : INT_MAX;
    pages->image.size[1] = page->height < INT_MAX ? (int)page->height : INT_MAX;
    pages->image.sample = (hybem_sample_type){
        page->format == SAMPLEFORMAT_IEEEFP ? HYBEM_SAMPLE_FLOAT
        : page->format == SAMPLEFORMAT_INT  ? HYBEM_SAMPLE_SIGNED
                                            : HYBEM_SAMPLE_UNSIGNED,
        known ? (page->bits + 7) / 8 : 0, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__};
    for (int d = 0; d < 2; d++) {
        float resolution = 0;
        libtiff.GetField(self->tiff, d ? TIFFTAG_YRESOLUTION : TIFFTAG_XRESOLUTION, &resolution);
        pages->resolution[d] = resolution;
    }
    const char *text = NULL;
    return !libtiff.GetField(self->tiff, TIFFTAG_IMAGEDESCRIPTION, &text) || !text ||
           (pages->description = strdup(text)) || failure_out_of_memory(self->why);
}

static bool count_page(reader *self, const layout *page)
{
    const layout *first = &self->first;
    if (page->samples != 1)
        return failure_set(self->why, 422, "",
                           "Page %d of the TIFF file has %d values to a pixel, as a colour image "
                           "does; save the stack with one grey channel.",
                           self->page, page->samples);
    if (!page->block_width || !page->block_height)
        return refuse_damaged(self);
    if (self->slice == 0 && !describe(self, page))
        return false;
    if (page->width != first->width || page->height != first->height || page->bits != first->bits ||
        page->format != first->format)
        return failure_set(self->why, 422, "",
                           "Page %d of the TIFF file differs from the first in its size or type; "
                           "save one stack of equal slices.",
                           self->page);
    const uint32_t across = (page->width - 1) / page->block_width + 1,
                   down = (page->height - 1) / page->block_height + 1;
    self->unpacked += (double)across * down * (double)block_row_bytes(page) * page->block_height;
    self->pages->image.size[2] = self->slice + 1;
    return true;
}

/* Rows of single bits become rows of bytes. */
static void copy_row(unsigned char *to, const unsigned char *from, size_t count, int bits)
{
    if (bits > 1)
        memcpy(to, from, count * (size_t)bits / 8);
    for (size_t i = 0; bits == 1 && i < count; i++)
        to[i] = from[i / 8] >> (7 - i % 8) & 1;
}

static bool unpack_page(reader *self, const layout *page)
{
    const size_t row_bytes = block_row_bytes(page), bytes = (size_t)self->pages->image.sample.bytes;
    const size_t width = page->width, height = page->height, size = row_bytes * page->block_height;
    unsigned char *block = malloc(size);
    if (!block)
        return failure_out_of_memory(self->why);
    bool ok = true;
    uint32_t number = 0;
    for (size_t y = 0; ok && y < height; y += page->block_height)
        for (size_t x = 0; ok && x < width; x += page->block_width) {
            const size_t rows = height - y < page->block_height ? height - y : page->block_height;
            const size_t count = width - x < page->block_width ? width - x : page->block_width;
            ok = (page->tiled ? libtiff.ReadEncodedTile : libtiff.ReadEncodedStrip)(
                     self->tiff, number++, block, (tmsize_t)size) >= (tmsize_t)(rows * row_bytes);
            for (size_t j = 0; ok && j < rows; j++)
                copy_row(self->pages->values + bytes * ((self->slice * height + y + j) * width + x),
                         block + j * row_bytes, count, page->bits);
        }
    free(block);
    return ok || refuse_damaged(self);
}

static bool visit_pages(reader *self, memory_file file, bool (*visit)(reader *, const layout *))
{
    *last_error = '\0';
    self->page = 1;
    self->slice = 0;
    self->tiff = libtiff.ClientOpen("TIFF", "rm", &file, read_bytes, write_nothing, seek,
                                    close_nothing, size_of, NULL, NULL);
    if (!self->tiff)
        return refuse_damaged(self);
    bool ok = true;
    while (ok) {
        uint32_t kind = 0;
        libtiff.GetField(self->tiff, TIFFTAG_SUBFILETYPE, &kind);
        if (!(kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK))) {
            const layout page = layout_of(self->tiff);
            ok = visit(self, &page);
            self->slice++;
        }
        if (!ok || libtiff.LastDirectory(self->tiff))
            break;
        self->page++;
        ok = libtiff.ReadDirectory(self->tiff) || refuse_damaged(self);
    }
    libtiff.Close(self->tiff);
    return ok;
}

bool tiff_pages_read(tiff_pages *pages, const void *bytes, size_t size, failure *why)
{
    reader self = {.pages = pages, .why = why};
    const memory_file file = {bytes, size, 0};
    pages->image = hybem_image_default();
    if (!load(why) || !visit_pages(&self, file, count_page))
        return false;
    hybem_error err = {0};
    size_t total = 0;
    if (hybem_image_check_size(&pages->image, &total, &err) != HYBEM_OK)
        return failure_from_core(why, &err);
    if (fmax(self.unpacked, (double)total) > MOST_COMPRESSION * (double)size)
        return failure_set(
            why, 422, "", "The TIFF file is too small for the pages that it lists; save it again.");
    if (self.unpacked > 4.0 * HYBEM_MAX_INFLATED)
        return failure_set(
            why, 422, "",
            "The TIFF file's tiles are far larger than its pages; save it in strips.");
    if (!(pages->image.values = pages->values = malloc(total)))
        return failure_out_of_memory(why);
    return visit_pages(&self, file, unpack_page);
}

void tiff_pages_free(tiff_pages *pages)
{
    free(pages->values);
    free(pages->description);
}
