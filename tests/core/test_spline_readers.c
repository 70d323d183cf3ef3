#include <stdio.h>
#include <string.h>

#include "check.h"
#include "groups.h"
#include "hybem/cad.h"
#include "mesh/surface.h"

enum { FILE_SIZE = 8192 };

typedef struct {
    char text[FILE_SIZE];
} file;

static file replaced(const char *text, const char *old, const char *fresh)
{
    const char *at = strstr(text, old);
    if (!at)
        FAIL("there is no \"%s\" to replace", old);
    file out;
    snprintf(out.text, FILE_SIZE, "%.*s%s%s", (int)(at - text), text, fresh, at + strlen(old));
    return out;
}

/* A volume of 0 stands for an open surface. */
static void check_measures(const char *text, double area, double volume, const char *first_group)
{
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_read(text, strlen(text), &surface, &err));
    CHECK_NEAR(surface->info.area, area, 1e-12);
    CHECK_NEAR(surface->info.closed ? surface->info.volume : 0, volume, 1e-12);
    assert_true(patch_is_in(surface, 0, first_group));
    hybem_surface_destroy(surface);
}

static void check_error(hybem_status status, const hybem_error *err, const char *words)
{
    if (status != HYBEM_ERR_FORMAT || !strstr(err->message, words))
        FAIL("status %d, \"%s\", should say \"%s\"", status, err->message, words);
}

static void check_unread(const char *text, size_t size, const char *words)
{
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    check_error(hybem_surface_read(text, size, &surface, &err), &err, words);
}

/* Each case is the old text, the new, and what the error must say. */
static void check_faults(const char *clean, const char *const cases[][3])
{
    for (; **cases; cases++) {
        const file faulty = replaced(clean, (*cases)[0], (*cases)[1]);
        check_unread(faulty.text, strlen(faulty.text), (*cases)[2]);
    }
}

#define BLOCK(x)                                                                                   \
    "1 1 1\n2 2 2\n0 0 1 1\n0 0 1 1\n0 0 1 1\n" x                                                  \
    "\n0 0 2 2 0 0 2 2\n0 0 0 0 3 3 3 3\n1 1 1 1 1 1 1 1\n"

TEST(geopdes_solids_give_their_outer_faces)
{
    check_measures("3 3 1\nPATCH 7\n" BLOCK("0 1 0 1 0 1 0 1"), 22, 6, "7:1");
    check_measures("3 1\n" BLOCK("0 1 0 1 0 1 0 1"), 22, 6, "1:1");
    check_measures(
        "3 2 1 0\nleft\n" BLOCK("0 1 0 1 0 1 0 1") "left-handed\n" BLOCK("2 1 2 1 2 1 2 1"), 32, 12,
        "left:1");
    /* On uniform knots the quadratic in w runs from (0 + 2) / 2 to (2 + 4) / 2: a 1 x 1 x 2 box. */
    check_measures("3 3\n1 1 2\n2 2 3\n0 0 1 1\n0 0 1 1\n0 1 2 3 4 5\n0 1 0 1 0 1 0 1 0 1 0 1\n"
                   "0 0 1 1 0 0 1 1 0 0 1 1\n0 0 0 0 2 2 2 2 4 4 4 4\n1 1 1 1 1 1 1 1 1 1 1 1\n",
                   10, 2, "1:1");
}

#define BASIS(index, degree, knots)                                                                \
    "<Basis index='" index "'><KnotVector degree='" degree "'>" knots "</KnotVector></Basis>\n"

/* A quarter of a cylinder's wall, of radius 1 and height 2. */
static const char GISMO[] =
    "<!-- caf\xE9 -->\n<?xml version='1.0' encoding='UTF-8'?>\n<xml>\n"
    "<Geometry type='TensorNurbs2' id='4'><Basis><Basis>\n" BASIS("1", "1", "0 0 1 1")
        BASIS("0", "2", "0 0 0 1 1 1") "</Basis><weights>1 .70710678118654752 1\n<!--\n-->\n"
                                       "1 .70710678118654752 1</weights></Basis>\n"
                                       "<coefs geoDim='3'>1 0 0 1 1 0 0 1 0\n1 0 2 1 1 2 0 1 "
                                       "2</coefs></Geometry>\n<MultiPatch/></xml>";

TEST(gismo_surfaces_and_solids)
{
    check_measures(GISMO, HYBEM_PI, 0, "4");
    check_measures(replaced(GISMO, "<!--", "<?xml version='1.0'?><!--").text, HYBEM_PI, 0, "4");
    check_measures("<XML>\n<GEOMETRY TYPE='TENSORBSPLINE3'><BASIS>" BASIS("0", "1", "0 0 1 1")
                       BASIS("1", "1", "0 0 1 1")
                           BASIS("2", "1", "0 0 1 1") "</BASIS><COEFS GEODIM='3'>0 0 0 1 0 0 0 2 0 "
                                                      "1 2 0 0 0 3 1 0 3 0 2 3 1 2 3"
                                                      "</COEFS></GEOMETRY></XML>",
                   22, 6, "0:1");
}

TEST(gismo_faults_have_their_line)
{
    check_faults(GISMO,
                 (const char *const[][3]){
                     {"TensorNurbs2", "THBSpline2", "line 4: <Geometry type=\"THBSpline2\">"},
                     {"<MultiPatch/>", "<TrimSurface/>", "line 13: <TrimSurface"},
                     {"<weights>", "<weights format='B64Float64'>", "B64Float64"},
                     {"-->\n1 .7", "-->\n1 -.7", "line 10: weight 5"},
                     {"0 0 0 1 1 1", "0 0 1 0 1 1", "line 6: knot"},
                     {"0 0 0 1 1 1", "0 1", "line 4: degree 2 needs"},
                     {"index='1'", "index='0'", "line 4: this <Basis>"},
                     {"1 1 2", "1 nan 2", "line 12"},
                     {"0 1 2<", "0 1 2 7<", "line 11: <coefs> holds 19"},
                     {"<xml>", "<!DOCTYPE xml>\n<xml>", "DOCTYPE"},
                     {NULL}});
    for (size_t size = (size_t)(strstr(GISMO, "<Geometry") - GISMO); size < strlen(GISMO); size++)
        check_unread(GISMO, size, "line");
}

/* An entity is the pointer to its transform, a blank, and its parameters. */
static file iges(const char *global, const char *const *entities)
{
    file out, data;
    int size = sprintf(out.text, "%-72sS      1\n%-72sG      1\n", "Print[1];", global);
    int data_size = 0, lines = 0, entry = 1;
    for (; *entities; entities++, entry += 2) {
        char *text = NULL;
        const long transform = strtol(*entities, &text, 10), type = strtol(++text, NULL, 10);
        const int first = lines + 1;
        for (size_t at = 0; at < strlen(text); at += 64)
            data_size +=
                sprintf(data.text + data_size, "%-64.64s%8dP%7d\n", text + at, entry, ++lines);
        size += sprintf(out.text + size, "%8ld%8d%40ld%16sD%7d\n%8ld%24d%40sD%7d\n", type, first,
                        transform, "", entry, type, lines + 1 - first, "", entry + 1);
    }
    size += sprintf(out.text + size, "%.*s", data_size, data.text);
    sprintf(out.text + size, "%-72sT      1\n", "");
    return out;
}

#define GLOBAL "1H,,1H;,5Ha,b;c,,,,,,,,,,1.,10,2HCM;"
/* x = 2 u^2 and y = 3 v */
#define SHEET                                                                                      \
    "128,2,1,2,1,0,0,1,0,0,0,0,0,1,1,1,0,0,1,1,1,1,1,1,1,1,0,0,0,0,0,0,.2D1,0,0,0,3,0,,3,0,2,3,0,"

TEST(iges_ranges_and_transforms)
{
    check_measures(iges(GLOBAL, (const char *[]){"0 " SHEET "0,1,0,1;", "0 314,1,1,1;", NULL}).text,
                   6, 0, "1");
    check_measures(iges(",,;", (const char *[]){"0 " SHEET ".5,1,0,.5;", NULL}).text, 2.25, 0, "1");
    /* x and y change places, then x doubles, and last the wrapper moves it. */
    const file moved =
        iges(GLOBAL, (const char *[]){("3 " SHEET "0,1,0,1;"), "5 124,0,1,0,1,1,0,0,0,0,0,1,0;",
                                      "0 124,2,0,0,0,0,1,0,0,0,0,1,0;", "9 144,1,0,0,0;",
                                      "0 124,1,0,0,10,0,1,0,0,0,0,1,7;", NULL});
    check_measures(moved.text, 12, 0, "1");
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_read(moved.text, strlen(moved.text), &surface, &err));
    CHECK_BELOW(v3_distance(surface->middle, v3(15, 1, 7)), 1e-14);
    hybem_surface_destroy(surface);
}

TEST(iges_columns_survive_editors)
{
    const file clean = iges(GLOBAL, (const char *[]){"0 " SHEET "0,1,0,1;", NULL});
    static const char *const edits[][2] = {
        {"Print", "\xEF\xBB\xBFPrint"},      {"a,b;c", "\xC3\xA9,b;c"},
        {"G      1\n", "g      1 \r\n\r\n"}, {"S      1\n", "S      1 by hand\n"},
        {"P      1\n", "P      1;G 2\n"},    {"        D      1", "\tD\t1"}};
    for (size_t k = 0; k < sizeof edits / sizeof *edits; k++)
        check_measures(replaced(clean.text, edits[k][0], edits[k][1]).text, 6, 0, "1");
}

TEST(iges_faults_have_their_line)
{
    const file clean = iges(GLOBAL, (const char *[]){"0 " SHEET "0,1,0,1;", NULL});
    check_faults(clean.text,
                 (const char *const[][3]){
                     {"128,2,1,2,1,0,0,1,0,0,0,", "128,99999,99999,2,1,,,,,",
                      "line 5: the data are too short"},
                     {"0,0,0,1,1,1,0,0,1,1", "0,0,0,1,0,1,0,0,1,1", "line 5: knot"},
                     {"1,1,1,1,0,", "1,1,1,0,0,", "line 5: weight 6"},
                     {".2D1", " NaN", "line 6"},
                     {"0,1,0,1;", "0,2,0,1;", "line 6: the range"},
                     {"0,1,0,1;", "0,1;    ", "line 6: the parameters end"},
                     {"0                D      1", "1                D      1", "line 3: field 7"},
                     {"P      2", "P      3", "line 6: this should be record 2"},
                     {NULL}});
    for (size_t size = 81; size < strlen(clean.text) - 1; size++)
        check_unread(clean.text, size, "line");
}

static void check_cad(const char *text, hybem_cad_kind kind, double unit)
{
    hybem_cad cad;
    CHECK_OK(hybem_surface_cad_kind(text, strlen(text), &cad, &err));
    assert_int_equal(cad.kind, kind);
    CHECK_NEAR(cad.unit, unit, 1e-12 * unit);
    if (kind == HYBEM_CAD_NONE)
        return;
    assert_null(memmem(cad.text, cad.size, "Print", 5));
    free(cad.text);
    hybem_surface *surface = NULL;
    assert_int_equal(hybem_surface_read(text, strlen(text), &surface, NULL), HYBEM_ERR_UNSUPPORTED);
}

static void check_no_cad(const char *text, const char *words)
{
    hybem_cad cad;
    hybem_error err = {0};
    check_error(hybem_surface_cad_kind(text, strlen(text), &cad, &err), &err, words);
}

TEST(trimmed_iges_is_left_to_a_mesher)
{
    const char *entities[] = {"0 " SHEET "0,1,0,1;", "0 144,1,0,0,0;", NULL};
    check_cad(iges(GLOBAL, entities).text, HYBEM_CAD_NONE, 0);
    static const char *const hard[] = {"0 144,1,1,0,5;", "0 144,1,0,1,0,5;", "0 108,0,0,1,0;"};
    for (int k = 0; k < 3; k++) {
        entities[1] = hard[k];
        check_cad(iges(GLOBAL, entities).text, HYBEM_CAD_IGES, 10);
    }
    check_cad(iges(",,,,,,,,,,,,,4;", entities).text, HYBEM_CAD_IGES, 304.8);
    check_cad(iges(",,,,,,,,,,,,,3,4HINCH;", entities).text, HYBEM_CAD_IGES, 25.4);
    check_no_cad(iges(",,;", entities).text, "line 2");
    check_no_cad(iges(",,,,,,,,,,,,,2,1HM;", entities).text, "two different");
    check_no_cad(replaced(iges(GLOBAL, entities).text, "T      1\n", "T      1\nPrint[1];").text,
                 "line 11");
    entities[1] = "0 416,5Hother;";
    check_no_cad(iges(GLOBAL, entities).text, "another file");
}

static const char STEP[] =
    "/* Print[1]; */ ISO-10303-21;\nHEADER;FILE_NAME('it''s (#1);',(''));ENDSEC;\ndata;\n"
    "#1=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.CENTI.,.METRE.));\n"
    "#2=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54E0),#1);\n"
    "#3=(CONVERSION_BASED_UNIT('INCH',#2)LENGTH_UNIT()NAMED_UNIT(#9));\n"
    "#4=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\n"
    "#15 = (GLOBAL_UNIT_ASSIGNED_CONTEXT((#4, #3))\nREPRESENTATION_CONTEXT('',''));\n"
    "#6=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#7),#15);\nENDSEC;\nEND-ISO-10303-21;\n";

TEST(step_is_checked_to_its_end)
{
    check_cad(STEP, HYBEM_CAD_STEP, 25.4);
    check_cad(replaced(STEP, "#3))", "#1))").text, HYBEM_CAD_STEP, 10);
    check_cad("Print[1];\nISO-10303-21;\n", HYBEM_CAD_NONE, 0);
    static const char *const cases[][3] = {
        {"END-ISO-10303-21;", "END-ISO-10303-21;Print[1];", "line 12"},
        {"data;", "data;Merge \"a.geo\";", "line 3"},
        {"END-ISO-10303-21;", "", "cut short"},
        {"2.54E0", "NaN", "line 5"},
        {"2.54E0", "2 54", "line 5"},
        {"#4=", "#2=", "#2 is defined twice"},
        {"#6=", "#8=DOCUMENT_FILE('a');#6=", "line 10: #8 refers to another file"},
        {"#6=", "#8=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#1)));#9=SHAPE_REPRESENTATION('',(),#8);#6=",
         "one unit"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        check_no_cad(replaced(STEP, cases[k][0], cases[k][1]).text, cases[k][2]);
}

RUN_TESTS(CASE(geopdes_solids_give_their_outer_faces), CASE(gismo_surfaces_and_solids),
          CASE(gismo_faults_have_their_line), CASE(iges_ranges_and_transforms),
          CASE(iges_columns_survive_editors), CASE(iges_faults_have_their_line),
          CASE(trimmed_iges_is_left_to_a_mesher), CASE(step_is_checked_to_its_end))
