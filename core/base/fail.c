#include "base/fail.h"

#include <stdarg.h>
#include <stdio.h>

void hybem_error_set(hybem_error *err, hybem_status status, const char *field, const char *format,
                     ...)
{
    if (!err)
        return;
    err->status = status;
    snprintf(err->field, sizeof err->field, "%s", field);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
}
