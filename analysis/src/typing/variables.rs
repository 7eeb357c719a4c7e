//! Keeps the variables of a written context through inference, which names its own.
//!
//! A type that is shown has a memory variable only where it needs one. So each written `..r` goes in
//! as a type variable `..r`, on a location of its own.

use fmc_calculus::deep;
use fmc_calculus::term::{Location, Name, fresh};
use fmc_calculus::types::{Aliases, Memory, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

/// No program can spell this name.
const BASES: &str = "#";

fn each_part(ty: &mut Type, action: &mut impl FnMut(&mut Type)) {
    action(ty);
    ty.children_mut().for_each(|part| deep(|| each_part(part, action)));
}

pub(crate) fn each_memory(ty: &mut Type, mut action: impl FnMut(&mut Memory)) {
    each_part(ty, &mut |part| {
        if let Some(arrow) = part.as_arrow_mut() {
            [&mut arrow.input].into_iter().chain(arrow.exits.values_mut()).for_each(&mut action);
        }
    });
}

pub(super) fn hide_bases(ty: &mut Type) {
    each_memory(ty, |memory| {
        if let Some(base) = memory.base.take() {
            memory
                .stacks
                .insert(Location::new(BASES), vec![Type::Var(format_smolstr!("..{base}"))]);
        }
    });
}

pub(super) fn restore_bases(ty: &mut Type) {
    each_memory(ty, |memory| {
        if let Some([.., Type::Var(name)]) = memory.stacks.remove(&Location::new(BASES)).as_deref()
        {
            memory.base = Some(name.trim_start_matches('.').into());
        }
    });
}

/// What inference has made of the variables of a context.
#[derive(Default)]
pub(super) struct Renaming {
    /// The written name of each variable that was found.
    names: FxHashMap<Name, Name>,
    written: FxHashSet<Name>,
    /// Whether a written variable had to become another, or some type that is no variable.
    pub is_instance: bool,
}

impl Renaming {
    pub(super) fn compare(&mut self, written: &Type, found: &Type, aliases: &Aliases) {
        match (written, found) {
            (Type::Var(old), _) => {
                self.written.insert(old.clone());
                let Type::Var(new) = found else { return self.is_instance = true };
                self.is_instance |= self.names.entry(new.clone()).or_insert(old.clone()) != old;
            }
            (Type::Alias(one, olds), Type::Alias(other, news)) if one == other => {
                olds.iter().zip(news).for_each(|(old, new)| self.compare(old, new, aliases));
            }
            // Two aliases could be unfolded for ever.
            (Type::Alias(..), Type::Alias(..)) => {}
            _ => {
                let Some((old, new)) = written.unfolded(aliases).zip(found.unfolded(aliases))
                else {
                    return;
                };
                let exits = old.exits.iter().filter_map(|(i, old)| Some((old, new.exits.get(i)?)));
                for (old, new) in exits.chain([(&old.input, &new.input)]) {
                    for (a, cells) in &old.stacks {
                        for (old, new) in cells.iter().rev().zip(new.stack(a).iter().rev()) {
                            deep(|| self.compare(old, new, aliases));
                        }
                    }
                }
            }
        }
    }

    /// Gives the written names back, and keeps the other variables apart from them.
    pub(super) fn apply(&self, ty: &mut Type) {
        let mut taken = self.written.clone();
        taken.extend(ty.memories().flat_map(|it| &it.base).map(|it| format_smolstr!("..{it}")));
        taken.extend(ty.parts().filter_map(|part| match part {
            Type::Var(name) => Some(name.clone()),
            _ => None,
        }));
        let mut names = self.names.clone();
        let mut renamed = |name: Name| {
            let apart = |name: &Name| {
                let is_clash = self.written.contains(name);
                let new =
                    if is_clash { fresh(name, |it| taken.contains(it)) } else { name.clone() };
                taken.insert(new.clone());
                new
            };
            names.entry(name).or_insert_with_key(apart).clone()
        };
        each_part(ty, &mut |part| {
            if let Type::Var(name) = part {
                *name = renamed(name.clone());
            }
        });
        each_memory(ty, |memory| {
            if let Some(base) = &mut memory.base {
                *base = renamed(format_smolstr!("..{base}"))[2..].into();
            }
        });
    }
}
