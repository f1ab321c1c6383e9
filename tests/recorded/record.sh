#!/usr/bin/env bash
# Ask the installed programs that .ci/run names every question of the tests, and keep their answers.
# Run it after `make test`, whenever a test's input or its command for a peer has changed.
set -euo pipefail
cd "$(dirname "$0")/../.."

versions="$(blastp -version | sed -n 1p)
EMBOSS: $(embossversion -auto)
$(snp-sites -V)
$(mb -v | grep Version | sed 's/Version: */MrBayes /')
$(iqtree2 --version | sed -n 1p)
$(fasttree -help 2>&1 | sed -n 1p)
$(cmbuild -h | sed -n 2p)
gffread $(gffread --version)"
echo "$versions" >tests/recorded/versions.txt
echo '{}' >tests/recorded/answers.json
"${PYTHON:-.venv/bin/python}" -m pytest --peers record
