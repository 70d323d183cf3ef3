# shellcheck shell=bash
# The steps of `./dev test`. They run from the project's root.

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
        require core
        build_with_tests "$BUILD-sanitize" -DHYBEM_SANITIZE=ON -DHYBEM_SERVER=OFF
        UBSAN_OPTIONS=${UBSAN_OPTIONS:-print_stacktrace=1} run_ctest "$BUILD-sanitize" "$@"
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
    together) run_beside_pytest lint core arm fuzzers sanitize ;;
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
        check_choice "$1" lint core sanitize arm fuzz api web install
        test_step "$@"
    else
        require lint core arm fuzz api web install
        # Fuzzing goes by the clock, so it gets the cores to itself.
        run_steps test_step together fuzz
    fi
}
