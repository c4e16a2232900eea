//! Sorts the program units of a run into waves, each of which needs only those before it.

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{Ident, ScopingUnit, StatementKind};
use fpp_units_parser::{Name, Parsed};
use indexmap::IndexSet;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dependencies::{provided, used};
use super::map_largest_first;
use crate::builtin::is_intrinsic_module;
use crate::declare::Source;
use crate::faults::Faults;
use crate::symbols::{FileIndex, Module, Origin, World};

/// Its first nodes are the program units of the inputs, and the rest the modules outside.
type Uses = DiGraph<(), ()>;

pub(super) struct Scheduled<'a> {
    pub source: Source<'a>,
    pub file: FileIndex,
    pub module: Option<Ident>,
    pub uses: Vec<Ident>,
}

#[derive(Default)]
pub(super) struct Schedule<'a> {
    /// In the order of the inputs.
    pub units: Vec<Scheduled<'a>>,
    pub waves: Vec<Vec<usize>>,
    /// Each module that is defined again, and its first definition.
    pub duplicates: Vec<(usize, usize)>,
    /// The modules that are used and are not among the inputs.
    pub outside: Vec<Name>,
    pub cycles: Vec<(FileIndex, Diagnostic)>,
}

/// A key for a program unit that is not the module of its name.
fn private_key(file: &Parsed, unit: &ScopingUnit, position: usize) -> Name {
    let name = match unit.heading.map(|heading| &file.tree[heading].kind) {
        Some(StatementKind::Program(name) | StatementKind::Module(name)) => name.name.as_str(),
        _ => "",
    };
    Name::new(&format!("{name}#{position}"))
}

fn uses_of_each_unit(file: &Parsed) -> Vec<Vec<Ident>> {
    file.tree.program_units.iter().map(|unit| used(file, unit).collect()).collect()
}

impl<'a> Schedule<'a> {
    pub(super) fn new(world: &World<'_>, files: &'a [Parsed]) -> Schedule<'a> {
        let uses = map_largest_first(files, |file| file.tree.statements.len(), uses_of_each_unit);
        let mut schedule = Schedule::default();
        let mut providers: FxHashMap<Name, usize> = FxHashMap::default();
        for (index, (file, uses)) in files.iter().zip(uses).enumerate() {
            for (unit, uses) in file.tree.program_units.iter().zip(uses) {
                let (position, id) = (schedule.units.len(), world.reserve());
                let module =
                    provided(file, unit).filter(|module| !is_intrinsic_module(module.name));
                let first = module.map(|it| *providers.entry(it.name).or_insert(position));
                let key = match module {
                    Some(module) if first == Some(position) => {
                        world.provide(module.name, Module::Table(id));
                        module.name
                    }
                    _ => {
                        schedule.duplicates.extend(first.map(|first| (position, first)));
                        private_key(file, unit, position)
                    }
                };
                let source =
                    Source { file, unit, id, key, origin: Origin::Input(FileIndex(index)) };
                schedule.units.push(Scheduled { source, file: FileIndex(index), module, uses });
            }
        }
        let used = schedule.units.iter().flat_map(|unit| &unit.uses).map(|module| module.name);
        let outside: IndexSet<Name, FxBuildHasher> =
            used.filter(|module| !providers.contains_key(module)).collect();
        world.expect(&Vec::from_iter(outside));
        let graph = schedule.graph_of_uses(world, providers, files.len() > 1);
        schedule.sort(&graph);
        schedule
    }

    /// With several files, a summary can lead from one input to another, so it is a node too.
    fn graph_of_uses(
        &mut self,
        world: &World<'_>,
        mut nodes: FxHashMap<Name, usize>,
        follows_summaries: bool,
    ) -> Uses {
        let mut graph = Uses::new();
        let mut waiting: Vec<(NodeIndex, Name)> = Vec::new();
        for unit in &self.units {
            let node = graph.add_node(());
            waiting.extend(unit.uses.iter().map(|module| (node, module.name)));
        }
        waiting.reverse();
        while let Some((user, module)) = waiting.pop() {
            let node = *nodes.entry(module).or_insert_with(|| {
                let node = graph.add_node(());
                self.outside.push(module);
                let behind = follows_summaries.then(|| world.table_of(module)).flatten();
                waiting.extend(
                    behind.iter().flat_map(|table| &table.header.uses).map(|&used| (node, used)),
                );
                node.index()
            });
            graph.add_edge(user, NodeIndex::new(node), ());
        }
        graph
    }

    fn sort(&mut self, graph: &Uses) {
        let mut depths = vec![0; graph.node_count()];
        for mut group in tarjan_scc(graph) {
            group.sort_unstable();
            let inputs: Vec<usize> =
                group.iter().map(|node| node.index()).filter(|&it| it < self.units.len()).collect();
            if inputs.len() == group.len()
                && (group.len() > 1 || graph.contains_edge(group[0], group[0]))
            {
                self.report_cycle(&inputs);
            }
            // The members of a cycle go one at a time, so that what each sees does not depend on
            // timing.
            let mut depth = group
                .iter()
                .flat_map(|&node| graph.neighbors(node))
                .map(|it| depths[it.index()])
                .max()
                .unwrap_or(0);
            for unit in inputs {
                self.waves.resize(self.waves.len().max(depth + 1), Vec::new());
                self.waves[depth].push(unit);
                depth += 1;
            }
            for node in &group {
                depths[node.index()] = depth;
            }
        }
        for wave in self.waves.iter_mut() {
            wave.sort_unstable();
        }
    }

    fn report_cycle(&mut self, members: &[usize]) {
        let names: Vec<Name> =
            members.iter().filter_map(|&unit| Some(self.units[unit].module?.name)).collect();
        let is_redefined = self.duplicates.iter().any(|(_, first)| members.contains(first));
        let uses = members.iter().filter_map(|&unit| {
            let unit = &self.units[unit];
            Some((
                unit,
                unit.module?.name,
                *unit.uses.iter().find(|module| names.contains(&module.name))?,
            ))
        });
        let uses: Vec<_> = uses.take(8).collect();
        let Some(&(first, _, at)) = uses.first().filter(|_| !is_redefined) else { return };
        let message = match names.as_slice() {
            [only] => format!("module {only} uses itself"),
            _ => format!(
                "modules {} use each other in a circle",
                uses.iter().map(|it| it.1.as_str()).collect::<Vec<_>>().join(", ")
            ),
        };
        let fault = uses.iter().fold(
            first.source.file.error(Code::ModuleCycle, at.span, message),
            |fault, (unit, user, used)| {
                fault.label(unit.source.file.at(used.span), format!("{user} uses {}", used.name))
            },
        );
        self.cycles.push((first.file, fault.help("move what they share into a module of its own")));
    }
}
