/* One JSON value to one member of a record. */
#ifndef SERVER_REQUEST_FIELD_VALUE_H
#define SERVER_REQUEST_FIELD_VALUE_H

#include "base/pointer.h"
#include "request/field/field.h"

/* Status 422, with a detail that starts with the field's dotted path. Returns false. */
__attribute__((format(printf, 3, 4))) bool field_refuse(failure *why, const char *pointer,
                                                        const char *format, ...);
/* "... must be EXPECTED, not VALUE." */
bool field_refuse_value(failure *why, const char *pointer, const char *expected,
                        const json_t *value);
/* Refuses a member whose name is not in the table. `hint` is added to "is
 * not a known field". */
bool field_check_names(const json_t *object, const char *pointer, const field *fields,
                       const char *hint, failure *why);
/* For every type that holds no other fields. */
bool field_read_value(const field *entry, const json_t *value, void *member, const char *pointer,
                      failure *why);

#endif
