# shellcheck shell=bash
# The libFuzzer targets of tests/fuzz. They run from the project's root.

build_fuzzers() {
    require fuzz
    configure "$BUILD-fuzz" -DCMAKE_C_COMPILER="clang$(llvm_suffix)" -DHYBEM_SERVER=OFF \
        -DHYBEM_SANITIZE=ON -DHYBEM_FUZZ=ON
    cmake --build "$BUILD-fuzz"
}

# run_fuzzer TARGET SECONDS SEED. A hang or a huge allocation is a failure too.
run_fuzzer() {
    local folder=$BUILD-fuzz/$1-$2s
    rm -rf "$folder/seeds"
    "$PYTHON" tests/fuzz/inputs.py "$1" "$folder"
    if OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 UBSAN_OPTIONS=print_stacktrace=1 \
        "$BUILD-fuzz/fuzz_$1" -max_total_time="$2" -seed="$3" -dict="$folder/dictionary" \
        -max_len=4096 -timeout=30 -malloc_limit_mb=256 -artifact_prefix="$folder/" \
        "$folder/seeds" &>"$folder/log"; then
        echo "$1: $(tail -n 1 "$folder/log")"
    else
        tail -n 60 "$folder/log"
        return 1
    fi
}

# run_fuzzers SECONDS SEED runs them side by side. Seed 0 picks one at random.
run_fuzzers() {
    local target job jobs=() status=0
    build_fuzzers
    for target in request surface; do
        run_fuzzer "$target" "$@" &
        jobs+=($!)
    done
    for job in "${jobs[@]}"; do
        wait "$job" || status=1
    done
    return "$status"
}
