# shellcheck shell=bash
# The linters. They run from the project's root.

LINTERS=(format layers python hints shell javascript types tidy)

lint() {
    case $1 in
    format)
        find core server tests examples -name '*.[ch]' -print0 |
            xargs -0 "clang-format$(llvm_suffix)" --dry-run --Werror
        ;;
    layers) "$PYTHON" scripts/check_layers.py ;;
    python) "$PYTHON" -m flake8 ;;
    hints) "$PYTHON" -m mypy --cache-dir "$BUILD/mypy" ;;
    shell)
        shellcheck --external-sources --source-path=SCRIPTDIR dev .ci/run scripts/*.sh \
            packaging/postinst packaging/prerm
        ;;
    javascript) run_node_tool eslint --max-warnings 0 web eslint.config.js ;;
    types) run_node_tool tsc --project tsconfig.json ;;
    tidy)
        build_with_tests "$BUILD" # for the compile commands and the generated sources
        # The compile commands are GCC's. Without carets, clang prints no count of hidden warnings.
        # The analyzer follows a third of its default number of paths in each function. With all,
        # it alone would take a quarter of the time that CI has.
        find core server tests -name '*.c' -print0 |
            xargs -0 -n 1 -P "$(nproc)" "clang-tidy$(llvm_suffix)" -p "$BUILD" --quiet \
                --extra-arg=-Wno-error --extra-arg=-fno-caret-diagnostics \
                --extra-arg=-Xclang --extra-arg=-analyzer-config \
                --extra-arg=-Xclang --extra-arg=max-nodes=75000
        ;;
    esac
}

run_lint() {
    local name
    (($# > 0)) || set -- "${LINTERS[@]}"
    for name; do
        check_choice "$name" "${LINTERS[@]}"
    done
    require lint
    run_steps lint "$@"
}
