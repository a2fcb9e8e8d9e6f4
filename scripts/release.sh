#!/usr/bin/env bash
# Builds a static archive for each platform, and SHA256SUMS.
#
#   [VERSION=v1.2.3] [DIST=dist] scripts/release.sh [OS/ARCH...]
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
[ $# -gt 0 ] || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
export CGO_ENABLED=0 GOFLAGS="-trimpath $(go env GOFLAGS)"

fail() {
	echo "release.sh: $*" >&2
	exit 2
}

version=${VERSION:-$(git -C "$root" describe --tags --always --dirty)} || fail "outside a git checkout, set VERSION"
[[ $version =~ ^[A-Za-z0-9][A-Za-z0-9.+_-]*$ ]] || fail "the version '$version' may hold only letters, digits and .+_-"
known=$(go tool dist list)
for platform; do
	grep -qxF -- "$platform" <<<"$known" || fail "'$platform' is no OS/ARCH; 'go tool dist list' names them"
	[[ $platform != windows/* ]] || command -v zip >/dev/null || fail "$platform needs the zip command"
done

mkdir -p "${DIST:-$root/dist}"
dist=$(cd "${DIST:-$root/dist}" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cd "$root"

# Prints the licence of Go and of each module that is linked in for $GOOS and $GOARCH.
notices() {
	echo "mcxspec includes the following software, each under its own licence."
	{
		echo "Go $(go env GOVERSION) $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/mcxspec | sort -u
	} | while read -r module module_version folder; do
		[ -n "$module" ] || continue
		files=$(find "$folder/" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) | sort)
		[ -n "$files" ] || fail "$module has no licence file in $folder"
		printf '\n======== %s %s ========\n\n' "$module" "$module_version"
		while read -r file; do cat "$file"; done <<<"$files"
	done
}

archives=()
for platform; do
	export GOOS=${platform%/*} GOARCH=${platform#*/}
	name=mcxspec-$version-$GOOS-$GOARCH
	folder=$stage/$name
	mkdir -p "$folder/schemas"
	go build -buildvcs=auto -ldflags "-s -w -X github.com/mcxspec/mcxspec/internal/version.release=$version" -o "$folder/" ./cmd/mcxspec
	cp -R LICENSE README.md docs "$folder"
	rm -f "$folder"/docs/*.go
	cp scenarios/*.schema.json suites/*.schema.json "$folder/schemas"
	notices >"$folder/THIRD-PARTY-NOTICES.txt"
	if [ "$GOOS" = windows ]; then
		archive=$name.zip
		(cd "$stage" && zip -qrX "$archive" "$name")
	else
		archive=$name.tar.gz
		tar -C "$stage" --owner=0 --group=0 --numeric-owner -czf "$stage/$archive" "$name"
	fi
	mv "$stage/$archive" "$dist"
	archives+=("$archive")
	echo "$dist/$archive"
done

cd "$dist"
if command -v sha256sum >/dev/null; then sha256sum "${archives[@]}"; else shasum -a 256 "${archives[@]}"; fi >SHA256SUMS
echo "$dist/SHA256SUMS"
