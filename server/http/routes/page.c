#define ZLIB_CONST
#include "http/routes/page.h"

#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/assets.h"
#include "base/file.h"

/* The page's own files, as server/assets.cmake gathers them. No name can leave the folder. */
#define WORD "[A-Za-z0-9_-]+"
#define OWN_FILES "^/(" WORD "\\.(html|css|js|json|svg)|js(/" WORD ")+\\.js)$"

enum { GZIP_WINDOW = 15 + 16, GZIP_MEMORY = 8, TAG_DIGITS = 24, TAG_SIZE = TAG_DIGITS + 5 };

/* Made when an asset is first asked for. */
typedef struct {
    char tag[TAG_SIZE];
    unsigned char *gzip; /* NULL where it would save nothing */
    size_t gzip_size;
} prepared;

struct page_files {
    const char *folder;
    regex_t own;
    size_t count;
    prepared files[]; /* by asset */
};

page_files *page_create(const char *folder)
{
    size_t count = 0;
    while (assets[count].name)
        count++;
    page_files *page = calloc(1, sizeof *page + count * sizeof *page->files);
    if (!page || (folder && regcomp(&page->own, OWN_FILES, REG_EXTENDED | REG_NOSUB) != 0)) {
        free(page);
        return NULL;
    }
    page->folder = folder;
    page->count = count;
    return page;
}

void page_destroy(page_files *page)
{
    if (!page)
        return;
    for (size_t k = 0; k < page->count; k++)
        free(page->files[k].gzip);
    if (page->folder)
        regfree(&page->own);
    free(page);
}

static bool in_folder(const page_files *page, const char *name, char path[PATH_MAX])
{
    return page->folder && regexec(&page->own, name, 0, NULL, 0) == 0 &&
           path_join(path, page->folder, name + 1);
}

bool page_has(const page_files *page, const char *name)
{
    char path[PATH_MAX];
    struct stat info;
    if (in_folder(page, name, path))
        return stat(path, &info) == 0 && S_ISREG(info.st_mode);
    return asset_find("web", name) != NULL;
}

static void prepare(prepared *out, const asset *file)
{
    const size_t size = file->end - file->bytes;
    char hash[HASH_TEXT_SIZE];
    hash_bytes(file->bytes, size, hash);
    /* Weak, since the plain and the compressed form share it. */
    snprintf(out->tag, sizeof out->tag, "W/\"%.*s\"", TAG_DIGITS, hash);
    unsigned char *gzip = malloc(size + 1);
    z_stream stream = {.next_in = (const unsigned char *)file->bytes,
                       .avail_in = size,
                       .next_out = gzip,
                       .avail_out = size};
    if (gzip &&
        deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, GZIP_MEMORY,
                     Z_DEFAULT_STRATEGY) == Z_OK &&
        deflate(&stream, Z_FINISH) == Z_STREAM_END) {
        out->gzip = gzip;
        out->gzip_size = stream.total_out;
    } else {
        free(gzip);
    }
    deflateEnd(&stream);
}

/* "gzip;q=0" refuses it. */
static bool accepts_gzip(const char *encodings)
{
    const char *entry = encodings ? strcasestr(encodings, "gzip") : NULL;
    if (!entry)
        return false;
    const char *weight = entry + strcspn(entry, ",=");
    return *weight != '=' || strtod(weight + 1, NULL) > 0;
}

static reply send_asset(exchange *ex, const asset *file)
{
    prepared *ready = &ex->service->page->files[file - assets];
    if (!ready->tag[0])
        prepare(ready, file);
    const char *known = exchange_header(ex, "If-None-Match");
    const bool fresh = known && (strstr(known, ready->tag + 2) || strcmp(known, "*") == 0);
    const bool packed = ready->gzip && accepts_gzip(exchange_header(ex, "Accept-Encoding"));
    /* libmicrohttpd leaves the body out of a 304. */
    struct MHD_Response *response = mhd.create_response_from_buffer(
        packed ? ready->gzip_size : (size_t)(file->end - file->bytes),
        packed ? (void *)ready->gzip : (void *)file->bytes, MHD_RESPMEM_PERSISTENT);
    return reply_send(ex, fresh ? 304 : 200, response, media_type(file->name),
                      (const char *[]){"ETag", ready->tag, "Vary", "Accept-Encoding",
                                       packed ? "Content-Encoding" : NULL, "gzip", NULL});
}

reply get_page(exchange *ex)
{
    const char *name = ex->segments[0];
    char path[PATH_MAX];
    if (in_folder(ex->service->page, name, path))
        return reply_send(ex, 200, file_response(path), media_type(name), NULL);
    return send_asset(ex, asset_find("web", name));
}
