#!/usr/bin/env bash
# check-minimal-debian.sh PACKAGE.deb [SUITE]
# Installs the package in a new minimal Debian that has no Python, and uses it there as an ordinary user.
# Needs root and debootstrap. Leaves a screenshot beside the package. SUITE is bookworm unless given.
set -euo pipefail
package=$(realpath "${1:?usage: check-minimal-debian.sh PACKAGE.deb [SUITE]}")
suite=${2:-bookworm}
root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

# The mounts are private to the command, and end with it.
inside() {
    # shellcheck disable=SC2016
    unshare --mount bash -c 'mount --rbind /proc "$0/proc" && mount -t tmpfs tmpfs "$0/dev/shm" && chroot "$0" "$@"' \
        "$root" env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin DEBIAN_FRONTEND=noninteractive "$@"
}
install() { inside apt-get install -y -qq --no-install-recommends "$@" > /dev/null; }
as_student() { inside runuser --login student --command "LANG=C.UTF-8 bash -eu -o pipefail -c $(printf %q "$1")"; }

debootstrap --variant=minbase "$suite" "$root" > /dev/null
cp "$package" "$root/tmp/vasz.deb"
inside apt-get update -qq
install /tmp/vasz.deb
inside useradd --create-home --shell /bin/bash student

echo "== With the package's dependencies and nothing else"
# shellcheck disable=SC2016
as_student '
    test -z "$(compgen -c python)"
    cp /usr/lib/vasz/_internal/vaszgui/resources/examples/*.vass .
    vasz cover fig2-free.vass
    vasz check --jobs 2 *.vass | tail -n 1
    vaszgui fig2-free.vass --view cover --export cover.png
    QT_QPA_PLATFORM=offscreen vaszgui --self-test
    find /usr/lib/vasz -name "*.so*" -exec env LD_LIBRARY_PATH=/usr/lib/vasz/_internal ldd {} + > libraries
    if grep "not found" libraries; then exit 1; fi'

echo "== With a screen, and a model opened as a file manager would"
install xvfb xauth xdotool x11-apps netpbm libglib2.0-bin desktop-file-utils shared-mime-info
cat > "$root/home/student/double-click" << 'SCRIPT'
gio open fig2-free.vass
timeout 60 xdotool search --sync --onlyvisible --name fig2-free > /dev/null
sleep 3
xwd -root -silent | xwdtopnm -quiet | pnmtopng -quiet > window.png
SCRIPT
as_student '
    xvfb-run -a vaszgui --self-test
    xvfb-run -a -s "-screen 0 1280x800x24" bash -eu -o pipefail double-click'
cp "$root/home/student/window.png" "${package%.deb}.png"

inside apt-get purge -y -qq vasz > /dev/null
test ! -e "$root/usr/lib/vasz"
echo "== Passed. The screenshot is ${package%.deb}.png"
