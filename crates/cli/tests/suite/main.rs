//! The product as its users meet it, and the crates working together.

mod abstractions;
mod certified;
mod controllers;
mod documentation;
mod errors;
mod figures;
mod files;
mod known_answers;
mod layers;
mod library;
mod memory;
mod model_files;
mod models;
mod mutations;
mod noise_data;
mod periodic;
mod sandbox;
mod slurm;
mod statistics;
mod storage;
mod stored;
mod surface;
mod sweeps;
mod watching;
