//! Tests of the front end, through its public functions.

mod comments;
mod cpp;
mod expressions;
mod formats;
mod includes;
mod limits;
mod mutations;
mod names;
mod nesting;
mod source_forms;
mod statements;
mod support;
