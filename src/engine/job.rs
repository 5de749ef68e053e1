//! One operation as data, so that another process can do it.
//!
//! A call into the arithmetic library cannot be stopped from inside, and a thread cannot be killed.

use serde::{Deserialize, Serialize};

use super::Settings;
use super::library::{self, Invocation, Library, Random};
use crate::number::{Budget, Error, Limits, LongWork, Meter, Number, Operator, Result};

/// Has `job` done elsewhere, and gives its answer. `None` if the caller must do it after all.
pub type Worker = fn(Job, &Budget) -> Result<Option<String>>;

#[derive(Serialize, Deserialize)]
pub enum Task {
    /// By its symbol.
    Operator(char),
    Sqrt,
    Function(String),
    /// With the base.
    Format(u32),
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    task: Task,
    operands: Vec<String>,
    scale: u32,
    most_digits: u64,
    free_bytes: u64,
    has_gnu_digits: bool,
}

/// Sign, scale and hexadecimal coefficient, which take linear time both ways.
fn encode(number: &Number) -> String {
    format!(
        "{} {} {}",
        number.is_negative(),
        number.scale(),
        number.coefficient_hex()
    )
}

fn decode(text: &str) -> Option<Number> {
    let mut parts = text.splitn(3, ' ');
    let (is_negative, scale) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    Number::from_coefficient_hex(is_negative, parts.next()?, scale)
}

impl Job {
    /// `None` for any error, which the asking process then meets for itself.
    pub fn answer(&self) -> Option<String> {
        let operands: Vec<_> = self
            .operands
            .iter()
            .map(|text| decode(text))
            .collect::<Option<_>>()?;
        let zero = Number::ZERO;
        let arguments @ [first, second, _] =
            [0, 1, 2].map(|index| operands.get(index).unwrap_or(&zero));
        let budget = &Budget {
            limits: Limits {
                digits: self.most_digits,
                memory_bytes: self.free_bytes,
            },
            meter: Meter::default(),
            ..Budget::default()
        };
        let result = match &self.task {
            Task::Operator(symbol) => {
                let operator = Operator::ALL
                    .into_iter()
                    .find(|operator| operator.symbol() == *symbol)?;
                first.apply(operator, second, self.scale, budget)
            }
            Task::Sqrt => first.sqrt(self.scale, budget),
            Task::Function(name) => {
                let native =
                    library::functions(Library::Full).find(|native| native.name() == name)?;
                (native.evaluate)(&mut Invocation {
                    arguments,
                    scale: self.scale,
                    budget,
                    random: &mut Random::default(),
                    has_gnu_digits: self.has_gnu_digits,
                    warning: None,
                })
            }
            Task::Format(base) => {
                let mut text = String::new();
                return first.format(*base, &mut text, budget).ok().map(|()| text);
            }
        };
        result.ok().as_ref().map(encode)
    }
}

/// Where the operations of one instruction run.
pub(super) struct Dispatcher<'a> {
    pub budget: &'a Budget,
    pub settings: &'a Settings,
    pub scale: u32,
}

impl Dispatcher<'_> {
    /// `here` and `task` are the same operation. The first is used unless it takes seconds.
    #[inline(always)]
    pub fn number(
        &self,
        operands: &[&Number],
        task: impl FnOnce() -> Task,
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
        *text = self.dispatch(&[number], Task::Format(base), &mut here, Some)?;
        Ok(())
    }

    #[cold]
    fn dispatch<T>(
        &self,
        operands: &[&Number],
        task: Task,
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
        let job = Job {
            task,
            operands: operands.iter().copied().map(encode).collect(),
            scale: self.scale,
            most_digits: budget.limits.digits,
            free_bytes: budget
                .limits
                .memory_bytes
                .saturating_sub(budget.meter.reading()),
            has_gnu_digits: self.settings.has_gnu_digits,
        };
        worker(job, budget)?
            .and_then(read)
            .map_or_else(|| here(budget), Ok)
    }
}
