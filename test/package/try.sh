# Tries the package in the project that has installed it, with the Node that is on PATH. .ci/package runs this.
set -euo pipefail
echo "Node $(node --version), user $(id -un)"
command=(node node_modules/ardrone-emulator/dist/bundle/ardrone-emulator.cjs)
(($(node_modules/.bin/ardrone-emulator scenarios | wc -l) >= 14))

# With nothing else on PATH, the video has to come from the ffmpeg that was installed with the package.
only_node=$(mktemp -d)
ln -s "$(command -v node)" "$only_node"
PATH=$only_node "${command[@]}" exec --network loopback --hovering --scenario low-battery --timeout 3min -- node fly.cjs

if [[ $(uname -m) == x86_64 ]] && unshare --net --map-root-user ip link set lo up; then
  "${command[@]}" exec --clock virtual --scenario low-battery --timeout 3min -- node fly.cjs
else
  echo 'Skipped: the virtual clock in a private network, which needs x86-64 and user namespaces.'
fi

# These load no client, so any warning from Node is about the package.
output=$({ node use.mjs && node use.cjs && "${command[@]}" validate node_modules/ardrone-emulator/scenarios/built-in/*.yaml; } 2>&1) ||
  { echo "$output"; exit 1; }
if grep 'Warning:' <<<"$output"; then exit 1; fi
