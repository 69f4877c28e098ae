# shellcheck shell=bash disable=SC2034
# What `setup` and `run` both know: the machines, and where their parts are kept.
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
common_packages=systemd,systemd-sysv,udev,dbus,dbus-broker,kmod,passwd,procps,strace,gpiod,i2c-tools,tzdata
common_packages+=,python3,python3-dbus-fast,python3-jeepney,python3-evdev,python3-pytest

fingerprint() { sha256sum | cut -c 1-12; }

# Usage: describe_machine debian12|debian13|arm64
# A part is named after what it holds, so checkouts at different commits can share one cache.
describe_machine() {
    case $1 in
        debian12) suite=bookworm arch=amd64 kernel_series=6.12 ;;
        debian13) suite=trixie arch=amd64 kernel_series=7 ;;
        arm64) suite=trixie arch=arm64 kernel_series=6.12 ;;
    esac
    parts=${BREADBOARD_CACHE:-$HOME/.cache/segpanel-breadboard}/$1
    kernel=$parts/vmlinuz
    guest_packages=$common_packages
    # A public driver, to check the MAX7219's model with, and to compare speed.
    [[ $1 != debian12 ]] || guest_packages+=,python3-luma.led-matrix,python3-spidev,sigrok-cli
    disk=$parts/disk-$(fingerprint <<<"$guest_packages")
    initrd=$parts/initrd-$(
        find "$here"/{module,guest,setup} -maxdepth 1 -type f | LC_ALL=C sort | xargs -d '\n' cat | fingerprint
    )
}
