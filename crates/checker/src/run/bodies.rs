//! Resolves and solves the statements of every file.

use super::{Run, map_largest_first};
use crate::program::Body;
use crate::resolve::{Externals, FileTraits, Findings, Surroundings, resolve};
use crate::solve::{self, Solved};
use crate::symbols::{EntityKind, FileIndex, ScopeId, ScopeKind, Units};

impl Run<'_> {
    /// The findings of each file, and what holds for the whole run.
    pub(super) fn check_bodies(&self) -> (Vec<Findings>, Solved) {
        let Run { view, mode, files, declared, .. } = *self;
        let externals = self.externals();
        let around = Surroundings { view, mode, externals: &externals };
        let input = solve::Input { view, mode, files, declared, has_units: self.has_units() };
        let (mut findings, mut solved) = if mode.infer {
            self.solve_together(around, input)
        } else {
            self.solve_apart(around, input)
        };
        for (file, more) in std::mem::take(&mut solved.findings) {
            findings[file.0].absorb(more);
        }
        (findings, solved)
    }

    fn solve_together(
        &self,
        around: Surroundings<'_>,
        input: solve::Input<'_>,
    ) -> (Vec<Findings>, Solved) {
        let resolved = self.map_files(|file| self.resolve_file(around, file));
        let (findings, bodies): (Vec<_>, Vec<_>) = resolved.into_iter().unzip();
        let files = self.files_in_order().into_iter();
        let ordered: Vec<_> = files.map(|file| (file, bodies[file.0].as_slice())).collect();
        (findings, solve::infer(input, &ordered))
    }

    fn solve_apart(
        &self,
        around: Surroundings<'_>,
        input: solve::Input<'_>,
    ) -> (Vec<Findings>, Solved) {
        let findings = self.map_files(|file| {
            let (mut findings, bodies) = self.resolve_file(around, file);
            let solved = solve::check_file(input, file, &bodies);
            solved.findings.into_values().for_each(|more| findings.absorb(more));
            findings
        });
        (findings, if input.has_units { solve::check_storage(input) } else { Solved::default() })
    }

    fn map_files<T: Send>(&self, work: impl Fn(FileIndex) -> T + Sync) -> Vec<T> {
        let size = |file: &FileIndex| self.files[file.0].tree.statements.len();
        map_largest_first((0..self.files.len()).map(FileIndex), size, work)
    }

    fn has_units(&self) -> bool {
        let mut headers = self.libraries.iter().map(|table| &table.header);
        (0..self.files.len()).any(|file| self.involves_units(FileIndex(file)))
            || headers.any(|header| header.annotated || header.units == Units::Declared)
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
