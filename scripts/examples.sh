#!/bin/sh
# Runs the library's examples. Then exports a certified controller, and runs the same filtered loop in Rust and in C.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
safeset=target/release/safeset

target/release/examples/pendulum | tee "$scratch/pendulum.txt"
grep -q '^converged' "$scratch/pendulum.txt"
target/release/examples/heater 2>/dev/null

$safeset run experiments/safe-control.yaml --out "$scratch/results" --no-figures >/dev/null
$safeset export "$scratch/results" --where method=avr --format controller --to "$scratch/brake.controller"
$safeset export "$scratch/results" --where method=avr --format c --to "$scratch/controller.h"
cc -std=c99 -Wall -Wextra -Werror -I "$scratch" crates/control/examples/filtered_loop.c -o "$scratch/filtered_loop"

in_rust=$(target/release/examples/filtered_loop "$scratch/brake.controller")
in_c=$("$scratch/filtered_loop")
printf 'Rust: %s\nC:    %s\n' "$in_rust" "$in_c"
[ "$in_rust" = "$in_c" ]
