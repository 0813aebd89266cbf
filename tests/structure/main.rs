//! The rules of docs/architecture.md, held against the source.

mod circles;
mod layers;
mod source;
