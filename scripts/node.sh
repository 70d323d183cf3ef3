# shellcheck shell=bash
# The npm packages of the lock file, and a Node.js new enough for the linters.
#
# npm always runs under the system's Node.js: a distribution's npm finds its modules only with that
# distribution's build. The build only copies files from the packages, so any Node.js will do for it.

LEAST_NPM=7 # for the lock file's format
LEAST_LINTER_NODE=18.18
FALLBACK_NODE=20.19.5

# is_at_least FOUND LEAST
is_at_least() {
    printf '%s\n' "$2" "${1#v}" | sort --version-sort --check=quiet
}

require_node_modules() {
    local installed=$ROOT/node_modules/.installed-lock.json version
    cmp -s "$ROOT/package-lock.json" "$installed" && return
    version=$(npm --version)
    is_at_least "$version" "$LEAST_NPM" || die "install npm $LEAST_NPM or later; this is $version"
    npm ci --prefix "$ROOT" --include=dev --ignore-scripts --no-audit --no-fund --engine-strict=false
    cp "$ROOT/package-lock.json" "$installed"
}

# Where the system's Node.js is too old, as on Ubuntu 22.04, npm has the binary as a package.
recent_node() {
    local package folder=$BUILD-node
    if is_at_least "$(node --version)" "$LEAST_LINTER_NODE"; then
        command -v node
        return
    fi
    package=node-linux-$(node --print process.arch)
    if [[ ! -x $folder/node_modules/$package/bin/node ]]; then
        mkdir -p "$folder"
        npm install --prefix "$folder" --no-save --ignore-scripts --no-audit --no-fund \
            "$package@$FALLBACK_NODE" >&2 || return
    fi
    echo "$folder/node_modules/$package/bin/node"
}

# run_node_tool NAME ARGUMENTS...
run_node_tool() {
    local node
    require_node_modules
    node=$(recent_node)
    "$node" "$ROOT/node_modules/.bin/$1" "${@:2}"
}
