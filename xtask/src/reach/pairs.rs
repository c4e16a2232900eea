//! Finds the pairs of real variables that one statement brings together.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

use fpp_units_parser::tree::{
    BaseType, ExprId, ExprKind, Node, Operator, ScopingUnit, StatementKind, StmtId,
};
use fpp_units_parser::{Name, Parsed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meeting {
    Added,
    Compared,
    Assigned,
    Passed,
}

/// A variable, and where an annotation for it can go.
#[derive(Clone)]
pub(super) struct Variable {
    pub(super) file: PathBuf,
    pub(super) offset: usize,
    pub(super) name: Name,
}

pub(super) struct Pair {
    pub(super) variables: [Variable; 2],
    pub(super) place: String,
}

/// A procedure or program with a heading, and the reals that it declares.
struct Procedure<'a> {
    file: &'a Parsed,
    heading: StmtId,
    end: StmtId,
    reals: HashSet<Name>,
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

pub(super) fn pairs_in(files: &[Parsed]) -> BTreeMap<Meeting, Vec<Pair>> {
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
