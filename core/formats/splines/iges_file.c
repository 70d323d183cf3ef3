#include "formats/splines/iges_file.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "base/memory.h"

enum { START, GLOBAL, DIRECTORY, PARAMETERS, TERMINATE };
enum { CARD = 80, COLUMNS = 72, PARAMETER_COLUMNS = 64, WORD_SIZE = 80 };
static const char SECTIONS[] = "SGDPT";

/* Whether columns 73 to 80 hold a section's letter and a number. */
static bool is_full_card(const char *line, const char *end)
{
    return end - line >= CARD && strchr(SECTIONS, toupper((unsigned char)line[COLUMNS])) &&
           strspn(line + COLUMNS + 1, " 0123456789") >= CARD - COLUMNS - 1 &&
           isdigit((unsigned char)line[CARD - 1]) && !isdigit((unsigned char)line[CARD]);
}

/* A line ends in its section's letter and its number, but for any text after column 80. NULL if it
 * does not. */
static const char *find_letter(const char *line, const char *end)
{
    if (is_full_card(line, end))
        return line + COLUMNS;
    while (end > line && (unsigned char)end[-1] <= ' ')
        end--;
    const char *at = end;
    while (at > line && isdigit((unsigned char)at[-1]))
        at--;
    if (at == end)
        return NULL;
    while (at > line && isblank((unsigned char)at[-1]))
        at--;
    return at > line && strchr(SECTIONS, toupper((unsigned char)at[-1])) ? at - 1 : NULL;
}

/* Whether the data fill the columns: byte by byte, or else as an editor shows tabs and UTF-8. */
static bool fill_columns(const char *from, const char *to, char *record)
{
    const bool bytes = to - from == COLUMNS;
    int column = 0;
    for (; from < to && column <= COLUMNS; from++) {
        const unsigned char c = (unsigned char)*from;
        if (!bytes && (c & 0xC0) == 0x80)
            continue;
        do
            record[column++] = (char)(c <= ' ' ? ' ' : c > '~' ? '?' : toupper(c));
        while (!bytes && c == '\t' && column % 8);
    }
    return column == COLUMNS;
}

bool hybem_iges_detect(hybem_text *text)
{
    hybem_text_rewind(text, '\0');
    if (!hybem_text_next(text))
        return false;
    const char *line = text->at, *end = strchrnul(line, '\n');
    while (line > text->start && line[-1] != '\n')
        line--;
    const char *letter = find_letter(line, end);
    if (!letter || !strchr("SsGg", *letter) || strtol(letter + 1, NULL, 10) != 1)
        return false;
    /* A comment in another format may end in "s 1" too, but not in a field of 7 columns. */
    return strspn(letter + 1, " 0") == 6 || memchr(letter, '\t', (size_t)(end - letter));
}

static hybem_status add_record(hybem_iges *file, const char *line, const char *end, int number,
                               int *section, hybem_error *err)
{
    const int count = file->start[TERMINATE + 1]++;
    if (!HYBEM_RESERVE(file->records, file->record_capacity, (count + 2UL) * HYBEM_IGES_RECORD) ||
        !HYBEM_RESERVE(file->lines, file->line_capacity, count + 1))
        return HYBEM_NO_MEMORY(err);
    file->lines[count] = number;
    char *record = file->records + (size_t)count * HYBEM_IGES_RECORD;
    const char *letter = find_letter(line, end);
    const int now = letter ? (int)(strchr(SECTIONS, toupper(*letter)) - SECTIONS) : -1;
    if (now < *section || *section == TERMINATE ||
        (now != START && !fill_columns(line, letter, record)))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: an IGES line has S, G, D, P or T in column 73, in that order, "
                          "and then its number; the file is damaged or cut short, so export it "
                          "again",
                          number);
    if (now == START)
        memset(record, ' ', COLUMNS);
    while (*section < now)
        file->start[++*section] = count;
    const int expected = count - file->start[now] + 1;
    if (now >= DIRECTORY && strtol(letter + 1, NULL, 10) != expected)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: this should be record %d of section %c; lines are missing or "
                          "repeated, so export the file again",
                          number, expected, SECTIONS[now]);
    snprintf(record + COLUMNS, 10, "%c%07u\n", SECTIONS[now], (unsigned)expected % 10000000);
    return HYBEM_OK;
}

static hybem_status read_records(hybem_iges *file, hybem_error *err)
{
    int section = START, number = 0;
    for (const char *line = file->text->start, *end = NULL; line < file->text->end;
         line = end + 1) {
        end = strchrnul(line, '\n');
        number++;
        if (line + strspn(line, " \t\f\x1A") < end)
            HYBEM_TRY(add_record(file, line, end, number, &section, err));
    }
    const int *start = file->start;
    if (section != TERMINATE || start[DIRECTORY] == start[GLOBAL] ||
        (start[PARAMETERS] - start[DIRECTORY]) % 2)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the IGES file lacks its G section, half a D entry or its last "
                          "line, T; it is cut short, so export or upload it again",
                          number);
    return HYBEM_OK;
}

/* NUL past the end. */
static char peek(const hybem_iges_cursor *c, size_t ahead)
{
    const size_t at = c->at + ahead;
    if (at >= c->end)
        return '\0';
    return c->file->records[(c->first + at / c->width) * HYBEM_IGES_RECORD + at % c->width];
}

/* The next parameter without its blanks; of a string "nH...", the characters. */
static hybem_status take(hybem_iges_cursor *c, const char *what, char word[WORD_SIZE],
                         hybem_error *err)
{
    const char *delimiters = c->file->delimiters;
    int length = 0;
    size_t quoted = 0;
    bool counting = true;
    word[0] = '\0';
    for (char now = 0; !c->done && (now = peek(c, 0)); c->at++) {
        if (length == 0)
            c->line = c->file->lines[c->first + c->at / c->width];
        if (!quoted && (now == delimiters[0] || now == delimiters[1])) {
            c->done = now == delimiters[1];
            c->at++;
            return HYBEM_OK;
        }
        if (counting && now == 'H' && length > 0) {
            quoted = strtoul(word, NULL, 10) + 1;
            length = 0;
        } else if (now != ' ') {
            word[length < WORD_SIZE - 1 ? length++ : length - 1] = now;
        }
        word[length] = '\0';
        counting = counting && (now == ' ' || isdigit(now));
        quoted -= quoted > 0;
    }
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "line %d: the parameters end where %s should be; a count is wrong, or the "
                      "file is damaged, so export it again",
                      c->line, what);
}

/* The word as a text of its own, for the common checks of numbers. */
static hybem_text as_text(const hybem_iges *file, char word[WORD_SIZE], int line)
{
    if (!word[strspn(word, " ")])
        memcpy(word, "0", 2);
    return (hybem_text){.start = word,
                        .end = word + strlen(word),
                        .at = word,
                        .line = line,
                        .numbers = file->text->numbers};
}

hybem_status hybem_iges_number(hybem_iges_cursor *cursor, const char *what, double *value,
                               hybem_error *err)
{
    char word[WORD_SIZE];
    HYBEM_TRY(take(cursor, what, word, err));
    hybem_text text = as_text(cursor->file, word, cursor->line);
    return hybem_text_number(&text, what, value, err);
}

hybem_status hybem_iges_integer(hybem_iges_cursor *cursor, const char *what, int least, int most,
                                int *value, hybem_error *err)
{
    char word[WORD_SIZE];
    HYBEM_TRY(take(cursor, what, word, err));
    hybem_text text = as_text(cursor->file, word, cursor->line);
    return hybem_text_integer(&text, what, least, most, value, err);
}

static hybem_iges_cursor cursor_at(const hybem_iges *file, int first, int records, int width)
{
    return (hybem_iges_cursor){
        file, first, width, 0, (size_t)records * width, false, file->lines[first]};
}

hybem_status hybem_iges_open(const hybem_iges *file, const hybem_iges_entity *entity,
                             hybem_iges_cursor *cursor, hybem_error *err)
{
    *cursor = cursor_at(file, file->start[PARAMETERS] + entity->first, entity->records,
                        PARAMETER_COLUMNS);
    int type = 0;
    return hybem_iges_integer(cursor, "the type that the directory gives this entity", entity->type,
                              entity->type, &type, err);
}

/* Parameter 14 is the unit's number, and 15 its name. Number 3 leaves it to the name. If the two
 * disagree, the unit stays unknown. */
static hybem_status read_unit(hybem_iges *file, hybem_iges_cursor *c, hybem_error *err)
{
    static const struct {
        const char *name;
        int flag;
        double mm;
    } units[] = {{"IN", 1, 25.4},    {"INCH", 1, 25.4}, {"MM", 2, 1},        {"FT", 4, 304.8},
                 {"MI", 5, 1609344}, {"M", 6, 1e3},     {"KM", 7, 1e6},      {"MIL", 8, 0.0254},
                 {"UM", 9, 1e-3},    {"CM", 10, 10},    {"UIN", 11, 2.54e-5}};
    char words[2][WORD_SIZE] = {""};
    for (int k = 3; k <= 15; k++)
        if (!c->done)
            HYBEM_TRY(take(c, "a global parameter", words[k == 15], err));
        else if (k == 14)
            words[0][0] = '\0';
    const long flag = strtol(words[0], NULL, 10);
    double numbered = 0, named = 0;
    for (size_t k = 0; k < sizeof units / sizeof *units; k++) {
        numbered = flag == units[k].flag ? units[k].mm : numbered;
        named = strcmp(words[1], units[k].name) == 0 ? units[k].mm : named;
    }
    file->unit = flag == 3 ? named : named == 0 || named == numbered ? numbered : 0;
    return HYBEM_OK;
}

/* Parameters 1 and 2 are the delimiters themselves, as "1Hx" or empty. */
static hybem_status read_global(hybem_iges *file, hybem_error *err)
{
    const int first = file->start[GLOBAL];
    hybem_iges_cursor c = cursor_at(file, first, file->start[DIRECTORY] - first, COLUMNS);
    for (int k = 0; k < 2; k++) {
        while (peek(&c, 0) == ' ')
            c.at++;
        file->delimiters[k] = ",;"[k];
        if (peek(&c, 0) == '1' && peek(&c, 1) == 'H') {
            file->delimiters[k] = peek(&c, 2);
            c.at += 3;
        }
        while (peek(&c, 0) == ' ')
            c.at++;
        if (peek(&c, 0) != file->delimiters[0])
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: the G section should begin with its delimiters, as in "
                              "\"1H,,1H;,\"; export the file again",
                              c.line);
        c.at++;
    }
    return read_unit(file, &c, err);
}

/* Field k, from 1, of the directory entry that begins at a record. */
static hybem_status read_field(const hybem_iges *file, int record, int k, const char *what,
                               int least, int most, int *value, hybem_error *err)
{
    record += k > 10;
    char word[WORD_SIZE] = "";
    memcpy(word, file->records + (size_t)record * HYBEM_IGES_RECORD + (k - 1) % 10 * 8, 8);
    hybem_text text = as_text(file, word, file->lines[record]);
    return hybem_text_integer(&text, what, least, most, value, err);
}

static hybem_status read_directory(hybem_iges *file, hybem_error *err)
{
    const int records = file->start[TERMINATE] - file->start[PARAMETERS];
    file->count = (file->start[PARAMETERS] - file->start[DIRECTORY]) / 2;
    if (!HYBEM_NEW(file->entities, file->count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0, unclaimed = records; k < file->count; k++) {
        hybem_iges_entity *e = &file->entities[k];
        const int at = file->start[DIRECTORY] + 2 * k;
        e->line = file->lines[at];
        HYBEM_TRY(read_field(file, at, 1, "the entity's type", 0, INT_MAX, &e->type, err));
        if (e->type == 0) /* deleted */
            continue;
        HYBEM_TRY(read_field(file, at, 2, "the first P record", 1, records, &e->first, err));
        HYBEM_TRY(read_field(file, at, 7, "the pointer to a transform", 0, 2 * file->count - 1,
                             &e->transform, err));
        const int left = records - --e->first;
        HYBEM_TRY(read_field(file, at, 14, "the count of P records", 1,
                             left < unclaimed ? left : unclaimed, &e->records, err));
        unclaimed -= e->records;
    }
    return HYBEM_OK;
}

hybem_status hybem_iges_init(hybem_iges *file, const hybem_text *text, hybem_error *err)
{
    *file = (hybem_iges){.text = text};
    HYBEM_TRY(read_records(file, err));
    HYBEM_TRY(read_global(file, err));
    return read_directory(file, err);
}

void hybem_iges_free(hybem_iges *file)
{
    HYBEM_FREE_ALL(file->records, file->lines, file->entities);
    *file = (hybem_iges){0};
}

hybem_iges_entity *hybem_iges_follow(const hybem_iges *file, int pointer)
{
    return pointer % 2 == 1 && pointer / 2 < file->count ? &file->entities[pointer / 2] : NULL;
}
