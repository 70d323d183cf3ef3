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
        "$BUILD-fuzz/fuzz_${1%/*}" -max_total_time="$2" -seed="$3" -dict="$folder/dictionary" \
        -max_len=4096 -timeout=30 -malloc_limit_mb=256 -artifact_prefix="$folder/" \
        "$folder/seeds" &>"$folder/log"; then
        echo "$1: $(tail -n 1 "$folder/log")"
    else
        tail -n 60 "$folder/log"
        return 1
    fi
}

# run_readers SECONDS SEED gives each format its share of the time; a short run takes them together.
run_readers() {
    local folder folders=(tests/fuzz/surface/*) status=0
    local share=$(($1 / ${#folders[@]}))
    ((share >= 5)) || folders=(tests/fuzz/surface) share=$1
    for folder in "${folders[@]}"; do
        run_fuzzer "${folder#tests/fuzz/}" "$share" "$2" || status=1
    done
    return "$status"
}

# run_fuzzers SECONDS SEED runs them side by side. Seed 0 picks one at random.
run_fuzzers() {
    local target job jobs=() status=0
    build_fuzzers
    run_readers "$@" &
    jobs+=($!)
    for target in request json assembly tiff; do
        run_fuzzer "$target" "$@" &
        jobs+=($!)
    done
    for job in "${jobs[@]}"; do
        wait "$job" || status=1
    done
    return "$status"
}
