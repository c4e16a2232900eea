//! The stages of a run: declare in dependency order, resolve each file, solve, and summarise.

mod dependencies;
mod files;
mod modules;
mod schedule;

use fpp_units_parser::Parsed;
use fpp_units_parser::tree::Marker;
use rayon::prelude::*;

pub use dependencies::Dependencies;
pub(crate) use dependencies::parent_key;

use self::schedule::Schedule;
use crate::declare::{Aliases, Declared, declare, is_read};
use crate::options::Mode;
use crate::program::Body;
use crate::resolve::{Externals, FileTraits, Findings, Surroundings, resolve};
use crate::solve::{self, Solved};
use crate::symbols::{EntityKind, FileIndex, ScopeId, ScopeKind, Table, Units, View, World};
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

/// Maps in parallel if there are several files. One file does not pay for a thread pool.
fn map<T: Send>(files: &[Parsed], count: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    match files.len() > 1 && count > 1 {
        true => (0..count).into_par_iter().with_max_len(4).map(work).collect(),
        false => (0..count).map(work).collect(),
    }
}

/// Checks files together, in dependency order, on the current rayon pool.
///
/// The calling thread and those of the pool need stacks of [`STACK_SIZE`](crate::STACK_SIZE).
pub fn check(files: &[Parsed], library: &dyn Library, options: &Options) -> Checked {
    let world = World::new(library, options);
    let schedule = Schedule::new(
        &world,
        files,
        map(files, files.len(), |file| Schedule::uses_of(&files[file])),
    );
    let libraries = world.modules_with_units(&schedule.outside);
    let has_annotations =
        |file: &Parsed| file.tree.annotations.iter().any(|it| it.marker == Marker::Equals);
    let mode = Mode::new(
        options,
        files.iter().any(has_annotations) || libraries.iter().any(|it| it.header.annotated),
    );
    let (aliases, file_aliases) = Aliases::collect(files, &libraries, &mode);
    let declared = declare_all(&world, &mode, &aliases, &schedule, files);
    let run = Run {
        view: View { world: &world, own: None },
        mode: &mode,
        files,
        schedule: &schedule,
        declared: &declared,
        libraries: &libraries,
    };
    let spelling_faults = run.spell_implicit_units(&file_aliases);
    let (mut findings, mut solved) = run.check_bodies();
    for ((findings, aliases), faults) in findings.iter_mut().zip(&file_aliases).zip(spelling_faults)
    {
        findings.diagnostics.extend(aliases.diagnostics.iter().cloned().chain(faults));
    }
    for (file, fault) in schedule.cycles.iter().cloned().chain(run.duplicate_faults()) {
        let findings = &mut findings[file.0];
        if fault.is_error() { &mut findings.diagnostics } else { &mut findings.not_checked }
            .push(fault);
    }
    let mut checked: Vec<_> = findings
        .into_iter()
        .enumerate()
        .map(|(file, findings)| run.finish_file(FileIndex(file), findings))
        .collect();
    if options.purpose == Purpose::Lower {
        run.summarise(&mut checked, &mut solved.inferred, &aliases, &file_aliases);
    }
    let definitions =
        if options.purpose == Purpose::Report { run.definitions() } else { Vec::new() };
    Checked { files: checked, report: solved.report, definitions }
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
        all.extend(map(files, wave.len(), |at| {
            (wave[at], declare(world, mode, aliases, schedule.units[wave[at]].source))
        }));
    }
    all.sort_unstable_by_key(|(unit, _)| *unit);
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

    fn externals(&self) -> Externals {
        let mut externals = Externals::default();
        for unit in self.declared.iter().flatten() {
            let root = unit.table.scope(ScopeId::ROOT);
            for procedure in
                self.view.members(root).filter(|_| self.view.scope(root).kind == ScopeKind::Global)
            {
                externals.by_name.entry(self.view[procedure].name).or_default().push(procedure);
            }
            externals.separate.extend(unit.separate_bodies.iter().copied());
            let entities = self.view.table(unit.table).entities().filter(|_| self.mode.infer);
            for (binding, _) in entities.filter(|(_, it)| matches!(it.kind, EntityKind::Binding(_)))
            {
                for overridden in self.view.overridden(binding) {
                    externals.overriding.entry(overridden).or_default().push(binding);
                }
            }
        }
        externals
    }

    fn resolve_file(&self, around: Surroundings<'_>, index: FileIndex) -> (Findings, Vec<Body>) {
        let (file, declared) = (&self.files[index.0], &self.declared[index.0]);
        let has_ts_intrinsics =
            file.has_unit_syntax || declared.iter().any(|unit| unit.used_units == Units::Declared);
        let traits = FileTraits {
            index,
            has_ts_intrinsics,
            notes_gaps: self.mode.infer || self.involves_units(index),
        };
        let (mut findings, mut bodies) = (Findings::default(), Vec::new());
        for (unit, declared) in file.tree.program_units.iter().zip(declared) {
            resolve(around, traits, (file, unit, declared), &mut findings, &mut bodies);
        }
        (findings, bodies)
    }

    fn check_bodies(&self) -> (Vec<Findings>, Solved) {
        let Run { view, mode, files, declared, .. } = *self;
        let externals = self.externals();
        let around = Surroundings { view, mode, externals: &externals };
        let has_units = (0..files.len()).any(|file| self.involves_units(FileIndex(file)))
            || self
                .libraries
                .iter()
                .any(|table| table.header.annotated || table.header.units == Units::Declared);
        let input = solve::Input { view, mode, files, declared, has_units };
        let (mut findings, mut solved) = if mode.infer {
            let (findings, bodies): (Vec<_>, Vec<_>) =
                map(files, files.len(), |file| self.resolve_file(around, FileIndex(file)))
                    .into_iter()
                    .unzip();
            let ordered: Vec<_> = self
                .files_in_order()
                .into_iter()
                .map(|file| (file, bodies[file.0].as_slice()))
                .collect();
            (findings, solve::infer(input, &ordered))
        } else {
            let findings = map(files, files.len(), |file| {
                let (mut findings, bodies) = self.resolve_file(around, FileIndex(file));
                for more in
                    solve::check_file(input, FileIndex(file), &bodies).findings.into_values()
                {
                    findings.absorb(more);
                }
                findings
            });
            (findings, if has_units { solve::check_storage(input) } else { Solved::default() })
        };
        for (file, more) in std::mem::take(&mut solved.findings) {
            findings[file.0].absorb(more);
        }
        (findings, solved)
    }

    /// Each file after the files whose modules it uses, and otherwise in the order of the inputs.
    fn files_in_order(&self) -> Vec<FileIndex> {
        let mut depths = vec![0; self.files.len()];
        for (depth, wave) in self.schedule.waves.iter().enumerate() {
            for &unit in wave {
                depths[self.schedule.units[unit].file.0] = depth;
            }
        }
        let mut files: Vec<FileIndex> = (0..self.files.len()).map(FileIndex).collect();
        files.sort_by_key(|file| depths[file.0]);
        files
    }
}
