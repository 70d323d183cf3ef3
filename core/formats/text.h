/* Text files as people and programs save them, read word by word. */
#ifndef HYBEM_FORMATS_TEXT_H
#define HYBEM_FORMATS_TEXT_H

#include <locale.h>
#include <stdbool.h>
#include <stddef.h>

#include "hybem/error.h"

/* Bytes with LF line ends and a final NUL. Only ASCII means anything to the readers, so other
 * characters are kept as some byte above 127. */
typedef struct {
    char *start, *end;
    const char *at;
    int line; /* of `at`, from 1 */
    char comment;
    locale_t numbers;
} hybem_text;

/* Takes UTF-8, UTF-16 and 8-bit text, with or without a byte-order mark, and any line ends. */
hybem_status hybem_text_init(hybem_text *text, const void *bytes, size_t size, hybem_error *err);
void hybem_text_free(hybem_text *text);
/* Back to the start; `comment` begins a comment that runs to the end of its line. */
void hybem_text_rewind(hybem_text *text, char comment);

/* Moves to the next word, on any line. False at the end of the file. */
bool hybem_text_next(hybem_text *text);
/* Whether the line holds no more words. */
bool hybem_text_line_done(hybem_text *text);
void hybem_text_skip_line(hybem_text *text);
/* Whether the next word begins with this one, in any letter case. */
bool hybem_text_sees(hybem_text *text, const char *word);
bool hybem_text_sees_number(hybem_text *text);

/* `what` names the value in the message, which also gives the line. */
hybem_status hybem_text_number(hybem_text *text, const char *what, double *value, hybem_error *err);
hybem_status hybem_text_integer(hybem_text *text, const char *what, int least, int most, int *value,
                                hybem_error *err);

#endif
