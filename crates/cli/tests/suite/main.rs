//! The product as its users meet it, and the crates working together.

mod abstractions;
mod certified;
mod controllers;
mod documentation;
mod errors;
mod figures;
mod files;
mod known_answers;
mod models;
mod mutations;
mod sandbox;
mod statistics;
mod stored;
mod surface;
mod sweeps;
