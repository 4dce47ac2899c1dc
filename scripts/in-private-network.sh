#!/bin/sh
# Runs a command in new network and mount namespaces, where it may add hosts, links and names that nobody else sees.
set -eu

if [ -z "${TEST_PRIVATE_NETWORK:-}" ]; then
    as_root=
    [ "$(id -u)" -eq 0 ] || as_root=--map-root-user
    TEST_PRIVATE_NETWORK=1 exec unshare $as_root --net --mount sh "$0" "$@"
fi

PATH=$PATH:/usr/sbin:/sbin
ip link set lo up
mount -t tmpfs tmpfs /run
printf '127.0.0.1 localhost\n' >/run/hosts
mount --bind /run/hosts /etc/hosts
exec "$@"
