/* JSON pointers (RFC 6901), which name the field at fault. */
#ifndef SERVER_BASE_POINTER_H
#define SERVER_BASE_POINTER_H

#include <stddef.h>

#include "base/failure.h"

enum { POINTER_SIZE = sizeof((failure *)0)->pointer };

/* parent/name, escaped. */
void pointer_join(char pointer[POINTER_SIZE], const char *parent, const char *name);
void pointer_index(char pointer[POINTER_SIZE], const char *parent, size_t index);

#endif
