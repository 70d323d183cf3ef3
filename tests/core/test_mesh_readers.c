#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "check.h"
#include "formats/text.h"
#include "groups.h"
#include "mesh/surface.h"

enum { MOST_BYTES = 1 << 15 };

typedef struct {
    char name[64], bytes[MOST_BYTES];
    size_t size;
} sample;

/* The fuzzer's seeds for meshes each hold a box of 1 x 2 x 3. Most come from Gmsh and meshio. */
static void load(const char *path, sample *file)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        FAIL("cannot open %s", path);
    snprintf(file->name, sizeof file->name, "%s", strstr(path, "fuzz/surface/") + 13);
    file->size = fread(file->bytes, 1, MOST_BYTES - 1, stream);
    file->bytes[file->size] = '\0';
    fclose(stream);
}

static void each_box(const char *pattern, void (*check)(const sample *, const void *),
                     const void *context)
{
    char paths[1024];
    snprintf(paths, sizeof paths, "%s/fuzz/surface/%s", TESTS_FOLDER, pattern);
    glob_t found;
    assert_int_equal(glob(paths, GLOB_BRACE, NULL, &found), 0);
    for (size_t k = 0; k < found.gl_pathc; k++) {
        static sample file;
        load(found.gl_pathv[k], &file);
        check(&file, context);
    }
    globfree(&found);
}

static hybem_surface *surface_of(const char *name, const void *bytes, size_t size)
{
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    if (hybem_surface_read(bytes, size, &surface, &err) != HYBEM_OK)
        FAIL("%s: %s", name, err.message);
    return surface;
}

static void check_body(const char *name, const void *bytes, size_t size, double area, double volume)
{
    hybem_surface *surface = surface_of(name, bytes, size);
    const hybem_surface_info *info = &surface->info;
    if (!(fabs(info->area - area) < 1e-10 && fabs(info->volume - volume) < 1e-10) || *info->defect)
        FAIL("%s: area %.15g, volume %.15g. %s", name, info->area, info->volume, info->defect);
    hybem_surface_destroy(surface);
}

static void check_box(const sample *file, const void *unused)
{
    (void)unused;
    check_body(file->name, file->bytes, file->size, 22, 6);
}

#define MESHES "{abaqus,gzip,medit,msh,msms,nastran,obj,off,ply,stl,ucd,vtk,vtu}/*"

TEST(every_format_gives_the_box)
{
    each_box(MESHES, check_box, NULL);
}

/* With a byte-order mark, CRLF, blank lines, tabs and capitals; then the same in UTF-16. */
static void check_retyped(const sample *file, const void *unused)
{
    (void)unused;
    static char narrow[4 * MOST_BYTES] = "\xEF\xBB\xBF", wide[8 * MOST_BYTES] = "\xFF\xFE";
    if (strlen(file->bytes) < file->size)
        return;
    const bool base64 = strstr(file->name, "base64");
    char *end = narrow + 3;
    for (const char *c = file->bytes; *c; c++)
        if (*c == '\n')
            end = stpcpy(end, "\r\n\r\n");
        else
            *end++ = (char)(*c == ' ' ? '\t' : *c >= 'a' && *c <= 'z' && !base64 ? *c - 32 : *c);
    const size_t size = (size_t)(end - narrow);
    check_body(file->name, narrow, size, 22, 6);
    for (size_t k = 3; k < size; k++)
        wide[2 * k - 4] = narrow[k];
    check_body(file->name, wide, 2 * size - 4, 22, 6);
}

TEST(ordinary_variations_read_the_same)
{
    each_box(MESHES, check_retyped, NULL);
}

/* OBJ and VTK's POLYDATA have no mark at their end, and are left open. Other files may only lose
 * what follows the mesh. */
static void check_truncations(const sample *file, const void *unused)
{
    (void)unused;
    const bool unmarked = strstr(file->name, "obj") || strstr(file->name, "strips");
    for (size_t size = 0; size < file->size; size += size + 100 < file->size ? 1 + size / 40 : 1) {
        hybem_surface *surface = NULL;
        hybem_error err = {0};
        const hybem_status status = hybem_surface_read(file->bytes, size, &surface, &err);
        const bool placed =
            !strncmp(err.message, "line ", 5) || !strncmp(err.message, "offset ", 7);
        if (surface && surface->info.closed)
            check_body(file->name, file->bytes, size, 22, 6);
        else if (surface ? !unmarked : status != HYBEM_ERR_FORMAT || (size > 140 && !placed))
            FAIL("%s, cut to %zu bytes: \"%s\"", file->name, size, err.message);
        hybem_surface_destroy(surface);
    }
}

TEST(truncations_are_refused_with_their_place)
{
    each_box(MESHES, check_truncations, NULL);
}

static void check_refused(const void *bytes, size_t size, const char *words)
{
    hybem_surface *surface = NULL;
    hybem_error err = {0};
    if (hybem_surface_read(bytes, size, &surface, &err) != HYBEM_ERR_FORMAT ||
        !strstr(err.message, words))
        FAIL("\"%s\" does not say \"%s\"", err.message, words);
}

typedef struct {
    const char *file, *good, *bad, *words;
} fault;

static void check_fault(const sample *file, const void *context)
{
    const fault *f = context;
    const char *at = memmem(file->bytes, file->size, f->good, strlen(f->good));
    if (!at)
        FAIL("%s does not hold \"%s\"", file->name, f->good);
    static char bytes[2 * MOST_BYTES];
    const char *rest = at + strlen(f->good);
    char *end = stpcpy(mempcpy(bytes, file->bytes, (size_t)(at - file->bytes)), f->bad);
    end = mempcpy(end, rest, (size_t)(file->bytes + file->size - rest));
    check_refused(bytes, (size_t)(end - bytes), f->words);
}

TEST(faults_are_refused_with_their_place)
{
    static const fault FAULTS[] = {
        {"obj/*", "v 1 2 0", "v 1 nan 0", "line 6: a coordinate"},
        {"obj/*", "v 1 2 0", "v 1 2", "line 6: a vertex has 2"},
        {"obj/*", "f 2 3 7 6", "f 2 3 7 10", "line 21: a face uses vertex 10"},
        {"obj/*", "f 2 3 7 6", "f 2 3 7 -9", "line 21: a face uses vertex -9"},
        {"obj/*", "f 2 3 7 6", "f 2 3", "line 21: a face has 2"},
        {"obj/*", "f 4 1 5 8 9", "f 4 1 8 5 9", "line 25: a polygon crosses"},
        {"obj/*", "l 1 7", "surf 0 1 0 1 1 2 3 4", "line 22: free-form"},
        {"ucd/*", "9 7 0", "9 2000000000 0", "line 2: the number of cells"},
        {"ucd/*", "9 7 0", "9 6 0", "line 18"},
        {"ucd/*", "quad 1 2", "quad2 1 2", "line 18: \"quad2\""},
        {"ucd/*", "quad 1 2", "quad 1 12", "line 18: a cell uses node 12"},
        {"ucd/*", "9 0.5", "8 0.5", "two nodes before here have the number 8"},
        {"ucd/*", "5 quad 1 2 3 4", "5 tet 1 2 9 7", "three volume cells"},
        {"off/plain.off", "8 6", "8 5", "line 16: \"4\" stands where the end"},
        {"off/plain.off", "8 6", "9 6", "line 17: the file ends"},
        {"off/plain.off", "4 7\n", "4 8\n", "line 16: a face's vertex is 8"},
        {"off/plain.off", "1 2 0", "1 2", "line 5: a vertex has 2"},
        {"off/plain.off", "OFF", "4OFF", "line 1: 4OFF"},
        {"off/plain.off", "OFF", "nOFF 3", "line 1: the counts must share a line"},
        {"off/plain.off", "OFF", "OFF BINARY", "binary OFF"},
        {"medit/hex.mesh", "Hexahedra", "HexahedraQ2", "line 20: Medit's \"HexahedraQ2\""},
        {"medit/hex.mesh", "7 8 7", "7 9 7", "line 22: a cell's vertex is 9"},
        {"medit/hex.mesh", "\n3\n", "\n2\n", "Dimension 3"},
        {"medit/prisms.mesh", "Prisms\n2", "Prisms\n1", "line 18: \"1\" stands where a keyword"},
        {"abaqus/*", "** A comment", "*Include, input=b.inp", "line 3: *INCLUDE"},
        {"abaqus/*", "*Node", "*System\n1, 0, 0\n*Node", "line 5: *SYSTEM"},
        {"abaqus/*", "*Node", "*Node, system=C", "line 5: *NODE has SYSTEM=C"},
        {"abaqus/*", "*Node", "*Node, input=b", "from \"b\""},
        {"abaqus/*", "C3D8R", "C3D27", "type \"C3D27\""},
        {"abaqus/*", "C3D8R", "C3D6", "line 17: \"70,\""},
        {"abaqus/*", "70, 80\n*", "70, 90\n*", "line 16: element 1 uses node 90"},
        {"abaqus/*", "part=Box", "part=Bag", "no part \"Bag\""},
        {"abaqus/*", "20, 1, 0, 0", "20, 1,5, 0,5, 0", "line 7: node 20 has more"},
        {"abaqus/*", "20, 1,", "10, 1,", "the number 10"},
        {"abaqus/*", "1., 1., 90", "1., 0., 90", "has no length"},
        {"nastran/*", "PSOLID,7,1", "INCLUDE 'b.bdf'", "line 17: INCLUDE"},
        {"nastran/*", "GRID,3,0", "GRID,3,4", "line 10: GRID uses the local coordinate system 4"},
        {"nastran/*", "PSOLID,7,1", "GRDSET,,4", "line 17: GRDSET"},
        {"nastran/*", "CHEXA", "CHEXA2", "line 5: the entry \"CHEXA2\""},
        {"nastran/*", "+A,7,8", "+A,7,8,1", "line 5: CHEXA has 9 nodes"},
        {"nastran/*", "+A,7,8", "+B,7,8", "out of order"},
        {"nastran/*", "*,3.\n", "", "line 12: the continuation"},
        {"nastran/*", "+A,7,8", "+A,7,9", "line 5: a cell uses node 9"},
        {"nastran/*", "PSOLID,7,1", "BEGIN SUPER=1", "\"BEGIN SU\""},
        {"nastran/*", "PSOLID,7,1", "=,*1", "entry \"=\""},
        {"msms/*", "8 1 1.00", "9 1 1.00", "line 11: the .vert file counts 9 but holds 8"},
        {"msms/*", "12 1 1.00", "11 1 1.00", "the .face file counts 11"},
        {"msms/*", "1 4 3 1", "1 4 9 1", "line 4: a vertex in the .face file is 9"},
        {"abaqus/*", "20, 1, 0, 0", "20, 1,5, 0, 0", "line 7: node 20 has more"},
        {"abaqus/*", "** A comment", "*Incl, inp=b.inp", "line 3: *INCL"},
        {"abaqus/*", "type=S4R", "type=S4R, inp=b", "from \"b\""},
        {"nastran/*", "*,3.", "*       3,5", "line 12: the continuation"},
        {"stl/text.stl", "vertex 0.0", "vertex inf", "line 4: a coordinate"},
        {"stl/binary.stl", "\x0C", "\x0B", "offset 80: as binary STL, the file counts 11"},
        {"stl/binary.stl", "\x80\x3F", "\xC0\x7F", "a coordinate is nan"},
        {"ply/text.ply", "face 8", "face 7", "more than its header counts"},
        {"ply/text.ply", "4 3 0 4 7", "4 3 0 4 8", "line 26: a face's vertex is 8"},
        {"ply/text.ply", "double z", "double w", "lack a property"},
        {"ply/big-endian.ply", "vertex 8", "vertex 2000000000", "offset"},
        {"msh/v2-big-endian.msh", "$Nodes\n8", "$Nodes\n999999999", "the number of nodes"},
        {"msh/v2-tet10.msh", "\n1 9 2", "\n1 20 2", "element type 20 is not read"},
        {"msh/v2-tet10.msh", "2.2 0", "3 0", "line 2: MSH version 3"},
        {"msh/v40-hex27.msh", " 27\n", " 26\n", "counts 26 but holds 27"},
        {"vtk/voxel.vtk", "\n11\n", "\n42\n", "line 18: VTK's cell type 42 (polyhedron)"},
        {"vtk/voxel.vtk", "\n11\n", "\n10\n", "type 10 with 8 nodes"},
        {"vtk/voxel.vtk", "2 14", "2 15", "line 16: the cells hold 14"},
        {"vtk/voxel.vtk", "UNSTRUCTURED", "STRUCTURED", "line 4: \"STRUCTURED_GRID\""},
        {"vtu/text.vtu", "Cells=\"8", "Cells=\"7", "the end of the array"},
        {"vtu/base64-zlib.vtu", "Points=\"8", "Points=\"8000000", "the counts need"},
        {"vtu/base64-zlib.vtu", "ZLib", "LZ4", "line 2: \"vtkLZ4DataCompressor\""},
        {"vtu/base64-zlib.vtu", "=eJ", "=eK", "block is damaged"}};
    for (size_t k = 0; k < sizeof FAULTS / sizeof *FAULTS; k++)
        each_box(FAULTS[k].file, check_fault, &FAULTS[k]);
}

static void check_floor(const sample *file, const void *name)
{
    hybem_surface *surface = surface_of(file->name, file->bytes, file->size);
    assert_int_equal(surface->labels.names.count, strstr(file->name, "obj") ? 3 : 2);
    for (int f = 0; f < surface->facets.face_count; f++) {
        const int *nodes = surface->facets.links.items + surface->facets.faces[f].first;
        double height = 0;
        for (int k = 0; k < 3; k++)
            height += surface->facets.nodes[nodes[k]].z + surface->middle.z;
        assert_int_equal(patch_is_in(surface, f, name), height < 0.1);
    }
    hybem_surface_destroy(surface);
}

TEST(groups_survive_on_the_boundary_of_a_volume)
{
    each_box("{msh/{v2-tet10,v2-binary-hex20,v40-hex27,v41*}.msh,obj/*}", check_floor, "floor");
    each_box("msh/v1*", check_floor, "1");
    each_box("medit/hex.mesh", check_floor, "5");
    each_box("ucd/*", check_floor, "5");
}

#define TET_NODES "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
#define TET_FACES "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"

TEST(a_group_of_gmsh_may_have_no_dimension)
{
    static const char file[] =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n-1 1 \"any\"\n$EndPhysicalNames\n"
        "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n"
        "$Elements\n1\n1 4 2 1 1 1 2 3 4\n$EndElements\n";
    check_body("tetrahedron", file, sizeof file - 1, (3 + sqrt(3)) / 2, 1.0 / 6);
}

/* A tetrahedron of volume 1/6 (nodes 1 to 4) inside one of volume 36, and cells that fill both. */
static const int NESTED_NODES[8][3] = {{0, 0, 0},    {1, 0, 0},   {0, 1, 0},   {0, 0, 1},
                                       {-1, -1, -1}, {5, -1, -1}, {-1, 5, -1}, {-1, -1, 5}};
static const char *const NESTED_CELLS[] = {"1 2 3 4", "1 2 3 5", "2 3 5 6", "3 5 6 7", "1 2 4 5",
                                           "2 4 5 6", "4 5 6 8", "1 3 4 5", "3 4 5 7", "4 5 7 8",
                                           "2 3 4 6", "3 4 6 7", "4 6 7 8"};
static const char *const NESTED_FACES[] = {"1 3 2", "1 2 4", "1 4 3", "2 3 4",
                                           "5 7 6", "5 6 8", "5 8 7", "6 7 8"};

/* The file lists the first `faces` faces. `repair` is part of the repair about them, or NULL. */
static void check_nested(bool medit, int faces, double volume, const char *repair)
{
    enum { CELLS = sizeof NESTED_CELLS / sizeof *NESTED_CELLS };
    char file[2048], *end = file;
    end += sprintf(end, medit ? "MeshVersionFormatted 1\nDimension 3\nVertices\n8\n"
                              : "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n");
    for (int k = 0; k < 8; k++) {
        const int *x = NESTED_NODES[k];
        end += medit ? sprintf(end, "%d %d %d 0\n", x[0], x[1], x[2])
                     : sprintf(end, "%d %d %d %d\n", k + 1, x[0], x[1], x[2]);
    }
    end += medit ? sprintf(end, "Triangles\n%d\n", faces)
                 : sprintf(end, "$EndNodes\n$Elements\n%d\n", faces + CELLS);
    for (int k = 0; k < faces; k++)
        end += medit ? sprintf(end, "%s 1\n", NESTED_FACES[k])
                     : sprintf(end, "%d 2 2 1 1 %s\n", k + 1, NESTED_FACES[k]);
    if (medit)
        end += sprintf(end, "Tetrahedra\n%d\n", CELLS);
    for (int k = 0; k < CELLS; k++)
        end += medit ? sprintf(end, "%s 1\n", NESTED_CELLS[k])
                     : sprintf(end, "%d 4 2 1 1 %s\n", faces + k + 1, NESTED_CELLS[k]);
    end = stpcpy(end, medit ? "End\n" : "$EndElements\n");

    hybem_surface *surface = surface_of("nested", file, (size_t)(end - file));
    if (!(fabs(surface->info.volume - volume) < 1e-10))
        FAIL("%d faces: volume %.15g, expected %.15g", faces, surface->info.volume, volume);
    int told = 0;
    for (int k = 0; k < surface->repairs.count; k++)
        if (strstr(surface->repairs.lines[k], "listed")) {
            assert_true(repair && strstr(surface->repairs.lines[k], repair));
            told++;
        }
    assert_int_equal(told, repair != NULL);
    hybem_surface_destroy(surface);
}

TEST(a_closed_surface_among_the_cells_is_the_body_only_in_medit)
{
    check_nested(true, 4, 1.0 / 6, "closed surface of 4 listed faces");
    check_nested(false, 4, 36, "left out 4 listed inner faces");
    for (int medit = 0; medit < 2; medit++) {
        check_nested(medit, 3, 36, NULL); /* the faces do not close */
        check_nested(medit, 8, 36, NULL); /* the boundary is listed too */
    }
}

TEST(names_become_utf8)
{
    static const char *const FILES[] = {TET_NODES "g c\xC3\xB4t\xC3\xA9 1 \n" TET_FACES,
                                        TET_NODES "g c\xF4t\xE9 1\n" TET_FACES};
    for (int k = 0; k < 2; k++) {
        hybem_surface *surface = surface_of("tet", FILES[k], strlen(FILES[k]));
        assert_string_equal(hybem_surface_group(surface, 0), "c\xC3\xB4t\xC3\xA9 1");
        hybem_surface_destroy(surface);
    }
}

/* A prism of height 1 on a comb, with corners in straight rows, from each corner in turn. */
TEST(concave_polygons_keep_their_shape)
{
    static const int COMB[][2] = {{0, 0}, {2, 0}, {4, 0}, {5, 0}, {5, 3}, {4, 3}, {4, 1}, {3, 1},
                                  {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}, {0, 1}};
    enum { N = sizeof COMB / sizeof *COMB };
    for (int first = 0; first < N; first++) {
        char file[2048], *end = file;
        for (int k = 0; k < 2 * N; k++)
            end += sprintf(end, "v %d %d %d\n", COMB[(first + k) % N][0], k / N,
                           COMB[(first + k) % N][1]);
        for (int k = 1; k <= N; k++)
            end += sprintf(end, "f %d %d %d %d\n", k, k % N + 1, k % N + 1 + N, k + N);
        for (int k = 0; k < 2 * N; k++)
            end += sprintf(end, k % N ? " %d" : "\nf %d", k + 1);
        check_body("comb", file, (size_t)(end - file), 2 * 11 + 24, 11);
    }
}

/* Gmsh 2 repeats a cell for each of its physical groups. A loose shell beside it stays. */
TEST(repeated_cells_count_once_and_loose_faces_stay)
{
    static const char FILE_TEXT[] =
        "# caf\xE9\n$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 "
        "0 0 1\n"
        "5 5 0 0\n6 6 0 0\n7 5 1 0\n8 5 0 1\n$EndNodes\n$Elements\n6\n1 4 1 1 1 2 3 4\n"
        "2 4 1 2 1 2 3 4\n3 2 0 5 7 6\n4 2 0 5 6 8\n5 2 0 5 8 7\n6 2 0 6 7 8\n$EndElements\n";
    check_body("two tets", FILE_TEXT, sizeof FILE_TEXT - 1, 3 + sqrt(3), 1.0 / 3);
}

TEST(short_numbers_round_as_strtod_does)
{
    uint64_t random = 1;
    for (int k = 0; k < 20000; k++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        char word[64];
        snprintf(word, sizeof word, k % 2 ? "%.*e" : "%.*g", k % 19,
                 ldexp((double)(int64_t)random, k % 200 - 160));
        hybem_text text;
        double value = 0;
        CHECK_OK(hybem_text_init(&text, word, strlen(word), &err));
        CHECK_OK(hybem_text_number(&text, "it", &value, &err));
        CHECK_NEAR(value, strtod(word, NULL), 0);
        hybem_text_free(&text);
    }
}

TEST(gzip_is_refused_past_its_limit)
{
    enum { MIB = 1 << 20, MEMBER = 2048, MEMBERS = 513 };
    static unsigned char zeros[MIB], file[MEMBERS * MEMBER];
    z_stream stream = {.next_in = zeros, .avail_in = MIB, .next_out = file, .avail_out = MEMBER};
    assert_int_equal(deflateInit2(&stream, 9, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_RLE), Z_OK);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    for (size_t k = 1; k < MEMBERS; k++)
        memcpy(file + k * stream.total_out, file, stream.total_out);
    check_refused(file, MEMBERS * stream.total_out, "more than 512 MiB");
    deflateEnd(&stream);
}

RUN_TESTS(CASE(a_group_of_gmsh_may_have_no_dimension), CASE(every_format_gives_the_box),
          CASE(ordinary_variations_read_the_same), CASE(truncations_are_refused_with_their_place),
          CASE(faults_are_refused_with_their_place),
          CASE(groups_survive_on_the_boundary_of_a_volume),
          CASE(a_closed_surface_among_the_cells_is_the_body_only_in_medit), CASE(names_become_utf8),
          CASE(concave_polygons_keep_their_shape),
          CASE(repeated_cells_count_once_and_loose_faces_stay),
          CASE(short_numbers_round_as_strtod_does), CASE(gzip_is_refused_past_its_limit))
