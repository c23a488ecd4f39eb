#!/usr/bin/env bash
# Builds and checks the wheel and the .deb, or the given targets of build.py, on a fresh Debian machine.
# Needs root and Python 3.11 or later. PYTHON names the interpreter to use.
set -euo pipefail
cd "$(dirname "$0")/.."

python=${PYTHON:-$(command -v .venv/bin/python || echo python3)}
mapfile -t packages < <(grep -v '^#' packaging/debian-packages.txt)
packages+=(binutils dpkg-dev gcc git libc6-dev xauth xvfb xz-utils)
# Debian's own Python comes without its headers, its shared library and venv.
read -r prefix version < <("$python" -c 'import sys; print(sys.base_prefix, "%d.%d" % sys.version_info[:2])')
[[ $prefix != /usr ]] || packages+=("libpython$version-dev" "python$version-venv")

apt-get update -qq || true
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends --no-upgrade "${packages[@]}" > /dev/null

(($#)) || set -- wheel deb
exec "$python" packaging/build.py "$@"
