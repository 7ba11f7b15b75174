#!/bin/sh
# Records the public Rust items of the checkout as those of release $1.
set -eu
cd "$(dirname "$0")/.."
record=crates/cli/tests/released/api_$1.rs
if [ -e "$record" ]; then
    echo "$record exists, and is never regenerated" >&2
    exit 1
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Rustdoc's JSON is unstable. Only rustdoc is told to allow that, or every dependency would be built again.
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc -Z unstable-options --output-format json "$@"\n' >"$scratch/rustdoc"
chmod +x "$scratch/rustdoc"
rm -rf target/doc
RUSTDOC=$scratch/rustdoc cargo doc --workspace --release --locked --no-deps --lib
python3 scripts/record_api.py "$1" target/doc/safeset*.json | rustfmt --edition 2024 >"$scratch/record.rs"
mv "$scratch/record.rs" "$record"
