//! How sources are read: what a compiler would be told.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fpp_units_checker::{Kinds, RealKind};
use fpp_units_parser::{Form, Macro};

use super::set;
use crate::cli::ReadingFlags;
use crate::compiler::CppFacts;
use crate::project::Language;

/// The value that gfortran gives `_OPENMP`: the date of OpenMP 4.5.
const OPENMP: &str = "_OPENMP=201511";

#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// The layers so far, merged. Only `fixed_form` tells the form.
    flags: ReadingFlags,
    /// All that the compiler predefines, once it has been asked.
    predefined: Option<Vec<Macro>>,
}

impl Reading {
    pub(super) fn apply(&mut self, layer: ReadingFlags) {
        let merged = &mut self.flags;
        merged.include.splice(..0, layer.include);
        merged.macros.0.extend(layer.macros.0);
        set(&mut merged.module_dir, layer.module_dir.map(Some));
        set(&mut merged.compiler, layer.compiler.map(Some));
        let fixed_form = layer.fixed_form.or(layer.free_form.map(|free| !free));
        for (setting, given) in [
            (&mut merged.fixed_form, fixed_form),
            (&mut merged.cpp, layer.cpp),
            (&mut merged.openmp, layer.openmp),
            (&mut merged.d_lines_as_code, layer.d_lines_as_code),
            (&mut merged.backslash, layer.backslash),
        ] {
            *setting = given.or(*setting);
        }
        for (setting, given) in [
            (&mut merged.fixed_line_length, layer.fixed_line_length),
            (&mut merged.free_line_length, layer.free_line_length),
            (&mut merged.default_real, layer.default_real),
            (&mut merged.default_double, layer.default_double),
            (&mut merged.default_integer, layer.default_integer),
            (&mut merged.real_4, layer.real_4),
            (&mut merged.real_8, layer.real_8),
        ] {
            *setting = given.or(*setting);
        }
    }

    pub(crate) fn learn(&mut self, facts: CppFacts) {
        self.predefined = facts.macros;
        self.flags.include.extend(facts.search_path);
    }

    /// The same with `_OPENMP` defined, unless that has been settled.
    pub(crate) fn with_openmp(&self) -> Option<Reading> {
        let flags = ReadingFlags { openmp: Some(true), ..self.flags.clone() };
        let is_open = self.flags.openmp.is_none() && self.predefined.is_none();
        is_open.then_some(Reading { flags, predefined: None })
    }

    /// Drops all but the search path. The wrapper must read a source just as its compiler will.
    pub(crate) fn keep_only_search_path(&mut self) {
        let include = std::mem::take(&mut self.flags.include);
        self.flags = ReadingFlags { include, ..ReadingFlags::default() };
    }

    pub(crate) fn include(&self) -> &[PathBuf] {
        &self.flags.include
    }

    pub(crate) fn module_folder(&self) -> &Path {
        self.named_module_folder().unwrap_or(Path::new("."))
    }

    pub(crate) fn named_module_folder(&self) -> Option<&Path> {
        self.flags.module_dir.as_deref()
    }

    pub(crate) fn compiler(&self) -> Option<&str> {
        self.flags.compiler.as_deref()
    }

    /// `None` leaves it to each file's suffix.
    pub(crate) fn cpp(&self) -> Option<bool> {
        self.flags.cpp
    }

    pub(crate) fn macros(&self) -> &[Macro] {
        &self.flags.macros.0
    }

    /// Every macro that the compiler's cpp may meet again in the output.
    pub(crate) fn macro_names(&self) -> Vec<String> {
        let names = self.all_macros().into_iter().filter_map(|change| match change {
            Macro::Define(definition) => definition.split(['=', '(']).next().map(str::to_owned),
            Macro::Undefine(_) => None,
        });
        names.collect()
    }

    /// The limit on free-form lines, if it is below the standard's.
    pub(crate) fn free_line_length(&self) -> Option<u32> {
        self.flags.free_line_length.filter(|length| (1..132).contains(length))
    }

    /// How to parse a file that is in `language` unless an option says otherwise.
    pub(crate) fn parser_options(&self, language: Language) -> fpp_units_parser::Options {
        let flags = &self.flags;
        let line_length = Some(flags.fixed_line_length.unwrap_or(72)).filter(|&length| length != 0);
        let fixed = flags.fixed_form.unwrap_or(language.fixed_form);
        let cpp = flags.cpp.unwrap_or(language.cpp);
        fpp_units_parser::Options {
            form: if fixed { Form::Fixed { line_length } } else { Form::Free },
            cpp,
            macros: if cpp { self.all_macros() } else { Vec::new() },
            compiler_known: self.predefined.is_some(),
            debug_lines_as_code: flags.d_lines_as_code.unwrap_or_default(),
            backslash: flags.backslash.unwrap_or_default(),
        }
    }

    fn all_macros(&self) -> Vec<Macro> {
        let mut macros = self.predefined.clone().unwrap_or_else(|| match self.flags.openmp {
            Some(true) => vec![Macro::Define(OPENMP.to_owned())],
            Some(false) => vec![Macro::Undefine("_OPENMP".to_owned())],
            None => Vec::new(),
        });
        macros.extend_from_slice(self.macros());
        macros
    }

    /// gfortran's kinds under these options.
    pub(super) fn kinds(&self) -> Kinds {
        let (flags, native) = (&self.flags, Kinds::default());
        let promoted = |kind| match kind {
            4 => flags.real_4.unwrap_or(4),
            8 => flags.real_8.unwrap_or(8),
            _ => kind,
        };
        let default_real = flags.default_real.unwrap_or(4);
        let double = flags.default_double.unwrap_or(if default_real == 4 { 8 } else { 16 });
        let reals = native.reals.iter().filter_map(|real| {
            let model = native.reals.iter().find(|model| model.number == promoted(real.number))?;
            Some(RealKind { number: real.number, ..*model })
        });
        let mut reals: Vec<RealKind> = reals.collect();
        reals.sort_by_key(|real| real.digits);
        Kinds {
            default_integer: flags.default_integer.unwrap_or(4),
            default_real: promoted(default_real),
            double_precision: promoted(double),
            reals,
        }
    }

    /// The options that move kinds and predefined macros, as gfortran and flang spell them.
    pub(crate) fn target_options(&self) -> Vec<OsString> {
        let flags = &self.flags;
        let moved = |option, kind: Option<u32>, native| {
            kind.filter(|&kind| kind != native).map(|kind| format!("{option}{kind}"))
        };
        let options = [
            (flags.openmp == Some(true)).then(|| "-fopenmp".to_owned()),
            moved("-fdefault-real-", flags.default_real, 4),
            moved("-fdefault-double-", flags.default_double, 16),
            moved("-fdefault-integer-", flags.default_integer, 4),
            moved("-freal-4-real-", flags.real_4, 4),
            moved("-freal-8-real-", flags.real_8, 8),
        ];
        options.into_iter().flatten().map(OsString::from).collect()
    }

    /// The options that decide how text is read, but for cpp, as gfortran and flang spell them.
    pub(crate) fn text_options(&self) -> Vec<OsString> {
        let flags = &self.flags;
        let on = |switch: Option<bool>, option: &str| (switch == Some(true)).then(|| option.into());
        let length = |option, length: Option<u32>| length.map(|length| format!("{option}{length}"));
        let options = [
            on(flags.fixed_form, "-ffixed-form"),
            on(flags.fixed_form.map(|fixed| !fixed), "-ffree-form"),
            length("-ffixed-line-length-", flags.fixed_line_length),
            length("-ffree-line-length-", flags.free_line_length),
            on(flags.d_lines_as_code, "-fd-lines-as-code"),
            on(flags.backslash, "-fbackslash"),
        ];
        options.into_iter().flatten().map(OsString::from).collect()
    }
}
