/* Where settings come from: defaults, the config file, the environment and flags, in that order. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "http/settings/setting.h"
#include "http/settings/table.h"

enum { NAME_SIZE = 64, LARGEST_CONFIG = 1 << 20 };

/* `place` is "" or ends in a space; `given` is the name as the user wrote it. */
static bool apply(const setting *row, settings *out, const char *value, const char *place,
                  const char *given, failure *why)
{
    failure reason;
    return row->set(row, out, value, &reason) ||
           failure_set(why, 400, "", "%s%s %s", place, given, reason.detail);
}

/* NULL, with the nearest name or NULL in *nearest, if there is no such setting. */
static const setting *find_setting(const char *given, const char **nearest)
{
    char name[NAME_SIZE] = "";
    for (size_t k = 0; given[k] && k + 1 < sizeof name; k++)
        name[k] = (char)(given[k] == '_' ? '-' : tolower((unsigned char)given[k]));
    text_guess guess = {.given = name};
    for (const setting *row = setting_table; row->name; row++) {
        if (strcmp(row->name, name) == 0)
            return row;
        text_guess_offer(&guess, row->name);
    }
    *nearest = guess.nearest;
    return NULL;
}

static bool read_flags(int argc, char **argv, settings *out, failure *why)
{
    for (int k = 1; k < argc && !out->help; k++) {
        out->help = strcmp(argv[k], "--help") == 0 || strcmp(argv[k], "-h") == 0;
        char flag[NAME_SIZE];
        snprintf(flag, sizeof flag, "%.*s", (int)strcspn(argv[k], "="), argv[k]);
        const char *nearest = NULL;
        const setting *row = strncmp(flag, "--", 2) == 0 ? find_setting(flag + 2, &nearest) : NULL;
        if (!row)
            return out->help || failure_set(why, 400, "", "Unknown flag %s; try --%s.", flag,
                                            nearest ? nearest : "help");
        const char *equals = strchr(argv[k], '=');
        if (!equals && (++k == argc || strncmp(argv[k], "--", 2) == 0))
            return failure_set(why, 400, "", "%s needs %s.", flag, row->placeholder);
        if (!apply(row, out, equals ? equals + 1 : argv[k], "", flag, why))
            return false;
    }
    return true;
}

static bool read_environment(settings *out, failure *why)
{
    for (const setting *row = setting_table; row->name; row++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "HYBEM_%s", row->name);
        for (char *at = name; *at; at++)
            *at = (char)(*at == '-' ? '_' : toupper((unsigned char)*at));
        const char *value = getenv(name);
        if (value && *value && !apply(row, out, value, "", name, why))
            return false;
    }
    return true;
}

/* Without the space and the quotes around it. */
static char *trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    const bool quoted = length > 1 && strchr("\"'", text[0]) && text[length - 1] == text[0];
    text[length - quoted] = '\0';
    return text + quoted;
}

/* A # starts a comment at the start of a line or after a space, outside quotes. */
static void cut_comment(char *line)
{
    for (char *at = line; *at; at++) {
        char *closing = strchr("\"'", *at) ? strchr(at + 1, *at) : NULL;
        if (closing) {
            at = closing;
        } else if (*at == '#' && (at == line || isspace((unsigned char)at[-1]))) {
            *at = '\0';
            return;
        }
    }
}

static bool read_line(char *line, const char *place, settings *out, failure *why)
{
    cut_comment(line);
    const char *name = trim(strsep(&line, "="));
    if (!line)
        return !*name || failure_set(why, 400, "", "%swrite NAME = VALUE, not %s.", place, name);
    const char *nearest = NULL;
    const setting *row = find_setting(name, &nearest);
    if (!row)
        return failure_set(why, 400, "", "%sunknown setting \"%s\"; try %s.", place, name,
                           nearest ? nearest : "hybem serve --help");
    if (strcmp(row->name, "config") == 0)
        return failure_set(why, 400, "", "%sa config file cannot name another.", place);
    return apply(row, out, trim(line), place, name, why);
}

static bool read_config(settings *out, failure *why)
{
    static const char mark[] = "\xEF\xBB\xBF";
    size_t size = 0;
    char *rest = out->config_text = file_read(out->config, LARGEST_CONFIG, &size);
    if (!rest)
        return failure_set(why, 400, "", "Cannot read the config file %s: %s.", out->config,
                           strerror(errno));
    if (strlen(rest) != size)
        return failure_set(why, 400, "", "%s is not UTF-8 text; save it as that.", out->config);
    if (strncmp(rest, mark, strlen(mark)) == 0)
        rest += strlen(mark);
    for (int number = 1; rest; number++) {
        char place[PATH_MAX];
        snprintf(place, sizeof place, "%s, line %d: ", out->config, number);
        if (!read_line(strsep(&rest, "\n"), place, out, why))
            return false;
    }
    return true;
}

bool settings_parse(int argc, char **argv, settings *out, failure *why)
{
    *out = (settings){0};
    for (const setting *row = setting_table; row->name; row++)
        if (!apply(row, out, row->fallback, "The default of ", row->name, why))
            return false;
    if (!read_environment(out, why) || !read_flags(argc, argv, out, why))
        return false;
    /* The environment and the flags may name the config file. They override it, so they are read
     * again after it. */
    return out->help || !out->config ||
           (read_config(out, why) && read_environment(out, why) &&
            read_flags(argc, argv, out, why));
}

void settings_free(settings *flags)
{
    free(flags->config_text);
}

void settings_print_help(FILE *out)
{
    fputs("usage: hybem serve [flags]\n\n", out);
    for (const setting *row = setting_table; row->name; row++)
        fprintf(out, "  --%s %s\n      %s (default: %s)\n", row->name, row->placeholder, row->help,
                row->fallback);
    fputs("\n--max-upload 1G is also HYBEM_MAX_UPLOAD=1G in the environment, or max-upload = 1G\n"
          "in the config file. A flag overrides the environment, and that the file.\n",
          out);
}
