//! Sparse, copy-on-write arrays: a shared table of shared pages.
//!
//! A clone costs one count. The first write after it copies the table and one page.

use triomphe::Arc;

use crate::number::{Charge, Number};

const PAGE_LENGTH: usize = 512;

#[derive(Clone, Default)]
pub struct Array(Option<Arc<Table>>);

#[derive(Clone, Default)]
struct Table {
    pages: Vec<Option<Arc<Page>>>,
    charge: Charge,
}

/// Grows as needed, so that a small array is small. Elements never assigned are blank.
#[derive(Clone, Default)]
struct Page {
    elements: Vec<Number>,
    assigned: usize,
    charge: Charge,
}

impl Array {
    pub const MAX_INDEX: usize = 16_777_215;
    /// The most that one [`Self::set`] allocates.
    pub const GROWTH_BYTES: u64 = (PAGE_LENGTH * size_of::<Number>()) as u64;

    #[inline(always)]
    fn cell(&self, index: usize) -> Option<&Number> {
        self.0.as_ref()?.pages.get(index / PAGE_LENGTH)?.as_ref()?.elements.get(index % PAGE_LENGTH)
    }

    /// The element, if it was ever assigned.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&Number> {
        self.cell(index).filter(|element| !element.is_blank())
    }

    /// The element, about to be assigned, if reaching it needs no allocation.
    #[inline(always)]
    pub fn existing_cell(&mut self, index: usize) -> Option<&mut Number> {
        let table = Arc::get_mut(self.0.as_mut()?)?;
        let page = Arc::get_mut(table.pages.get_mut(index / PAGE_LENGTH)?.as_mut()?)?;
        let cell = page.elements.get_mut(index % PAGE_LENGTH)?;
        page.assigned += usize::from(cell.is_blank());
        Some(cell)
    }

    pub fn set(&mut self, index: usize, value: Number) {
        let table = Arc::make_mut(self.0.get_or_insert_default());
        let (page_index, offset) = (index / PAGE_LENGTH, index % PAGE_LENGTH);
        if table.pages.len() <= page_index {
            table.pages.resize(page_index + 1, None);
            table.charge.set(size_of::<Table>() + table.pages.capacity() * size_of::<usize>());
        }
        let follows_full_page = page_index.checked_sub(1).is_some_and(|before| {
            table.pages[before].as_ref().is_some_and(|page| page.elements.len() == PAGE_LENGTH)
        });
        let page = Arc::make_mut(table.pages[page_index].get_or_insert_default());
        if page.elements.len() <= offset {
            let length = if follows_full_page {
                PAGE_LENGTH
            } else {
                (offset + 1).next_power_of_two().max(8)
            };
            page.elements.reserve_exact(length - page.elements.len());
            page.elements.resize(length, Number::BLANK);
            page.charge.set(size_of::<Page>() + length * size_of::<Number>());
        }
        page.assigned += usize::from(page.elements[offset].is_blank());
        page.elements[offset] = value;
    }

    fn pages(&self) -> impl Iterator<Item = (usize, &Page)> {
        let pages = self.0.iter().flat_map(|table| table.pages.iter().enumerate());
        pages.filter_map(|(index, page)| Some((index * PAGE_LENGTH, &**page.as_ref()?)))
    }

    /// How many elements were ever assigned.
    pub fn count(&self) -> usize {
        self.pages().map(|(_, page)| page.assigned).sum()
    }

    /// The assigned elements in order, after skipping `skipped` of them a page at a time.
    pub fn elements_from(&self, mut skipped: usize) -> impl Iterator<Item = (usize, &Number)> {
        self.pages().flat_map(move |(first, page)| {
            let skipped_here = skipped.min(page.assigned);
            skipped -= skipped_here;
            let elements = if skipped_here == page.assigned { &[] } else { &page.elements[..] };
            (first..).zip(elements).filter(|(_, element)| !element.is_blank()).skip(skipped_here)
        })
    }

    /// Whether both are clones of one array, with no write since.
    pub fn is_clone_of(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(array: &Array, skipped: usize) -> Vec<(usize, String)> {
        array.elements_from(skipped).map(|(index, value)| (index, value.to_string())).collect()
    }

    #[test]
    fn a_clone_keeps_its_elements() {
        let mut array = Array::default();
        array.set(3, 1.into());
        let copy = array.clone();
        assert!(copy.is_clone_of(&array) && array.existing_cell(3).is_none());
        array.set(3, 2.into());
        assert!(!copy.is_clone_of(&array));
        assert_eq!(
            (listed(&copy, 0), listed(&array, 0)),
            (vec![(3, "1".into())], vec![(3, "2".into())])
        );
    }

    #[test]
    fn only_assigned_elements_count() {
        let mut array = Array::default();
        for index in [Array::MAX_INDEX, 0, 700, 700, 701] {
            array.set(index, Number::ZERO);
        }
        assert_eq!((array.count(), array.get(1).is_none()), (4, true));
        assert_eq!(listed(&array, 2), [(701, "0".into()), (Array::MAX_INDEX, "0".into())]);
    }
}
