//! What names mean: one table for each program unit, and the lookups across them.
//!
//! A table refers to other entities only by name, as seen from one of its scopes, so that it can
//! be stored and stays valid when another module is rebuilt.

mod entity;
mod lookup;
mod procedures;
mod table;
mod world;

pub(crate) use entity::*;
pub(crate) use lookup::{Meaning, View};
pub(crate) use procedures::{ASSIGNMENT, generic_name, operator_name};
pub(crate) use table::*;
pub(crate) use world::{Module, World};
