# shellcheck shell=bash
# The benchmarks: the executables build/bench_NAME and the scripts tests/bench/bench_NAME.py.

benchmark_files() {
    find "$BUILD" -maxdepth 1 -type f -executable -name "bench_$1"
    find tests/bench -maxdepth 1 -name "bench_$1.py"
}

benchmark() {
    local file
    [[ $1 != fuzz ]] || run_fuzzers 600 0
    while read -r -u 3 file; do
        case $file in
        *.py) HYBEM=${HYBEM:-$BUILD/hybem} "$PYTHON" "$file" ;;
        *) "$file" ;;
        esac
    done 3< <(benchmark_files "$1")
}

run_bench() {
    local name names
    require api
    build_with_tests "$BUILD"
    mapfile -t names < <(benchmark_files '*' | sed 's|.*/bench_||; s|\.py$||' | sort -u)
    ((${#names[@]} > 0)) || die "no benchmark was built"
    names+=(fuzz)
    (($# > 0)) || set -- "${names[@]}"
    set -- "${@#bench_}"
    for name; do
        check_choice "$name" "${names[@]}"
    done
    run_steps benchmark "$@"
}
