# shellcheck shell=bash
# The steps of `./dev test`. They run from the project's root.

# The API tests that also run under the sanitizers, and in `quick`. Between them they reach the
# daemon's routes, the store, clerks, workers, uploads, studies and every kind of job.
SMOKE_FILES=(sanitizers jobs cache job_tools meshes http access release study_service examples
    laplace_requests)
SMOKE_FILTER='not a_thousand_cases and not public_files'
# The C tests that `quick` leaves out: the two slowest.
SLOW_C_TESTS='^test_(hunt|regions)$'

# run_ctest FOLDER ARGUMENTS... Two tests at a time, so that one fills the other's serial parts.
# They share the cores, so threads that wait must sleep soon.
run_ctest() {
    (cd "$1" && GOMP_SPINCOUNT=1000 OPENBLAS_THREAD_TIMEOUT=4 \
        ctest --parallel 2 --output-on-failure --no-tests=error "${@:2}")
}

# run_pytest FOLDER ARGUMENTS... Paths among the arguments replace the folder.
run_pytest() {
    build_with_tests "$BUILD"
    HYBEM=${HYBEM:-$BUILD/hybem} HYBEM_BUILD=$BUILD "$PYTHON" -m pytest -o testpaths="$1" "${@:2}"
}

# run_smoke_tests EXECUTABLE
run_smoke_tests() {
    local files=("${SMOKE_FILES[@]/#/tests/api/test_}")
    HYBEM=$1 "$PYTHON" -m pytest -k "$SMOKE_FILTER" "${files[@]/%/.py}"
}

# sanitized PART ARGUMENTS... The arguments are ctest's.
sanitized() {
    local folder=$BUILD-sanitize
    build_with_tests "$folder" -DHYBEM_SANITIZE=ON
    export UBSAN_OPTIONS=${UBSAN_OPTIONS:-print_stacktrace=1}
    case $1 in
    core) run_ctest "$folder" "${@:2}" ;;
    service) HYBEM_SANITIZED=1 run_smoke_tests "$folder/hybem" ;;
    esac
}

quick() {
    case $1 in
    lint) run_lint format layers ;;
    core) test_step core --exclude-regex "$SLOW_C_TESTS" ;;
    api)
        build_with_tests "$BUILD"
        run_smoke_tests "${HYBEM:-$BUILD/hybem}"
        ;;
    esac
}

test_step() {
    local step=$1
    shift
    case $step in
    lint) run_lint "$@" ;;
    core)
        require core
        build_with_tests "$BUILD"
        run_ctest "$BUILD" "$@"
        ;;
    sanitize)
        require core api
        if (($# > 0)); then sanitized core "$@"; else run_steps sanitized core service; fi
        ;;
    quick)
        require lint core api
        run_steps quick lint core api
        ;;
    arm)
        require arm
        build_arm_objects
        ;;
    fuzz) run_fuzzers 10 1 ;;
    api | web | install)
        require "$step"
        run_pytest "tests/$step" "$@"
        ;;
    fuzzers) build_fuzzers ;;
    pytest) run_pytest tests ;;
    sanitized-core | sanitized-service) sanitized "${step#*-}" ;;
    together) run_beside_pytest lint core arm fuzzers sanitized-core ;;
    esac
}

# run_when_idle STEPS... Call it in a subshell: the priority cannot be raised again.
run_when_idle() {
    renice -n 19 -p "$BASHPID" >/dev/null
    export GLIBC_TUNABLES=glibc.malloc.hugetlb=1 # spares the compilers most page faults
    run_steps test_step "$@"
}

# run_beside_pytest STEPS... gives them the time that pytest leaves, and shows their output last.
# Nothing goes through the pipe: unlike `&`, it lets Ctrl-C reach both sides.
run_beside_pytest() {
    local log=$BUILD/steps.log status
    finish_build
    say "running $* beside pytest, into $log"
    set +e
    (run_when_idle "$@" &>"$log") | run_steps test_step pytest
    status=$?
    set -e
    cat "$log"
    return "$status"
}

run_test() {
    if (($# > 0)); then
        check_choice "$1" quick lint core sanitize arm fuzz api web install
        test_step "$@"
    else
        require lint core arm fuzz api web install
        # Fuzzing goes by the clock and the service's tests have deadlines, so neither runs idle.
        run_steps test_step together sanitized-service fuzz
    fi
}
