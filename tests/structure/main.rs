//! The rules of CONTRIBUTING.md, held against the source.

mod circles;
mod layers;
mod source;
