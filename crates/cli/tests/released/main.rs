//! A program that names every Rust item of every release. It passes by compiling.

mod api_1;
mod api_2;
