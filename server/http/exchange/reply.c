#include "http/exchange/reply.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/dump.h"

static const char policy[] = "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; "
                             "base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

reply reply_send(exchange *ex, int status, struct MHD_Response *response, const char *type,
                 const char *const *headers)
{
    if (!response)
        return MHD_NO;
    if (type)
        mhd.add_response_header(response, "Content-Type", type);
    mhd.add_response_header(response, "Content-Security-Policy", policy);
    mhd.add_response_header(response, "X-Content-Type-Options", "nosniff");
    mhd.add_response_header(response, "Cache-Control", "no-cache");
    for (; headers && headers[0]; headers += 2)
        mhd.add_response_header(response, headers[0], headers[1]);
    ex->service->replying += !ex->status;
    ex->status = status;
    const reply queued = mhd.queue_response(ex->connection, status, response);
    mhd.destroy_response(response);
    return queued;
}

/* Takes the value. The text ends in a newline, for the terminal. */
static struct MHD_Response *json_response(json_t *value)
{
    char *text = dump_to_text(value, DUMP_COMPACT);
    json_decref(value);
    if (!text)
        return NULL;
    const size_t length = strlen(text);
    text[length] = '\n';
    struct MHD_Response *response =
        mhd.create_response_from_buffer_with_free_callback(length + 1, text, free);
    if (!response)
        free(text);
    return response;
}

reply reply_json(exchange *ex, int status, json_t *value, const char *const *headers)
{
    return reply_send(ex, status, json_response(value), "application/json", headers);
}

reply reply_failure(exchange *ex, const failure *why)
{
    const char *const allow[] = {"Allow", ex->allowed, NULL};
    const char *const challenge[] = {"WWW-Authenticate", "Bearer realm=\"hybem\"", NULL};
    const char *const retry[] = {"Retry-After", "5", NULL};
    return reply_send(ex, why->status, json_response(failure_to_json(why)),
                      "application/problem+json",
                      why->status == 401   ? challenge
                      : why->status == 405 ? allow
                      : why->status == 429 ? retry
                                           : NULL);
}

reply reply_text(exchange *ex, int status, const char *const *headers)
{
    if (fseeko(ex->text, 0, SEEK_END) != 0 || fputc('\n', ex->text) == EOF)
        return MHD_NO;
    return reply_send(ex, status, text_response(ex), "application/json", headers);
}

reply reply_written(exchange *ex)
{
    return reply_text(ex, 200, NULL);
}

reply reply_empty(exchange *ex)
{
    return reply_send(ex, 204, mhd.create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT),
                      NULL, NULL);
}

static ssize_t read_piece(void *file, uint64_t offset, char *piece, size_t size)
{
    const ssize_t count = pread(fileno(file), piece, size, (off_t)offset);
    return count > 0 ? count : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void close_file(void *file)
{
    fclose(file);
}

/* Not from a descriptor: libmicrohttpd would use sendfile, which a worker's SIGCHLD cuts short. It
 * takes that for a full socket, and waits for an epoll event that never comes. */
static struct MHD_Response *stream_response(FILE *file)
{
    enum { PIECE = 64 << 10 };
    if (!file)
        return NULL;
    struct stat info;
    struct MHD_Response *response =
        fflush(file) == 0 && fstat(fileno(file), &info) == 0
            ? mhd.create_response_from_callback(info.st_size, PIECE, read_piece, file, close_file)
            : NULL;
    if (!response)
        fclose(file);
    return response;
}

struct MHD_Response *file_response(const char *path)
{
    return stream_response(fopen(path, "rbe"));
}

struct MHD_Response *text_response(exchange *ex)
{
    FILE *text = ex->text;
    ex->text = NULL;
    return stream_response(text);
}

const char *media_type(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".json", "application/json"},
        {".txt", "text/plain; charset=utf-8"},
        {".csv", "text/csv; charset=utf-8"},
    };
    const char *ending = strrchr(name, '.');
    for (size_t k = 0; ending && k < sizeof types / sizeof *types; k++)
        if (strcmp(ending, types[k][0]) == 0)
            return types[k][1];
    return "application/octet-stream";
}
