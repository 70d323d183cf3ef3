# shellcheck shell=bash
# The npm packages of the lock file, and a Node.js new enough to run them.

FALLBACK_NODE=20.19.5

node_is_recent() {
    printf '%s\n' v18.18.0 "$(node --version)" | sort --version-sort --check=quiet
}

# Where the system's Node.js is too old, as on Ubuntu 22.04, npm has the binary as a package.
use_fallback_node() {
    local package folder=$BUILD-node
    package=node-linux-$(node --print process.arch)
    if [[ ! -x $folder/node_modules/$package/bin/node ]]; then
        mkdir -p "$folder"
        npm install --prefix "$folder" --no-save --ignore-scripts --no-audit --no-fund \
            "$package@$FALLBACK_NODE"
    fi
    PATH=$folder/node_modules/$package/bin:$PATH
}

require_node_modules() {
    local installed=$ROOT/node_modules/.installed-lock.json
    node_is_recent || use_fallback_node
    cmp -s "$ROOT/package-lock.json" "$installed" && return
    npm ci --prefix "$ROOT" --include=dev --ignore-scripts --no-audit --no-fund
    cp "$ROOT/package-lock.json" "$installed"
}
