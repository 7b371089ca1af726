# shellcheck shell=bash
# Shared by the shipping checks: a clean Debian root as a buildah image, made with no registry.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck source=scripts/setup.sh
source "$root/scripts/setup.sh"
work=$root/build-shipping
base=localhost/ratiod-base
export BUILDAH_ISOLATION=chroot DEBIAN_FRONTEND=noninteractive

# Images and containers stay inside the checkout, apart from any others on the machine.
buildah=(buildah --storage-driver vfs --root "$work/storage" --runroot "$work/run")

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

passed() {
    echo "ok: $*"
}

make_base_image() {
    "${buildah[@]}" images "$base" &>/dev/null && return
    local suite mirror container
    # shellcheck source=/dev/null
    suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $suite" | sed -n 1p)
    rm -rf --one-file-system "$work/debian"
    debootstrap --variant=minbase "$suite" "$work/debian" "$mirror"
    rm -rf "$work"/debian/var/cache/apt/archives/*.deb "$work"/debian/var/lib/apt/lists/*
    container=$("${buildah[@]}" from scratch)
    "${buildah[@]}" add --quiet "$container" "$work/debian" /
    "${buildah[@]}" commit --quiet --rm "$container" "$base"
    rm -rf --one-file-system "$work/debian"
}

prepare() {
    [[ $EUID == 0 ]] || fail "this check needs root"
    (cd "$root" && install_packages shipping)
    mkdir -p "$work"
    make_base_image
}

# Reads a result, or a job that holds one.
expect_example1() {
    local reply
    reply=$(cat)
    jq --exit-status '(.result // .) | .status == "optimal" and (.objective - 4.060819 | fabs) < 1e-5' \
        <<<"${reply:-null}" >/dev/null || fail "$1: got ${reply:-nothing}"
    passed "$1"
}

# For a check's own network namespace, where the default port is free and nothing else is in reach.
await_daemon() {
    curl --silent --fail --noproxy '*' --retry 30 --retry-delay 1 --retry-connrefused \
        http://127.0.0.1:8080/healthz >/dev/null || fail "the daemon did not start"
}

# Usage: call PATH [CURL ARGUMENT]...
call() {
    curl --silent --show-error --max-time 60 --noproxy '*' "${@:2}" "http://127.0.0.1:8080$1"
}
