/* Text files as people and programs save them, read word by word. */
#ifndef HYBEM_FORMATS_TEXT_H
#define HYBEM_FORMATS_TEXT_H

#include <locale.h>
#include <stdbool.h>
#include <stddef.h>

#include "hybem/error.h"

enum { HYBEM_WORD_SIZE = 128 };
#define HYBEM_CUT_SHORT "it is cut short, so export or upload it again"

/* How the real numbers of a file have been written so far. */
typedef struct {
    bool points;
    int commas;      /* decimal ones */
    int sure_commas; /* those that cannot group thousands, as that of 1,250 can */
    int first_line;  /* with one that can, or 0 */
} hybem_decimals;

/* Bytes with LF line ends and a final NUL. Other characters than ASCII matter only in names:
 * they stay UTF-8 or Latin-1, and those of UTF-16 become UTF-8. */
typedef struct {
    char *start, *end;
    const char *at;
    int line; /* of `at`, from 1 */
    char comment;
    locale_t numbers;
    int digits;                 /* significant, of the last number; 0 if it had no decimal point */
    const unsigned char *bytes; /* the file as it came, borrowed */
    size_t size;
    bool wide;                /* it came as UTF-16 */
    size_t padding;           /* the zero bytes at the file's end, which the text leaves out */
    hybem_decimals *decimals; /* borrowed; NULL allows no decimal commas */
} hybem_text;

/* Whether the size is the one that a binary STL file's count of triangles promises. */
bool hybem_is_binary_stl(const void *bytes, size_t size);
/* Takes UTF-8, UTF-16 and 8-bit text, with or without a byte-order mark, and any line ends. Of a
 * binary STL file it decodes only the start. */
hybem_status hybem_text_init(hybem_text *text, const void *bytes, size_t size, hybem_error *err);
void hybem_text_free(hybem_text *text);
/* For binary files: puts the file's own bytes back, and moves to the end of the same line. */
void hybem_text_undecode(hybem_text *text);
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
bool hybem_text_ends_word(const hybem_text *text, char c);
/* Passes the next word if the whole of it is this one, in any letter case. */
bool hybem_text_takes(hybem_text *text, const char *word);
/* Passes the next word. Unprintable bytes become '?', so that it can stand in a message. */
void hybem_text_word(hybem_text *text, char word[HYBEM_WORD_SIZE]);
/* Passes the rest of the line, and gives it in UTF-8 without outer blanks and quotes. */
void hybem_text_name(hybem_text *text, char name[HYBEM_WORD_SIZE]);
/* The same for the line's next word. */
void hybem_text_name_word(hybem_text *text, char name[HYBEM_WORD_SIZE]);
/* The same for the characters from `from` up to `end`, which do not begin with a blank. */
void hybem_text_copy_name(const char *from, const char *end, char name[HYBEM_WORD_SIZE]);

/* `what` names the value in the message, which also gives the line. */
hybem_status hybem_text_number(hybem_text *text, const char *what, double *value, hybem_error *err);
/* The same for a coordinate, knot or weight, which may have a decimal comma. */
hybem_status hybem_text_real(hybem_text *text, const char *what, double *value, hybem_error *err);
/* After the last number: refuses commas that may as well group thousands. */
hybem_status hybem_decimals_check(const hybem_decimals *decimals, hybem_error *err);
hybem_status hybem_text_integer(hybem_text *text, const char *what, int least, int most, int *value,
                                hybem_error *err);

#endif
