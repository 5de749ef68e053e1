//! Chooses where an instruction's operation runs: in this process, or in one that can be killed.

use super::Settings;
use super::job::{Job, JobKind, decode};
use crate::number::{Budget, Error, LongWork, Number, Result};

pub struct Dispatcher<'a> {
    pub budget: &'a Budget,
    pub settings: &'a Settings,
    pub scale: u32,
}

impl Dispatcher<'_> {
    /// `here` and `task` are the same operation. The first is used unless it takes seconds.
    #[inline(always)]
    pub(super) fn number(
        &self,
        operands: &[&Number],
        task: impl FnOnce() -> JobKind,
        mut here: impl FnMut(&Budget) -> Result<Number>,
    ) -> Result<Number> {
        if self.budget.long_work != LongWork::Detach {
            return here(self.budget);
        }
        self.dispatch(operands, task(), &mut here, |answer| decode(&answer))
    }

    #[inline(always)]
    pub fn format(&self, number: &Number, base: u32, text: &mut String) -> Result<()> {
        if self.budget.long_work != LongWork::Detach {
            return number.format(base, text, self.budget);
        }
        let mut here = |budget: &Budget| {
            let mut text = String::new();
            number.format(base, &mut text, budget).map(|()| text)
        };
        *text = self.dispatch(&[number], JobKind::Format(base), &mut here, Some)?;
        Ok(())
    }

    #[cold]
    fn dispatch<T>(
        &self,
        operands: &[&Number],
        task: JobKind,
        here: &mut dyn FnMut(&Budget) -> Result<T>,
        read: fn(String) -> Option<T>,
    ) -> Result<T> {
        let budget = self.budget;
        let Some(worker) = self.settings.worker else {
            return here(budget);
        };
        match here(&Budget {
            long_work: LongWork::DetachBrief,
            ..budget.clone()
        }) {
            Err(Error::LongWork) => {}
            result => return result,
        }
        let job = Job::new(
            task,
            operands,
            self.scale,
            self.settings.has_gnu_digits,
            budget,
        );
        worker(job, budget)?
            .and_then(read)
            .map_or_else(|| here(budget), Ok)
    }
}
