#ifndef HYBEM_BASE_FAIL_H
#define HYBEM_BASE_FAIL_H

#include "hybem/error.h"

/* Accepts a NULL err. */
__attribute__((format(printf, 4, 5))) void
hybem_error_set(hybem_error *err, hybem_status status, const char *field, const char *format, ...);

/* Each fills in err and has the status as its value. */
#define HYBEM_REFUSE(err, status, field, ...)                                                      \
    (hybem_error_set(err, status, field, __VA_ARGS__), (status))
#define HYBEM_FAIL(err, status, ...) HYBEM_REFUSE(err, status, "", __VA_ARGS__)
#define HYBEM_NO_MEMORY(err)                                                                       \
    HYBEM_FAIL(err, HYBEM_ERR_MEMORY, "out of memory; use a coarser mesh or a lower order")

/* Returns early on failure. Internal objects start zeroed and are freed by their owner whether or
 * not their _init succeeded, so an early return leaks nothing. */
#define HYBEM_TRY(call)                                                                            \
    do {                                                                                           \
        const hybem_status try_status = (call);                                                    \
        if (try_status != HYBEM_OK)                                                                \
            return try_status;                                                                     \
    } while (0)

#endif
