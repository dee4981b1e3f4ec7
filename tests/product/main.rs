//! What a new user does: start a project, take over an effect, try the examples, embed the library.

#[path = "../support/mod.rs"]
mod support;

mod embedding;
mod examples;
mod projects;
mod sponza;
