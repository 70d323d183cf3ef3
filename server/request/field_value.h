/* One JSON value to one member of a record. */
#ifndef SERVER_REQUEST_FIELD_VALUE_H
#define SERVER_REQUEST_FIELD_VALUE_H

#include "request/field.h"

enum { POINTER_SIZE = sizeof((failure *)0)->pointer };

/* parent/name, escaped as in RFC 6901. */
void pointer_join(char pointer[POINTER_SIZE], const char *parent, const char *name);
void pointer_index(char pointer[POINTER_SIZE], const char *parent, size_t index);
/* Status 422, with a detail that starts with the field's dotted path. Returns false. */
__attribute__((format(printf, 3, 4))) bool field_refuse(failure *why, const char *pointer,
                                                        const char *format, ...);
/* "... must be EXPECTED, not VALUE." */
bool field_refuse_value(failure *why, const char *pointer, const char *expected,
                        const json_t *value);
/* For every type that holds no other fields. */
bool field_read_value(const field *entry, const json_t *value, void *member, const char *pointer,
                      failure *why);

#endif
