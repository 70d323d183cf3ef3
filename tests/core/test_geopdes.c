#include <stdio.h>
#include <string.h>

#include "check.h"

/* A 2 x 3 rectangle, with its points stored times the weight 2. */
#define BODY "1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 4 0 4\n0 0 6 6\n0 0 0 0\n2 2 2 2\n"
#define CLEAN "# nurbs mesh v.2.1\n2 3 1 0 0\nPATCH 1\n" BODY

static void check_rectangle(const char *bytes, size_t size)
{
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_read(bytes, size, &surface, &err));
    CHECK_NEAR(hybem_surface_describe(surface)->area, 6, 1e-13);
    assert_false(hybem_surface_describe(surface)->closed);
    hybem_surface_destroy(surface);
}

TEST(ordinary_variations_read_the_same)
{
    static const char *const files[] = {
        CLEAN, "\xEF\xBB\xBF" CLEAN, "2 3\n" BODY,
        "# caf\xE9\r\n\r\n2\t3 1\r\npatch 0\r\n# here too\r" BODY "BOUNDARY 1\n1\n1 1\n",
        "2 1\n1 1\n2 2\n0 0 1 1\n0 0 5 5\n0 0.2D1 0 2\n0 0 3 3\n1 1 1 1"};
    for (size_t k = 0; k < sizeof files / sizeof *files; k++)
        check_rectangle(files[k], strlen(files[k]));
    for (size_t high = 0; high < 2; high++) {
        char wide[2 * sizeof CLEAN] = {0};
        wide[high] = '\xFE';
        wide[1 - high] = '\xFF';
        for (size_t k = 1; k < sizeof CLEAN; k++)
            wide[2 * k + 1 - high] = CLEAN[k - 1];
        check_rectangle(wide, sizeof wide);
        check_rectangle(wide + 2, sizeof wide - 2);
    }
}

#define BLOCK(X, Y)                                                                                \
    "1 1 1\n2 2 2\n0 0 1 1\n0 0 1 1\n0 0 1 1\n" X " " Y " " X " " Y " " X " " Y " " X " " Y        \
    "\n0 0 1 1 0 0 1 1\n0 0 0 0 1 1 1 1\n1 1 1 1 1 1 1 1\n"

TEST(version_0_6_counts_its_patches_second)
{
    static const char *const files[] = {
        "3 2 1\n" BLOCK("0", "1") BLOCK("1", "3"),
        "3 3 2\n" BLOCK("0", "1") BLOCK("1", "2") BLOCK("2", "3"),
        "3 3 2\nPATCH 1\n" BLOCK("0", "1") "PATCH 2\n" BLOCK("1", "3")};
    for (size_t k = 0; k < sizeof files / sizeof *files; k++) {
        hybem_surface *surface = NULL;
        CHECK_OK(hybem_surface_read(files[k], strlen(files[k]), &surface, &err));
        CHECK_NEAR(hybem_surface_describe(surface)->volume, 3, 1e-13);
        hybem_surface_destroy(surface);
    }
}

static void check_refused(const char *bytes, size_t size, const char *words)
{
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    assert_int_equal(hybem_surface_read(bytes, size, &surface, &err), HYBEM_ERR_FORMAT);
    if (!strstr(err.message, words))
        FAIL("\"%s\" does not say \"%s\"", err.message, words);
}

TEST(every_truncation_is_refused)
{
    for (size_t size = 0; size < strlen(CLEAN) - 1; size++)
        check_refused(CLEAN, size, size < 20 ? "file" : "line");
}

TEST(faults_are_refused_with_their_line)
{
    static const char *const cases[][3] = {
        {"0 4 0 4", "0 nan 0 4", "line 8"},        {"0 4 0 4", "0 4,500 0 4", "line 8"},
        {"0 4 0 4", "0 4 0 4 1", "line 8"},        {"2 2 2 2", "2 0 2 2", "line 11: weight 2"},
        {"0 0 1 1", "0 1 0 1", "line 6: knot"},    {"0 0 1 1", "0 0 0 0", "line 6: knot"},
        {"2 2\n0", "99999 99999\n0", "line 5"},    {"1 1\n2", "0 1\n2", "line 4"},
        {"2 2 2 2", "2 2 2 2\nPATCH 2", "line 12"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        const char *clean = CLEAN, *at = strstr(clean, cases[k][0]);
        char file[256];
        snprintf(file, sizeof file, "%.*s%s%s", (int)(at - clean), clean, cases[k][1],
                 at + strlen(cases[k][0]));
        check_refused(file, strlen(file), cases[k][2]);
    }
}

RUN_TESTS(CASE(version_0_6_counts_its_patches_second), CASE(ordinary_variations_read_the_same),
          CASE(every_truncation_is_refused), CASE(faults_are_refused_with_their_line))
