//! The aliases of comment annotations, which hold for the whole program.

use fpp_units_algebra::Exponent;
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{AnnotationKind, ExprId, Ident};
use fpp_units_parser::{Name, Parsed, TextSpan};
use rustc_hash::FxHashMap;

use super::is_read;
use super::unit_expressions::{Fault, Spelling, UnitNames, ambiguous_unit, product, raise};
use crate::faults::Faults;
use crate::options::Mode;
use crate::symbols::Table;
use crate::units::{Base, Unit};

/// Each alias as a product of implicit units.
#[derive(Debug, Default)]
pub(crate) struct Aliases(FxHashMap<Name, Unit>);

/// What the aliases of one file gave.
#[derive(Debug, Default)]
pub(crate) struct FileAliases {
    pub defined: Vec<Name>,
    pub mentioned: Vec<Ident>,
    pub diagnostics: Vec<Diagnostic>,
}

struct Written<'a> {
    file: &'a Parsed,
    out: &'a mut FileAliases,
}

impl UnitNames for Written<'_> {
    fn unit(&mut self, name: Ident) -> Result<Unit, Fault> {
        self.out.mentioned.push(name);
        Ok(Unit::of(Base::implicit(name.name)))
    }

    fn polymorphic(&mut self, name: Ident) -> Result<Unit, Fault> {
        let message = "an alias holds for the whole program, so it cannot have a polymorphic unit";
        Err(Some(Box::new(self.file.error(Code::InvalidAnnotation, name.span, message))))
    }

    fn integer(&self, _: ExprId) -> Option<i64> {
        None
    }

    fn spelling(&mut self, spelling: Spelling, span: TextSpan) {
        if spelling == Spelling::JuxtaposedDivisor {
            self.out.diagnostics.push(ambiguous_unit(self.file, span));
        }
    }
}

struct Raw {
    file: usize,
    name: Ident,
    unit: Unit,
}

impl Aliases {
    pub(crate) fn get(&self, name: Name) -> Option<&Unit> {
        self.0.get(&name)
    }

    /// Reads the aliases of the inputs, on top of those of the `modules` that they use.
    pub(crate) fn collect(
        files: &[Parsed],
        modules: &[&Table],
        mode: &Mode,
    ) -> (Aliases, Vec<FileAliases>) {
        let mut aliases =
            Aliases(modules.iter().flat_map(|table| table.header.aliases.clone()).collect());
        let mut outs: Vec<FileAliases> = files.iter().map(|_| FileAliases::default()).collect();
        let mut raws = Vec::new();
        for (index, (file, out)) in files.iter().zip(&mut outs).enumerate() {
            for annotation in file.tree.annotations.iter().filter(|it| is_read(it, mode)) {
                let AnnotationKind::Alias { name, unit } = annotation.kind else { continue };
                match product(file, unit, &mut Written { file, out }, 0) {
                    Ok(unit) => raws.push(Raw { file: index, name, unit }),
                    Err(fault) => out.diagnostics.extend(fault.map(|fault| *fault)),
                }
            }
        }
        let first: FxHashMap<Name, &Raw> =
            raws.iter().rev().map(|raw| (raw.name.name, raw)).collect();
        for raw in &raws {
            let (file, name) = (&files[raw.file], raw.name);
            let problem = match aliases.expand(file, raw, &first, &mut vec![name.name]) {
                None => "is defined in terms of itself, or is too large",
                Some(unit)
                    if *aliases.0.entry(name.name).or_insert_with(|| unit.clone()) != unit =>
                {
                    "already stands for another unit"
                }
                Some(_) => {
                    outs[raw.file].defined.push(name.name);
                    continue;
                }
            };
            let message = format!("the alias {} {problem}", file.spelling(name));
            outs[raw.file].diagnostics.push(file.error(
                Code::InvalidAnnotation,
                name.span,
                message,
            ));
        }
        (aliases, outs)
    }

    fn expand(
        &mut self,
        file: &Parsed,
        raw: &Raw,
        first: &FxHashMap<Name, &Raw>,
        path: &mut Vec<Name>,
    ) -> Option<Unit> {
        let mut unit = Unit::ONE;
        for (base, power) in raw.unit.powers() {
            if let Some(inner) = first.get(&base.name).filter(|_| !self.0.contains_key(&base.name))
            {
                if path.contains(&base.name) {
                    return None;
                }
                path.push(base.name);
                let expanded = self.expand(file, inner, first, path)?;
                path.pop();
                self.0.insert(base.name, expanded);
            }
            let factor = self.0.get(&base.name).cloned().unwrap_or_else(|| Unit::of(*base));
            unit.multiply(&raise(file, &factor, power, raw.name.span).ok()?, &Exponent::ONE);
        }
        Some(unit)
    }
}
