/* Gmsh's scripts can run commands, and Gmsh takes any file that it does not know for one. So it is
 * given only our own script, whose ShapeFromFile hands the model straight to OpenCASCADE. */
#include "geometry/gmsh.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/file.h"
#include "base/stopwatch.h"
#include "base/version.h"

#define SCRIPT "script.geo"
#define MESH "mesh.msh"
#define LOG "log"
#define FACTS "facts"
#define VERSION "version"

enum { EXIT_NOT_STARTED = 127, LARGEST_OUTPUT = 1 << 29, LONGEST_QUOTE = 200 };
enum { INTRICATE_FACES = 50 }; /* heuristic: such a model gets about a thousand elements or more */
static const rlim_t patient_seconds = 5; /* of CPU time */
static const rlim_t most_memory = (rlim_t)4 << 30;

static const char *model_name(const hybem_cad *cad)
{
    return cad->kind == HYBEM_CAD_STEP ? "model.step" : "model.iges";
}

static bool cannot_prepare(failure *why)
{
    return failure_set(why, 500, "", "Cannot prepare a run of Gmsh (%s); check TMPDIR's disk.",
                       strerror(errno));
}

static bool put(const gmsh_session *session, const char *name, const char *text, size_t size)
{
    char path[PATH_MAX];
    return path_join(path, session->folder, name) && file_write(path, text, size, false);
}

static char *take(const gmsh_session *session, const char *name, size_t *size)
{
    char path[PATH_MAX];
    if (!path_join(path, session->folder, name))
        return NULL;
    char *bytes = file_read(path, LARGEST_OUTPUT, size);
    unlink(path);
    return bytes;
}

static int wait_for(pid_t child)
{
    int status = -1;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

static bool start_cleaner(gmsh_session *session)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    session->cleaner = fork();
    if (session->cleaner == 0) {
        char byte = 0;
        setsid();
        close(ends[1]);
        while (read(ends[0], &byte, 1) < 0 && errno == EINTR)
            continue;
        disk_remove(session->folder);
        _exit(EXIT_SUCCESS);
    }
    close(ends[0]);
    session->cleaner_pipe = ends[1];
    return session->cleaner > 0;
}

bool gmsh_open(gmsh_session *session, const hybem_cad *cad, failure *why)
{
    *session = (gmsh_session){
        .cad = cad, .deadline = stopwatch_seconds() + GMSH_SECONDS, .cleaner_pipe = -1};
    const char *parent = getenv("TMPDIR");
    if (!path_join(session->folder, parent && parent[0] ? parent : "/tmp", "hybem-cad-XXXXXX") ||
        !mkdtemp(session->folder))
        return cannot_prepare(why);
    if (!start_cleaner(session)) {
        cannot_prepare(why);
        rmdir(session->folder);
        return false;
    }
    return put(session, model_name(cad), cad->text, cad->size) || cannot_prepare(why);
}

void gmsh_close(gmsh_session *session)
{
    if (session->cleaner_pipe >= 0)
        close(session->cleaner_pipe);
    if (session->cleaner > 0)
        wait_for(session->cleaner);
}

/* In these scripts a For ends its line, or Gmsh would run its body only once. */

/* OpenCASCADE can lose a solid without a word, so the union's volume and box are checked. */
static const char union_script[] =
    "If (#solids() > 1)\n"
    "  sum = 0; most = 0;\n"
    "  For k In {0 : #solids() - 1}\n"
    "    one = Mass Volume{solids(k)}; sum += one; most = Max(most, one);\n"
    "  EndFor\n"
    "  before() = BoundingBox Volume{solids()};\n"
    "  parts() = BooleanUnion{Volume{solids(0)}; Delete;}\n"
    "                        {Volume{solids({1 : #solids() - 1})}; Delete;};\n"
    "  all = 0;\n"
    "  For k In {0 : #parts() - 1}\n"
    "    all += Mass Volume{parts(k)};\n"
    "  EndFor\n"
    "  after() = BoundingBox Volume{parts()};\n"
    "  lost = all < 0.9999 * most || all > 1.0001 * sum;\n"
    "  For k In {0 : 2}\n"
    "    lost += after(k + 3) - after(k) < 0.9 * (before(k + 3) - before(k));\n"
    "  EndFor\n"
    "  If (lost) Error(\"its solids could not be united\"); Abort; EndIf\n"
    "EndIf\n";

/* A face comes to a point where it has an edge of no length. */
static const char tips_script[] =
    "curves() = Curve{:};\n"
    "For k In {0 : #curves() - 1}\n"
    "  length = Mass Curve{curves(k)};\n"
    "  If (length < 1e-9 * extent)\n"
    "    ends() = PointsOf{Curve{curves(k)};}; x() = Point{ends(0)};\n"
    "    Printf(\"%.17g %.17g %.17g\", x(0), x(1), x(2)) >> \"" FACTS "\";\n"
    "  EndIf\n"
    "EndFor\n";

/* About a fold, in lengths of its curved side. Were the size to jump at the ball's surface, a long
 * straight edge beside the fold could pass it by, and the slivers around it would fold in their
 * turn. These took the fewest turns on plates with holes near their edges. */
static const double fold_radius = 1.2, fold_size = 0.4, fold_growth = 3;

/* Outside the ball the size grows by `growth` times the distance. */
static void write_ball(FILE *script, const double middle[3], double unit, double radius,
                       double size, double growth)
{
    fprintf(script,
            "k += 1; Field[k] = Ball; Field[k].VOut = extent; Field[k].Thickness = extent * %.9g;\n"
            "Field[k].Radius = %.9g; Field[k].VIn = %.9g;\n",
            1 / growth, unit * radius, unit * size);
    for (int c = 0; c < 3; c++)
        fprintf(script, "Field[k].%cCenter = %.17g;\n", "XYZ"[c], unit * middle[c]);
}

static void write_sizes(FILE *script, const gmsh_session *session, gmsh_recipe recipe)
{
    const double unit = session->cad->unit;
    fputs("k = 0;\n", script);
    for (const hybem_fold *fold = recipe.folds; fold && fold < recipe.folds + recipe.fold_count;
         fold++)
        write_ball(script, fold->middle, unit, fold_radius * fold->length, fold_size * fold->length,
                   fold_growth);
    for (int k = 0; k < session->zones.count; k++) {
        const zone *place = &session->zones.items[k];
        const double size = place->span / recipe.per_circle;
        write_ball(script, place->middle, unit, place->radius, size, 5.0 / recipe.per_circle);
        fprintf(script, "Mesh.MeshSizeMin = Min(Mesh.MeshSizeMin, %.9g);\n", unit * size);
    }
    if (recipe.fold_count > 0)
        fputs("Mesh.MeshSizeMin = Mesh.MeshSizeMin / 4;\n", script);
    if (recipe.fold_count + session->zones.count > 0)
        fputs("Field[k + 1] = Min; Field[k + 1].FieldsList = {1 : k}; Background Field = k + 1;\n",
              script);
}

/* OpenCASCADE turns all lengths into mm. The least size ends the refinement at a cone's tip. Gmsh's
 * own precision for the sizes along a curve, 1e-9, would take half of its time. */
static bool put_script(const gmsh_session *session, gmsh_recipe recipe)
{
    char path[PATH_MAX];
    FILE *script = path_join(path, session->folder, SCRIPT) ? fopen(path, "we") : NULL;
    if (!script)
        return false;
    fprintf(script,
            "Printf(\"%%g.%%g\", GMSH_MAJOR_VERSION, GMSH_MINOR_VERSION) > \"" VERSION "\";\n"
            "SetFactory(\"OpenCASCADE\");\n"
            "Geometry.OCCSewFaces = %d;\n"
            "Geometry.OCCUseGenericClosestPoint = %d;\n"
            "usual = Geometry.Tolerance;\n"
            "Geometry.Tolerance = Max(usual, %.9g);\n"
            "shapes() = ShapeFromFile(\"%s\");\n"
            "Geometry.Tolerance = usual;\n"
            "solids() = Volume{:};\n"
            "%s"
            "left() = Volume{:};\n"
            "faces() = Surface{:};\n"
            "If (#faces() == 0) Error(\"the file holds no surfaces\"); Abort; EndIf\n"
            "For k In {0 : #faces() - 1}\n"
            "  Physical Surface(faces(k)) = {faces(k)};\n"
            "EndFor\n"
            "b() = BoundingBox Surface{faces()};\n"
            "extent = Sqrt((b(3) - b(0))^2 + (b(4) - b(1))^2 + (b(5) - b(2))^2);\n"
            "Printf(\"%%g %%g %%g\", #solids(), #left(), extent) > \"" FACTS "\";\n"
            "%s"
            "n = %d;\n"
            "Mesh.MeshSizeFromCurvature = n;\n"
            "Mesh.MinimumCirclePoints = n + 1;\n"
            "Mesh.MinimumCurvePoints = 1 + Floor(n / 3);\n"
            "Mesh.MeshSizeMax = 3 * extent / n;\n"
            "Mesh.MeshSizeMin = extent / n^3;\n"
            "Mesh.MeshSizeFromPoints = 0;\n"
            "Mesh.LcIntegrationPrecision = 1e-5;\n"
            "Mesh.MeshSizeExtendFromBoundary = 0;\n"
            "Mesh.ElementOrder = Min(%d, #faces() >= %d ? %d : 99);\n"
            "Mesh.RecombineAll = %d;\n"
            "Mesh.RecombinationAlgorithm = 0;\n"
            "Mesh.RecombineOptimizeTopology = 0;\n"
            "Mesh.ScalingFactor = %.17g;\n",
            recipe.sew, session->own_projection, recipe.sew ? session->gap * session->extent : 0,
            model_name(session->cad), session->unite ? union_script : "", tips_script,
            recipe.per_circle, recipe.order, INTRICATE_FACES, session->intricate_order,
            recipe.quadrilaterals, 1 / session->cad->unit);
    write_sizes(script, session, recipe);
    const bool written = !ferror(script);
    return fclose(script) == 0 && written;
}

static bool lower_limit(int resource, rlim_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_cur < most ? limit.rlim_cur : most;
    return setrlimit(resource, &limit) == 0;
}

/* "NAME=value" if that is set. */
static char *inherited(const char *prefix)
{
    char **entry = environ;
    while (*entry && strncmp(*entry, prefix, strlen(prefix)) != 0)
        entry++;
    return *entry;
}

/* Runs between fork and exec, so it makes system calls only. The alarm outlasts the exec. */
static void exec_gmsh(const gmsh_session *session, unsigned seconds, pid_t parent)
{
    char *const arguments[] = {"gmsh", SCRIPT, "-2", "-format", "msh2",
                               "-o",   MESH,   "-v", "2",       NULL};
    char *const environment[] = {
        "HOME=.",           "OMP_NUM_THREADS=1",           "OPENBLAS_NUM_THREADS=1",
        inherited("PATH="), inherited("LD_LIBRARY_PATH="), NULL};
    sigset_t none;
    sigemptyset(&none);
    signal(SIGALRM, SIG_DFL);
    signal(SIGXCPU, SIG_DFL);
    alarm(seconds);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
        prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && chdir(session->folder) == 0 &&
        (session->own_projection || lower_limit(RLIMIT_CPU, patient_seconds)) &&
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
        dup2(open(LOG, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), STDOUT_FILENO) >= 0 &&
        dup2(STDOUT_FILENO, STDERR_FILENO) >= 0 && lower_limit(RLIMIT_CORE, 0) &&
        lower_limit(RLIMIT_DATA, most_memory) && lower_limit(RLIMIT_FSIZE, LARGEST_OUTPUT) &&
        sigprocmask(SIG_SETMASK, &none, NULL) == 0)
        execvpe(arguments[0], arguments, environment);
    _exit(EXIT_NOT_STARTED);
}

/* A face left without elements is only a warning to Gmsh. */
static bool check_run(int status, const char *log, failure *why)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_STARTED)
        return failure_set(why, 422, "",
                           "STEP and trimmed IGES files need the program gmsh, which could not be "
                           "started. Install Gmsh " LEAST_GMSH
                           " or later (apt install gmsh), or send a mesh.");
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        return failure_set(why, 422, "",
                           "Gmsh did not mesh the file within %d s. Remove its small features, or "
                           "send a mesh of it.",
                           GMSH_SECONDS);
    const char *error = strstr(log, "Error   : ");
    const char *reason = error                                    ? error + strlen("Error   : ")
                         : strstr(log, "consists of no elements") ? "a face got no elements"
                         : status != 0 ? "it crashed or ran out of memory"
                                       : NULL;
    return !reason || failure_set(why, 422, "",
                                  "Gmsh could not mesh the file: %.*s. Export it again as a solid, "
                                  "or send a mesh of it.",
                                  (int)fmin(strcspn(reason, "\n\033"), LONGEST_QUOTE), reason);
}

static bool run(const gmsh_session *session, gmsh_recipe recipe, int *status)
{
    const double seconds = ceil(session->deadline - stopwatch_seconds());
    const pid_t parent = getpid();
    const pid_t child = put_script(session, recipe) ? fork() : -1;
    if (child == 0)
        exec_gmsh(session, (unsigned)fmax(seconds, 1), parent);
    if (child > 0)
        *status = wait_for(child);
    return child > 0;
}

static bool check_version(const gmsh_session *session, failure *why)
{
    size_t size = 0;
    char *found = take(session, VERSION, &size);
    if (found)
        found[strcspn(found, "\n")] = '\0';
    const bool fine =
        !found || !*found || version_is_at_least(found, LEAST_GMSH) ||
        failure_set(why, 422, "",
                    "STEP and trimmed IGES files need Gmsh " LEAST_GMSH " or later, and "
                    "the one on PATH is %.20s. Install a newer one, or send a mesh.",
                    found);
    free(found);
    return fine;
}

static void take_facts(gmsh_session *session)
{
    size_t size = 0;
    char *counts = take(session, FACTS, &size), *at = counts;
    for (int k = 0; k < 2; k++)
        session->solids[k] = counts ? (int)strtol(at, &at, 10) : 0;
    if (counts)
        session->extent = strtod(at, &at);
    session->tip_count = 0;
    for (int k = 0; counts && k < 3 * GMSH_MOST_TIPS; k++) {
        const char *before = at;
        session->tips[k] = strtod(before, &at) / session->cad->unit;
        if (at == before)
            break;
        session->tip_count = (k + 1) / 3;
    }
    free(counts);
}

/* OpenCASCADE places the inner nodes best, but on large splines it takes minutes where Gmsh's own
 * projection takes seconds. */
char *gmsh_mesh(gmsh_session *session, gmsh_recipe recipe, size_t *size, failure *why)
{
    int status = 0;
    bool started = run(session, recipe, &status);
    if (started && WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU && !session->own_projection) {
        session->own_projection = true;
        started = run(session, recipe, &status);
    }
    if (!started) {
        cannot_prepare(why);
        return NULL;
    }
    take_facts(session);
    char *log = take(session, LOG, size);
    char *mesh = take(session, MESH, size);
    const bool fine = check_version(session, why) && check_run(status, log ? log : "", why) &&
                      (mesh || cannot_prepare(why));
    free(log);
    if (fine)
        return mesh;
    free(mesh);
    return NULL;
}
