#!/usr/bin/env bash
# Install from a wheel, from the sdist and from a git URL, each in a new venv, and use the result.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

"${PYTHON:-python3}" -m venv builder
builder/bin/pip install --quiet build
builder/bin/python -m build --sdist --wheel --outdir dist "$root" >build.log

for source in dist/*.whl dist/*.tar.gz "git+file://$root"; do
    echo "Installing $source"
    "${PYTHON:-python3}" -m venv --clear user
    user/bin/pip install --quiet --no-cache-dir "$source"
    PATH="$folder/user/bin:$PATH" bash "$root/tests/install/main_commands.sh"
done

# With no extra installed, each must be named.
(user/bin/aligncli dotplot -l ACGT -o plot.png 2>&1 || true) | grep -F 'aligncli[plot]'
(user/bin/aligncli lcs -l A C --cluster 127.0.0.1:1 2>&1 || true) | grep -F 'aligncli[cluster]'
