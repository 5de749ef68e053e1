//! A table of names that only grows. It is a few flat buffers, so a copy of a large one is cheap.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone)]
pub struct NameTable<T> {
    /// All names, end to end.
    text: String,
    /// In the order of insertion: where the name is in `text`, and its value.
    entries: Vec<(u32, u32, T)>,
    indexes: HashTable<u32>,
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self {
            text: String::new(),
            entries: Vec::new(),
            indexes: HashTable::new(),
        }
    }
}

impl<T: Copy + PartialEq> NameTable<T> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The name and value that were inserted as number `index`, from 0.
    #[inline]
    pub fn at(&self, index: usize) -> (&str, T) {
        let (start, end, value) = self.entries[index];
        (&self.text[start as usize..end as usize], value)
    }

    #[inline]
    pub fn value_at(&self, index: usize) -> T {
        self.entries[index].2
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, T)> {
        (0..self.len()).map(|index| self.at(index))
    }

    #[inline]
    pub fn get(&self, name: &[u8]) -> Option<T> {
        Some(self.entries[self.index_of(name)?].2)
    }

    #[inline]
    fn index_of(&self, name: &[u8]) -> Option<usize> {
        let is_named = |&index: &u32| {
            let (start, end, _) = self.entries[index as usize];
            self.text.as_bytes()[start as usize..end as usize] == *name
        };
        let index = self.indexes.find(FxBuildHasher.hash_one(name), is_named)?;
        Some(*index as usize)
    }

    pub fn insert_or_replace(&mut self, name: &[u8], value: T) {
        match self.index_of(name) {
            Some(index) => self.entries[index].2 = value,
            None => self.insert(name, value),
        }
    }

    /// Takes time in proportion to the table.
    pub fn name_of(&self, value: T) -> Option<&str> {
        let index = self.entries.iter().position(|entry| entry.2 == value)?;
        Some(self.at(index).0)
    }

    /// `name` must be new.
    pub fn insert(&mut self, name: &[u8], value: T) {
        let Self {
            text,
            entries,
            indexes,
        } = self;
        let start = text.len() as u32;
        text.push_str(str::from_utf8(name).expect("the lexer allows only ASCII in a name"));
        entries.push((start, text.len() as u32, value));
        let hash_of = |&index: &u32| {
            let (start, end, _) = entries[index as usize];
            FxBuildHasher.hash_one(&text.as_bytes()[start as usize..end as usize])
        };
        let index = entries.len() as u32 - 1;
        indexes.insert_unique(hash_of(&index), index, hash_of);
    }

    /// The length of the shorter table if the other starts with it, as happens when one was copied
    /// from the other; else 0.
    pub fn common_length(&self, other: &Self) -> usize {
        let (short, long) = if self.len() <= other.len() {
            (self, other)
        } else {
            (other, self)
        };
        let is_start =
            long.text.starts_with(&short.text) && long.entries.starts_with(&short.entries);
        if is_start { short.len() } else { 0 }
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.entries[..]) + self.indexes.allocation_size()
    }
}
