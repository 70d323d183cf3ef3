# shellcheck shell=bash
# Messages, and running a list of named steps.

say() {
    echo "dev: $*" >&2
}

die() {
    say "$@"
    exit 1
}

# check_choice NAME CHOICES...
check_choice() {
    local name=$1 choice
    shift
    for choice; do
        [[ $name != "$choice" ]] || return 0
    done
    die "'$name' is not one of: $*"
}

# run_steps FUNCTION NAMES... calls FUNCTION NAME for each name, going on after a failure, and
# fails if any did. Never call it in a condition: bash would ignore `set -e` inside the steps.
run_steps() {
    local function=$1 name status start failed=()
    shift
    for name; do
        say "$name ..."
        start=$SECONDS
        set +e
        (
            set -e
            "$function" "$name"
        )
        status=$?
        set -e
        ((status == 0)) || failed+=("$name")
        say "$name ended with status $status after $((SECONDS - start)) s"
    done
    ((${#failed[@]} == 0)) || die "failed: ${failed[*]}"
}
