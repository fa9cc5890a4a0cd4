#!/bin/sh
# libraries.sh PROGRAM FOLDER
# Copies the shared libraries that a node needs into FOLDER, and prints their names. A node looks for them in
# ../lib from where it is. The C library's own parts are left to the host, whose loader they must match.
set -eu

mkdir -p -- "$2"
ldd "$1" | sed -n 's/^[[:space:]]*\([^ /]*\) => \(.*\)$/\1 \2/p' | while read -r name place; do
    case $name in
    libc.so.* | libc.musl* | libm.so.* | libdl.so.* | libpthread.so.* | librt.so.* | libresolv.so.*) continue ;;
    esac
    if [ "$place" = "not found" ]; then
        echo "the library $name was not found" >&2
        exit 1
    fi
    cp -fL -- "${place% (0x*}" "$2/$name"
    echo "$name"
done
