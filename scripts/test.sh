# shellcheck shell=bash
# The steps of `./dev test`. They run from the project's root.

# run_ctest FOLDER ARGUMENTS... One test at a time: each uses all cores through OpenMP.
run_ctest() {
    (cd "$1" && ctest --output-on-failure --no-tests=error "${@:2}")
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
    pytest) run_pytest tests ;;
    esac
}

run_test() {
    if (($# > 0)); then
        check_choice "$1" lint core sanitize arm fuzz api web install
        test_step "$@"
    else
        require lint core arm fuzz api web install
        run_steps test_step lint core sanitize arm fuzz pytest
    fi
}
