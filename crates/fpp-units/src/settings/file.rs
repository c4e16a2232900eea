//! `fpp-units.toml`, and the `[extra.fpp-units]` table of `fpm.toml`.
//!
//! These are stored data: a key, once released, keeps its name and its meaning.

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use fpp_units_diagnostics::nearest_name;
use toml::{Table, Value};

use super::complaint;
use crate::cli::Flags;
use crate::system::files;
use crate::{Error, Result};

/// The highest value of the optional `version` key that this release reads.
const VERSION: i64 = 1;

/// The first settings from the folder of `source` upwards, or else from the working folder upwards.
pub(super) fn nearest(source: &Path) -> Result<Option<Flags>> {
    let start = if source.is_dir() { source } else { files::folder_of(source) };
    let (start, working) = (fs::canonicalize(start).ok(), std::env::current_dir().ok());
    let above_source = start.iter().flat_map(|start| start.ancestors());
    let above_working = working.iter().flat_map(|working| working.ancestors());
    let searched = |folder: &&Path| start.as_ref().is_some_and(|start| start.starts_with(folder));
    for folder in above_source.chain(above_working.filter(|folder| !searched(folder))) {
        if let Some(flags) = in_folder(folder)? {
            return Ok(Some(flags));
        }
    }
    Ok(None)
}

fn in_folder(folder: &Path) -> Result<Option<Flags>> {
    for (name, table_path) in [("fpp-units.toml", &[][..]), ("fpm.toml", &["extra", "fpp-units"])] {
        let path = folder.join(name);
        let text = match files::read(&path) {
            Ok((bytes, _)) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => continue,
            // A folder far above the project need not be open to this user.
            Err(_) if !path.exists() => continue,
            Err(cause) => return Err(Error::Read { path, cause }),
        };
        // A manifest that does not speak to us is for fpm alone to judge.
        if table_path.iter().all(|key| text.contains(key)) {
            let fail = |problem| Error::Settings { origin: path.display().to_string(), problem };
            if let Some(table) = table_at(&text, table_path).map_err(fail)? {
                return flags(&table, folder).map(Some).map_err(fail);
            }
        }
    }
    Ok(None)
}

fn table_at(text: &str, path: &[&str]) -> std::result::Result<Option<Table>, String> {
    let mut table: Table =
        text.parse().map_err(|error| format!("{error}").trim_end().to_owned())?;
    for key in path {
        match table.remove(*key) {
            Some(Value::Table(inner)) => table = inner,
            Some(_) => return Err(format!("`{key}` must be a table")),
            None => return Ok(None),
        }
    }
    Ok(Some(table))
}

fn flags(table: &Table, folder: &Path) -> std::result::Result<Flags, String> {
    match table.get("version") {
        None | Some(Value::Integer(1..=VERSION)) => {}
        Some(_) => return Err(format!("this release reads only `version = {VERSION}`")),
    }
    let command = Flags::command();
    let keys = || command.get_arguments().filter_map(clap::Arg::get_long);
    let mut words = Vec::new();
    for (key, value) in table.iter().filter(|(key, _)| *key != "version") {
        if !keys().any(|known| known == key) {
            let hint = nearest_name(key, keys()).map(|known| format!("; did you mean `{known}`?"));
            return Err(format!("unknown key `{key}`{}", hint.unwrap_or_default()));
        }
        for value in value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice) {
            words.push(option(key, value)?);
        }
    }
    let mut flags = Flags::parse(words).map_err(|error| complaint(&error))?;
    for path in flags.reading.include.iter_mut().chain(&mut flags.reading.module_dir) {
        *path = folder.join(&path);
    }
    Ok(flags)
}

fn option(key: &str, value: &Value) -> std::result::Result<OsString, String> {
    match value {
        Value::String(text) => Ok(format!("--{key}={text}").into()),
        Value::Integer(number) => Ok(format!("--{key}={number}").into()),
        Value::Boolean(switch) => Ok(format!("--{key}={switch}").into()),
        other => Err(format!("`{key}` cannot be a {}", other.type_str())),
    }
}
