#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

bool failure_set(failure *out, int status, const char *pointer, const char *format, ...)
{
    /* Built in a copy, because the arguments may point into *out. */
    failure built = {.status = status};
    (void)snprintf(built.pointer, sizeof built.pointer, "%s", pointer ? pointer : "");
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(built.detail, sizeof built.detail, format, arguments);
    va_end(arguments);
    *out = built;
    return false;
}

bool failure_classify(failure *out, failure_fault fault)
{
    out->fault = fault;
    return false;
}

bool failure_from_core(failure *out, const hybem_error *err)
{
    const bool ours = err->status == HYBEM_ERR_IO || err->status == HYBEM_ERR_INTERNAL;
    failure_set(out, ours ? 500 : 422, err->field, "%s", err->message);
    return failure_classify(out,
                            err->status == HYBEM_ERR_UNSUPPORTED ? FAULT_COMBINATION : FAULT_VALUE);
}

bool failure_out_of_memory(failure *out)
{
    return failure_set(out, 500, "", "Out of memory. Try again, or ask for less.");
}

/* With the type about:blank, the title is the status's phrase (RFC 9457, section 4.2.1). */
static const char *status_phrase(int status)
{
    static const struct {
        int status;
        const char *phrase;
    } phrases[] = {{400, "Bad Request"},
                   {401, "Unauthorized"},
                   {403, "Forbidden"},
                   {404, "Not Found"},
                   {405, "Method Not Allowed"},
                   {408, "Request Timeout"},
                   {409, "Conflict"},
                   {410, "Gone"},
                   {413, "Content Too Large"},
                   {415, "Unsupported Media Type"},
                   {421, "Misdirected Request"},
                   {422, "Unprocessable Content"},
                   {429, "Too Many Requests"},
                   {500, "Internal Server Error"},
                   {501, "Not Implemented"},
                   {503, "Service Unavailable"},
                   {507, "Insufficient Storage"}};
    for (size_t i = 0; i < sizeof phrases / sizeof *phrases; i++)
        if (phrases[i].status == status)
            return phrases[i].phrase;
    return "Error";
}

json_t *failure_to_json(const failure *source)
{
    return json_pack("{s:s, s:s, s:i, s:o, s:o}", "type", "about:blank", "title",
                     status_phrase(source->status), "status", source->status, "detail",
                     text_to_json(source->detail), "pointer", text_to_json(source->pointer));
}
