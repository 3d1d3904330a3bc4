#!/usr/bin/env bash
# Pin everything anew from pyproject.toml. Needs uv; pass --upgrade to move the pins.
set -euo pipefail
cd "$(dirname "$0")/.."
pin() {
    uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
        pyproject.toml --extra cluster "$@"
}
pin "$@" -o envs/requirements.txt
pin "$@" -c envs/requirements.txt --group test -o envs/requirements-test.txt
pin "$@" -c envs/requirements-test.txt --group test --group benchmark \
    -o envs/requirements-benchmark.txt
{
    cat <<'YAML'
# Written by envs/update.sh from requirements.txt.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
YAML
    sed 's/.*/      - "&"/' envs/requirements.txt
} >envs/environment.yaml
