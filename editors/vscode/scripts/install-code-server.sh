#!/bin/bash
# Installs code-server (VS Code, served to a browser) for the end-to-end tests
# and prints its folder. A finished installation is reused.
set -euo pipefail

code_server=4.139.1
node=24.24.0
home=${XDG_CACHE_HOME:-$HOME/.cache}/bibls-test/code-server-$code_server

install() {
  local gyp
  gyp=$(dirname "$(readlink -f "$(command -v npm)")")/../node_modules/node-gyp/bin/node-gyp.js
  rm -rf "$home"
  mkdir -p "$home/node"
  cd "$home"

  # code-server needs a newer Node than the extension's tools do.
  tar xzf "$(npm pack --silent "node-linux-$(node -p process.arch)@$node")" -C node --strip-components=1
  tar xzf "$(npm pack --silent "code-server@$code_server")"
  rm ./*.tgz
  export PATH=$home/node/bin:$PATH

  # These two are not needed, and they reach for the network.
  rm -rf package/lib/vscode/extensions/{copilot,microsoft-authentication}
  for dir in . lib/vscode lib/vscode/extensions; do
    (cd "package/$dir" && npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error)
  done
  for module in spdlog native-watchdog; do
    (cd "package/lib/vscode/node_modules/@vscode/$module" &&
      node "$gyp" rebuild --silent --jobs max --nodedir="$home/node")
  done
  touch "$home/installed"
}

[ -e "$home/installed" ] || install >&2
echo "$home"
