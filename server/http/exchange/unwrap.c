#include "http/exchange/unwrap.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum { PIECE = 32 << 10, GZIP_FIRST_BYTE = 0x1F, NAME_SIZE = 256 };

struct unwrapper {
    exchange *ex;
    unwrap_sink *sink;
    struct MHD_PostProcessor *form; /* NULL for a plain body, and at the end */
    char content_field[48];
    char name[NAME_SIZE + 1]; /* one too long is left for the route to refuse */
    char file_name[NAME_SIZE];
    bool begun; /* the content */
};

void unwrap_check_coding(exchange *ex)
{
    static const char *const unread[] = {"br", "compress", "deflate", "zstd"};
    const char *coding = exchange_header(ex, "Content-Encoding");
    for (size_t k = 0; coding && k < sizeof unread / sizeof *unread; k++)
        if (strcasecmp(coding, unread[k]) == 0)
            failure_set(&ex->refusal, 415, "",
                        "The Content-Encoding %s is not read; send the body plain or as gzip.",
                        unread[k]);
}

/* No JSON begins as gzip does, so the header is not needed. */
static void take_content(unwrapper *self, const char *bytes, size_t size)
{
    self->ex->gzipped |= !self->begun && bytes[0] == GZIP_FIRST_BYTE;
    self->begun = true;
    self->sink(self->ex, bytes, size);
}

/* Without its folders. One that is too long or is not UTF-8 is left out. */
static void note_file_name(unwrapper *self, const char *path)
{
    const char *name = path + strlen(path);
    while (name > path && !strchr("/\\", name[-1]))
        name--;
    json_t *valid = json_string(name);
    if (valid && strlen(name) < sizeof self->file_name)
        memcpy(self->file_name, name, strlen(name) + 1);
    json_decref(valid);
}

static enum MHD_Result on_part(void *user, enum MHD_ValueKind kind, const char *part,
                               const char *file_name, const char *type, const char *encoding,
                               const char *bytes, uint64_t offset, size_t size)
{
    (void)kind;
    (void)type;
    (void)encoding;
    unwrapper *self = user;
    exchange *ex = self->ex;
    part = part ? part : "";
    if (size == 0 || ex->refusal.status)
        return MHD_YES;
    if (ex->upload && !file_name && strcmp(part, "name") == 0) {
        if (offset == 0)
            self->name[0] = '\0';
        text_append(self->name, sizeof self->name, "%.*s", (int)size, bytes);
    } else if (offset == 0 && self->begun) {
        failure_set(&ex->refusal, 400, "",
                    "The form holds both \"%s\" and \"%.40s\"; send one %s at a time, and any "
                    "parameters in the address.",
                    self->content_field, part, ex->upload ? "file" : "request");
    } else {
        if (offset == 0) {
            snprintf(self->content_field, sizeof self->content_field, "%s", part);
            note_file_name(self, file_name ? file_name : "");
        }
        take_content(self, bytes, size);
    }
    return MHD_YES;
}

/* Some clients give this type to a plain body too, but a form begins with its boundary. */
static bool is_form(const exchange *ex, char first)
{
    static const char form[] = "multipart/form-data";
    const char *type = exchange_header(ex, "Content-Type");
    return type && strncasecmp(type, form, strlen(form)) == 0 && (first == '-' || first == '\r');
}

static void refuse_form(exchange *ex)
{
    if (!ex->refusal.status)
        failure_set(&ex->refusal, 400, "",
                    "The form is cut short or does not match the boundary at the end of its "
                    "Content-Type; let the client set that header, or send the content alone.");
}

void unwrap_feed(exchange *ex, const char *bytes, size_t size, unwrap_sink *sink)
{
    unwrapper *self = ex->unwrapper;
    if (!self) {
        if (!(ex->unwrapper = self = calloc(1, sizeof *self))) {
            failure_out_of_memory(&ex->refusal);
            return;
        }
        self->ex = ex;
        self->sink = sink;
        if (is_form(ex, bytes[0]) &&
            !(self->form = mhd.create_post_processor(ex->connection, PIECE, on_part, self))) {
            refuse_form(ex);
            return;
        }
    }
    if (!self->form)
        take_content(self, bytes, size);
    else if (mhd.post_process(self->form, bytes, size) != MHD_YES)
        refuse_form(ex);
}

void unwrap_finish(exchange *ex)
{
    unwrapper *self = ex->unwrapper;
    if (self && self->form) {
        if (mhd.destroy_post_processor(self->form) != MHD_YES)
            refuse_form(ex);
        else if (!self->begun && !ex->refusal.status)
            failure_set(&ex->refusal, 400, "",
                        "The form holds no file, or an empty one; with curl, give -F file=@FILE.");
        self->form = NULL;
    }
}

const char *unwrap_name(const exchange *ex)
{
    const unwrapper *self = ex->unwrapper;
    return self && *self->name ? self->name : self && *self->file_name ? self->file_name : NULL;
}

void unwrap_destroy(unwrapper *self)
{
    if (!self)
        return;
    if (self->form)
        mhd.destroy_post_processor(self->form);
    free(self);
}
