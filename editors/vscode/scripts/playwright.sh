#!/bin/bash
# Runs Playwright against the .vsix in dist/, which `npm run package` builds.
# Where the system allows it, VS Code and the browser see only loopback.
set -euo pipefail
cd "$(dirname "$0")/.."

CODE_SERVER=$(scripts/install-code-server.sh)
export CODE_SERVER
playwright=(node_modules/.bin/playwright test --config test "$@")

if unshare --map-root-user --net ip link set lo up 2>/dev/null; then
  exec unshare --map-root-user --net sh -c 'ip link set lo up && exec "$@"' sh "${playwright[@]}"
fi
exec "${playwright[@]}"
