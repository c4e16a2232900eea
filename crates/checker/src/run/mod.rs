//! The stages of a run: declare in dependency order, resolve each file, solve, and summarise.

mod bodies;
mod dependencies;
mod files;
mod hidden;
mod modules;
mod parallel;
mod schedule;
mod spellings;

use fpp_units_parser::Parsed;
use fpp_units_parser::tree::Marker;

pub use dependencies::Dependencies;
pub(crate) use dependencies::parent_key;
pub use parallel::map_largest_first;

use self::schedule::Schedule;
use crate::declare::{Aliases, Declared, FileAliases, declare, is_read};
use crate::options::Mode;
use crate::symbols::{FileIndex, Table, View, World};
use crate::{Checked, Library, Options, Purpose};

struct Run<'a> {
    view: View<'a>,
    mode: &'a Mode,
    files: &'a [Parsed],
    schedule: &'a Schedule<'a>,
    /// The program units of each file.
    declared: &'a [Vec<Declared>],
    /// The summaries with units that the inputs use, directly or not.
    libraries: &'a [&'a Table],
}

/// Checks files together, in dependency order, on the current rayon pool.
///
/// The calling thread and those of the pool need stacks of [`STACK_SIZE`](crate::STACK_SIZE).
pub fn check(files: &[Parsed], library: &dyn Library, options: &Options) -> Checked {
    let world = World::new(library, options);
    let checked = check_in(&world, files);
    // Freeing the tables of a large project takes a while, which another thread can spend.
    if files.len() > 1 && rayon::current_num_threads() > 1 {
        let tables = world.into_tables();
        rayon::spawn(move || drop(tables));
    }
    checked
}

fn check_in(world: &World<'_>, files: &[Parsed]) -> Checked {
    let schedule = &Schedule::new(world, files);
    let libraries = &world.modules_with_units(&schedule.outside);
    let has_annotations =
        |file: &Parsed| file.tree.annotations.iter().any(|it| it.marker == Marker::Equals);
    let is_annotated =
        files.iter().any(has_annotations) || libraries.iter().any(|it| it.header.annotated);
    let has_units = !libraries.is_empty() || files.iter().any(|file| file.has_unit_syntax);
    let mode = &Mode::new(world.options, is_annotated, has_units);
    let (aliases, file_aliases) = Aliases::collect(files, libraries, mode);
    let declared = &declare_all(world, mode, &aliases, schedule, files);
    let view = View { world, own: None };
    Run { view, mode, files, schedule, declared, libraries }.finish(&aliases, &file_aliases)
}

fn declare_all(
    world: &World<'_>,
    mode: &Mode,
    aliases: &Aliases,
    schedule: &Schedule<'_>,
    files: &[Parsed],
) -> Vec<Vec<Declared>> {
    let mut all: Vec<(usize, Declared)> = Vec::with_capacity(schedule.units.len());
    for wave in &schedule.waves {
        let source = |unit: usize| schedule.units[unit].source;
        let size = |&unit: &usize| source(unit).file.tree.statements.len();
        let work = |unit| (unit, declare(world, mode, aliases, source(unit)));
        all.extend(map_largest_first(wave.iter().copied(), size, work));
    }
    all.sort_by_cached_key(|(unit, _)| *unit);
    let mut declared: Vec<Vec<Declared>> = files.iter().map(|_| Vec::new()).collect();
    for (unit, it) in all {
        declared[schedule.units[unit].file.0].push(it);
    }
    declared
}

impl Run<'_> {
    fn involves_units(&self, file: FileIndex) -> bool {
        let parsed = &self.files[file.0];
        parsed.has_unit_syntax
            || parsed.tree.annotations.iter().any(|it| is_read(it, self.mode))
            || self.declared[file.0].iter().any(|unit| unit.involves_units)
    }

    /// All that follows the declarations.
    fn finish(&self, aliases: &Aliases, file_aliases: &[FileAliases]) -> Checked {
        let spelling_faults = self.spell_implicit_units(file_aliases);
        let (mut findings, mut solved) = self.check_bodies();
        for ((findings, aliases), faults) in
            findings.iter_mut().zip(file_aliases).zip(spelling_faults)
        {
            findings.diagnostics.extend(aliases.diagnostics.iter().cloned().chain(faults));
        }
        for (file, fault) in self.schedule.cycles.iter().cloned().chain(self.duplicate_faults()) {
            let findings = &mut findings[file.0];
            if fault.is_error() { &mut findings.diagnostics } else { &mut findings.not_checked }
                .push(fault);
        }
        let files = (0..).map(FileIndex).zip(findings);
        let mut files: Vec<_> = files.map(|(file, found)| self.finish_file(file, found)).collect();
        let purpose = self.view.world.options.purpose;
        if purpose == Purpose::Lower {
            self.summarise(&mut files, &mut solved.inferred, aliases, file_aliases);
        }
        let definitions = if purpose == Purpose::Report { self.definitions() } else { Vec::new() };
        Checked { files, report: solved.report, definitions }
    }
}
