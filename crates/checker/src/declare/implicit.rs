//! Implicit typing, and the names that it declares.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{Ident, Implicit};

use super::Declarer;
use crate::facts::Kind;
use crate::intrinsics;
use crate::symbols::{Entity, EntityKind, Flags, ProcedureForm, ScopeId, ScopeKind, Type};
use crate::units::is_ts_intrinsic;

/// The type of each initial letter.
pub(super) type ImplicitRules = [Option<Type>; 26];

const DEFAULT_RULES: ImplicitRules = {
    let mut rules = [Some(Type::Real(Kind::Default)); 26];
    let mut letter = b'i';
    while letter <= b'n' {
        rules[(letter - b'a') as usize] = Some(Type::Integer(Kind::Default));
        letter += 1;
    }
    rules
};

impl Declarer<'_> {
    pub(super) fn implicit(&mut self, scope: ScopeId, statement: &Implicit) {
        let mut rules = *self.rules(scope);
        match statement {
            Implicit::None { types: false } => return,
            Implicit::None { types: true } => rules = [None; 26],
            Implicit::Rules(given) => {
                for rule in given {
                    let ty = self.evaluator(scope).type_from(&rule.type_spec);
                    for letter in rule.letters.iter().flat_map(|&(first, last)| first..=last) {
                        if let Some(slot) = rules.get_mut(usize::from(letter.wrapping_sub(b'a'))) {
                            *slot = Some(ty);
                        }
                    }
                }
            }
        }
        self.implicit_rules.insert(scope, Box::new(rules));
    }

    pub(super) fn rules(&self, scope: ScopeId) -> &ImplicitRules {
        for scope in self.table.ancestors(scope) {
            match self.implicit_rules.get(&scope) {
                Some(rules) => return rules,
                None if self.table[scope].kind == ScopeKind::InterfaceBody => break,
                None => {}
            }
        }
        &DEFAULT_RULES
    }

    pub(super) fn implicit_type(&self, scope: ScopeId, name: Name) -> Option<Type> {
        let letter = name.as_str().bytes().next()?.checked_sub(b'a')?;
        *self.rules(scope).get(usize::from(letter))?
    }

    pub(super) fn type_implicitly(&mut self, scope: ScopeId) {
        for index in 0..self.table[scope].members.len() {
            let id = self.table[scope].members[index];
            let entity = &self.table[id];
            if entity.ty.is_none()
                && (entity.is_data() || entity.kind == EntityKind::External(None))
            {
                self.table[id].ty = self.implicit_type(scope, entity.name);
                self.table[id].flags |= Flags::IMPLICIT;
            }
        }
    }

    /// Whether a name can mean nothing in `scope` so far, or only what the user's names hide.
    pub(super) fn is_free(&self, scope: ScopeId, name: Name) -> bool {
        let (view, at) = (self.view(), self.at(scope));
        let meaning = view.lookup(at, name);
        (meaning.is_empty() || meaning.entity.is_some_and(|it| view.is_weak(it)))
            && !view.may_be_unseen(at, name)
    }

    pub(super) fn declare_implicitly(&mut self, scope: ScopeId, ident: Ident, kind: EntityKind) {
        if self.table.local(scope, ident.name).is_some() {
            return;
        }
        let is_function = kind != EntityKind::Variable;
        let is_intrinsic = || intrinsics::find(ident.name).is_some() || is_ts_intrinsic(ident.name);
        if !self.is_free(scope, ident.name) || is_function && is_intrinsic() {
            return;
        }
        let Some(ty) = self.implicit_type(scope, ident.name) else { return };
        if is_function && self.view().lookup_entity(self.at(scope), ident.name).is_some() {
            let mut hosts = self.table.ancestors(scope);
            if !hosts.any(|it| self.table[it].imports.contains_key(&ident.name)) {
                self.out.doubtful_unit_functions.insert(ident.name);
            }
            return;
        }
        let mut entity = Entity::new(ident.name, kind, self.implicit_home(scope), ident.span);
        (entity.ty, entity.flags) = (Some(ty), Flags::IMPLICIT);
        self.table.add(entity);
    }

    /// The scope that gets what is declared by its use in `scope`.
    fn implicit_home(&self, scope: ScopeId) -> ScopeId {
        let home = &self.table[self.table.scoping_unit(scope)];
        let heading = home.owner.and_then(|owner| self.table[owner].procedure());
        let host = home
            .parent
            .filter(|_| heading.is_some_and(|it| it.form == ProcedureForm::StatementFunction));
        host.unwrap_or_else(|| self.table.scoping_unit(scope))
    }
}
