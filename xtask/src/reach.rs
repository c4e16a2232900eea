//! `cargo xtask reach`: how many planted conflicts inference finds in real code.
//!
//! A pair is two real variables that one statement adds, compares, assigns or passes. It counts
//! only if the project is accepted when both have the same unit, so that the error can only come
//! from their meeting.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use clap::Args;
use fpp_units_diagnostics::Sources;
use fpp_units_parser::tree::{
    BaseType, ExprId, ExprKind, Node, Operator, ScopingUnit, StatementKind, StmtId,
};
use fpp_units_parser::{Form, Name, NoIncludes, Parsed};
use walkdir::WalkDir;

use crate::workspace::{self, Profile};

const PROJECTS: [&str; 5] =
    ["lapack/BLAS", "flexpart", "elk", "camb", "tblite/subprojects/mctc-lib"];

#[derive(Args)]
pub(crate) struct Options {
    /// A folder of unpacked Fortran projects
    #[arg(long, value_name = "DIR")]
    corpus: PathBuf,
    /// The program to try, instead of a fresh release build
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    #[arg(long, value_name = "N", default_value_t = 200)]
    pairs: usize,
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Meeting {
    Added,
    Compared,
    Assigned,
    Passed,
}

/// A variable, and where an annotation for it can go.
#[derive(Clone)]
struct Variable {
    file: PathBuf,
    offset: usize,
    name: Name,
}

struct Pair {
    variables: [Variable; 2],
    place: String,
}

/// A procedure or program with a heading, and the reals that it declares.
struct Procedure<'a> {
    file: &'a Parsed,
    heading: StmtId,
    end: StmtId,
    reals: HashSet<Name>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let build = || workspace::build("fpp-units", Profile::Release).map(|it| it.join("fpp-units"));
    let program = options.program.clone().map_or_else(build, Ok)?;
    let scratch = tempfile::tempdir()?;
    let mut random = fastrand::Rng::with_seed(options.seed);
    let mut pools = Vec::new();
    for project in PROJECTS {
        let folder = scratch.path().join(project);
        for (meeting, mut pairs) in pairs_in(&copy(&options.corpus.join(project), &folder)?) {
            random.shuffle(&mut pairs);
            pools.push((folder.clone(), meeting, pairs));
        }
    }
    let (mut drawn, mut counted, mut reported) = (0, 0, 0);
    while counted < options.pairs && !pools.is_empty() {
        let at = drawn % pools.len();
        drawn += 1;
        let (folder, meeting, pairs) = &mut pools[at];
        let Some(pair) = pairs.pop() else {
            pools.remove(at);
            continue;
        };
        if !is_accepted(&program, folder, &pair, ["m", "m"])? {
            continue;
        }
        counted += 1;
        if is_accepted(&program, folder, &pair, ["m", "s"])? {
            let [a, b] = pair.variables.map(|variable| variable.name);
            println!("missed: {a} and {b}, {meeting:?} at {}", pair.place);
        } else {
            reported += 1;
        }
    }
    println!("{reported} of {counted} conflicts were reported; {drawn} pairs were drawn");
    Ok(())
}

/// Copies a project, and parses the copy's sources.
fn copy(from: &Path, to: &Path) -> Result<Vec<Parsed>> {
    let (sources, mut files) = (Sources::default(), Vec::new());
    for entry in WalkDir::new(from).sort_by_file_name() {
        let entry = entry.with_context(|| format!("cannot read {}", from.display()))?;
        let path = to.join(entry.path().strip_prefix(from)?);
        if entry.file_type().is_dir() {
            fs::create_dir_all(&path)?;
            continue;
        }
        let bytes = fs::read(entry.path())?;
        fs::write(&path, &bytes)?;
        let form = match path.extension().and_then(|suffix| suffix.to_str()) {
            Some("f") => Form::Fixed { line_length: Some(72) },
            Some("f90" | "F90") => Form::Free,
            _ => continue,
        };
        let options = fpp_units_parser::Options { form, cpp: true, ..Default::default() };
        files.push(fpp_units_parser::parse(sources.add(path, bytes), &options, &NoIncludes));
    }
    Ok(files)
}

fn add_procedures<'a>(file: &'a Parsed, units: &[ScopingUnit], found: &mut Vec<Procedure<'a>>) {
    for unit in units {
        let declarations = unit.body.iter().filter_map(|node| match node {
            Node::Statement(id) => match &file.tree[*id].kind {
                StatementKind::Declaration(declaration) => Some(declaration),
                _ => None,
            },
            _ => None,
        });
        let reals = declarations
            .filter(|it| matches!(it.type_spec.base, BaseType::Real | BaseType::DoublePrecision))
            .flat_map(|declaration| declaration.entities.iter().map(|entity| entity.name.name));
        if let (Some(heading), Some(end)) = (unit.heading, unit.contains.or(unit.end)) {
            found.push(Procedure { file, heading, end, reals: reals.collect() });
        }
        add_procedures(file, &unit.subprograms, found);
    }
}

fn pairs_in(files: &[Parsed]) -> BTreeMap<Meeting, Vec<Pair>> {
    let mut procedures = Vec::new();
    for file in files {
        add_procedures(file, &file.tree.program_units, &mut procedures);
    }
    let mut subroutines: HashMap<Name, Vec<&Procedure<'_>>> = HashMap::new();
    for procedure in &procedures {
        if let StatementKind::Subroutine(heading) = &procedure.file.tree[procedure.heading].kind {
            subroutines.entry(heading.name.name).or_default().push(procedure);
        }
    }
    let mut pairs: BTreeMap<Meeting, Vec<Pair>> = BTreeMap::new();
    for procedure in &procedures {
        for id in (procedure.heading.0..procedure.end.0).map(StmtId) {
            let (source, offset) =
                procedure.file.expansion.origin(procedure.file.tree[id].span.start);
            for (meeting, variables) in procedure.meetings(id, &subroutines) {
                let place = format!("{}:{}", source.path().display(), source.position(offset).line);
                pairs.entry(meeting).or_default().push(Pair { variables, place });
            }
        }
    }
    pairs
}

impl Procedure<'_> {
    fn named(&self, name: Name) -> Option<Variable> {
        let heading = self.file.expansion.locate(self.file.tree[self.heading].span);
        let source = self.file.expansion.source();
        let rest = source.bytes().get(heading.end as usize..)?;
        let offset = heading.end as usize + rest.iter().position(|&byte| byte == b'\n')? + 1;
        self.reals.contains(&name).then(|| Variable { file: source.path().into(), offset, name })
    }

    fn variable(&self, expr: ExprId) -> Option<Variable> {
        match self.file.tree[expr].kind {
            ExprKind::Name(name) => self.named(name),
            ExprKind::Call { name, .. } => self.named(name.name),
            _ => None,
        }
    }

    fn both(&self, left: ExprId, right: ExprId) -> Option<[Variable; 2]> {
        Some([self.variable(left)?, self.variable(right)?]).filter(|[a, b]| a.name != b.name)
    }

    fn meetings(
        &self,
        id: StmtId,
        subroutines: &HashMap<Name, Vec<&Procedure<'_>>>,
    ) -> Vec<(Meeting, [Variable; 2])> {
        let tree = &self.file.tree;
        let operations = tree.expressions_of(id).filter_map(|expr| {
            let ExprKind::Binary { operator, left, right, .. } = tree[expr].kind else {
                return None;
            };
            let meeting = match operator {
                Operator::Plus | Operator::Minus => Meeting::Added,
                Operator::Times | Operator::Divide | Operator::Power | Operator::Defined(_) => {
                    return None;
                }
                _ => Meeting::Compared,
            };
            Some((meeting, self.both(left, right)?))
        });
        let mut found: Vec<_> = operations.collect();
        match tree[id].kind {
            StatementKind::Assignment { target, value, .. } => {
                found.extend(self.both(target, value).map(|pair| (Meeting::Assigned, pair)));
            }
            StatementKind::Call(call) => {
                let passed = self.passed(call, subroutines).unwrap_or_default();
                found.extend(passed.into_iter().map(|pair| (Meeting::Passed, pair)));
            }
            _ => {}
        }
        found
    }

    fn passed(
        &self,
        call: ExprId,
        subroutines: &HashMap<Name, Vec<&Procedure<'_>>>,
    ) -> Option<Vec<[Variable; 2]>> {
        let ExprKind::Call { name, arguments } = self.file.tree[call].kind else { return None };
        let [callee] = subroutines.get(&name.name)?.as_slice() else { return None };
        let StatementKind::Subroutine(heading) = &callee.file.tree[callee.heading].kind else {
            return None;
        };
        let pairs =
            self.file.tree[arguments].iter().zip(&heading.dummies).filter_map(|(actual, dummy)| {
                Some([
                    self.variable(actual.value)?,
                    callee.named(actual.keyword.unwrap_or((*dummy)?.name))?,
                ])
            });
        Some(pairs.filter(|_| !std::ptr::eq(*callee, self)).collect())
    }
}

/// Whether the project passes with these units on the pair.
fn is_accepted(program: &Path, folder: &Path, pair: &Pair, units: [&str; 2]) -> Result<bool> {
    let originals =
        pair.variables.iter().map(|it| fs::read(&it.file).map(|bytes| (&it.file, bytes)));
    let originals = originals.collect::<Result<Vec<_>, _>>()?;
    let mut annotations: Vec<_> = pair.variables.iter().zip(units).collect();
    annotations.sort_by_key(|(variable, _)| std::cmp::Reverse(variable.offset));
    for (variable, unit) in annotations {
        let mut bytes = fs::read(&variable.file)?;
        let line = format!("!= unit {unit} :: {}\n", variable.name);
        bytes.splice(variable.offset..variable.offset, line.bytes());
        fs::write(&variable.file, bytes)?;
    }
    let status = Command::new(program).arg("check").arg(folder).stderr(Stdio::null()).status();
    for (file, bytes) in originals {
        fs::write(file, bytes)?;
    }
    Ok(status?.success())
}
