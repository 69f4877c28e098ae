# shellcheck shell=bash
# Makes $root, an empty tree for a Debian package of $version, with the functions that fill it and pack it.
umask 022

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
if [[ $(head -n 1 packaging/changelog) != "segpanel ($version) "* ]]; then
    echo "${0##*/}: packaging/changelog does not begin with version $version" >&2
    exit 1
fi

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
put() { install -D -m 644 "$1" "$root/$2"; }
generate() { "${@:2}" | put /dev/stdin "$1"; }

# Usage: put_documents NAME
put_documents() {
    put packaging/copyright "usr/share/doc/$1/copyright"
    generate "usr/share/doc/$1/changelog.gz" gzip -9nc packaging/changelog
}

# Usage: pack NAME ARCH DIRECTORY [LIBRARIES]
# DIRECTORY has `control` and the maintainer scripts. Prints the package's path.
pack() {
    local size package=target/$1_${version}_$2.deb
    size=$(du -sk "$root" | cut -f 1)
    install -D -t "$root/DEBIAN" "$3"/{post,pre}*
    generate DEBIAN/md5sums env -C "$root" find usr -type f -exec md5sum {} +
    generate DEBIAN/control sed "$3/control" \
        -e "s/@VERSION@/$version/g; s/@ARCH@/$2/; s/@SIZE@/$size/; s/@LIBRARIES@/${4:-}/"
    mkdir -p target
    dpkg-deb --root-owner-group --build "$root" "$package" >&2
    echo "$package"
}
