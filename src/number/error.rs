//! Why a computation has no result.

use crate::threads::Panic;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("divide by zero")]
    DivideByZero,
    #[error("square root of a negative number")]
    NegativeRoot,
    /// The text says what the function needs, to follow its name.
    #[error("{0}")]
    Domain(&'static str),
    #[error("the number would pass the limit of {limit} digits")]
    TooManyDigits { limit: u64 },
    /// By the budget's meter, which may read high.
    #[error("values would pass the memory limit of {limit} bytes")]
    TooMuchMemory { limit: u64 },
    /// A bound that is not part of the budget.
    #[error("{what} would pass the limit of {limit}")]
    FixedLimit { what: &'static str, limit: u64 },
    #[error("interrupted")]
    Interrupted,
    /// Nothing was computed, because the budget refuses long work.
    #[error("this would take a while")]
    LongWork,
    #[error(
        "the limit of {limit} long computations is taken up by interrupted ones that are still \
         ending; try again later"
    )]
    HelpersBusy { limit: usize },
    #[error("a long computation was ended by the system, most likely for lack of memory")]
    WorkerKilled,
    #[error("no thread could be started for a long computation")]
    NoThread,
    #[error("a long computation failed, which is a bug in bcx: {0}")]
    HelperPanicked(Box<Panic>),
}
