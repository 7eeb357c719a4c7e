//! What is in scope during a walk over a term or a tree.

use std::borrow::Borrow;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// This many of the outermost bindings are searched in turn. Most scopes have no more.
const FEW: usize = 16;

/// A stack of bindings, in which a later one hides an earlier one with the same key.
pub struct Bindings<K, T> {
    /// Innermost last, each with the place in `places` that it took over.
    stack: Vec<(K, T, Option<usize>)>,
    /// Where the innermost binding of each key is, among those past the first [`FEW`].
    places: FxHashMap<K, usize>,
}

impl<K, T> Default for Bindings<K, T> {
    fn default() -> Self {
        Bindings { stack: Vec::new(), places: FxHashMap::default() }
    }
}

impl<K: Clone + Eq + Hash, T: Copy> Bindings<K, T> {
    /// The innermost meaning of a key.
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<T>
    where
        K: Borrow<Q>,
    {
        if let Some(&at) = self.places.get(key) {
            return Some(self.stack[at].1);
        }
        let few = &self.stack[..self.stack.len().min(FEW)];
        few.iter().rfind(|it| it.0.borrow() == key).map(|it| it.1)
    }

    /// Every meaning, hidden or not.
    pub fn all(&self) -> impl Iterator<Item = T> {
        self.stack.iter().map(|it| it.1)
    }

    /// Adds a binding, which lasts until [`Bindings::truncate`] ends it.
    pub fn bind(&mut self, key: K, meaning: T) {
        let at = self.stack.len();
        if at == 0 {
            self.stack.reserve(FEW);
        }
        let hidden = if at < FEW { None } else { self.places.insert(key.clone(), at) };
        self.stack.push((key, meaning, hidden));
    }

    /// The number of bindings.
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Ends all bindings but the first `depth`.
    #[inline]
    pub fn truncate(&mut self, depth: usize) {
        while self.stack.len() > depth.max(FEW)
            && let Some((key, _, hidden)) = self.stack.pop()
        {
            match hidden {
                Some(at) => self.places.insert(key, at),
                None => self.places.remove(&key),
            };
        }
        self.stack.truncate(depth);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_innermost_binding_counts_at_any_depth() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut bindings, mut plain) = (Bindings::default(), Vec::new());
        for step in 0..2_000 {
            if random.usize(..30) == 0 {
                plain.truncate(random.usize(..=plain.len()));
                bindings.truncate(plain.len());
            }
            let (bound, asked) = (random.u8(..24), random.u8(..24));
            plain.push((bound, step));
            bindings.bind(bound, step);
            assert_eq!(bindings.get(&asked), plain.iter().rfind(|it| it.0 == asked).map(|it| it.1));
        }
    }
}
