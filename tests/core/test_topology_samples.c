/* The real files in ../shared/geometry against the facts in its index.json. */
#include "check.h"
#include "shared_files.h"

static void check_facts(const char *entry, const hybem_surface_info *info)
{
    const double digits = strtod(value_of(entry, "digits"), NULL);
    const double tolerance = max2(1e-9, pow(10, -digits));
    assert_int_equal(info->components, strtol(value_of(entry, "components"), NULL, 10));
    assert_int_equal(info->closed, says(entry, "closed", "true"));
    CHECK_NEAR(info->area / strtod(value_of(entry, "area"), NULL), 1, tolerance);
    if (info->closed)
        CHECK_NEAR(info->volume / strtod(value_of(entry, "volume"), NULL), 1, tolerance);
    if (says(entry, "expect", "solve"))
        assert_string_equal(info->defect, "");
    else
        assert_non_null(strstr(info->defect, "is open"));
}

static void check_sample(const char *entry, const char *name)
{
    size_t size = 0;
    char *bytes = read_sample(name, &size);
    assert_non_null(bytes);
    print_message("%s\n", name);
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_read(bytes, size, &surface, &err));
    check_facts(entry, hybem_surface_describe(surface));
    hybem_surface_destroy(surface);
    free(bytes);
}

TEST(real_files_have_their_area_volume_and_components)
{
    size_t size = 0;
    char *index = read_sample("index.json", &size);
    const char *ci = getenv("CI");
    if (!index) {
        assert_false(ci && strcmp(ci, "true") == 0);
        skip();
        return;
    }
    int checked = 0;
    for (const char *entry = value_of(index, "file"); entry; entry = value_of(entry, "file")) {
        char name[256];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(entry, "\""), entry);
        /* The server reads these. */
        if (says(entry, "format", "geomdl") || says(entry, "variant", "5.3, trimmed"))
            continue;
        check_sample(entry, name);
        checked++;
    }
    assert_in_range(checked, 28, 1000);
    free(index);
}

RUN_TESTS(CASE(real_files_have_their_area_volume_and_components))
