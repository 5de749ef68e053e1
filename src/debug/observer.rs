//! Watching chosen instructions of a run, while all others run at full speed.

use crate::engine::bytecode::{Address, Code, FunctionId, Op, StatementStart};
use crate::engine::{Machine, Probes, Site, TrapHandler};

pub trait Observer {
    /// What it wants to be reminded of at an instruction.
    type Note;

    /// Comes before any notes are asked for, and again after new definitions.
    fn prepare(&mut self, _machine: &Machine) {}

    /// False spares it the question for each instruction.
    fn may_concern(&self, _code: &Code) -> bool {
        true
    }

    /// `None` lets the instruction run unseen.
    fn note(&mut self, instruction: &Instruction) -> Option<Self::Note>;

    /// Comes before the instruction runs. False stops the run there.
    fn observe(&mut self, note: &Self::Note, site: &Site) -> bool;
}

pub struct Instruction<'a> {
    pub machine: &'a Machine,
    pub function: FunctionId,
    pub code: &'a Code,
    pub address: Address,
    pub op: Op,
    /// If one starts here.
    pub statement: Option<StatementStart>,
}

/// Sees nothing.
pub struct Blind;

impl Observer for Blind {
    type Note = ();

    fn may_concern(&self, _: &Code) -> bool {
        false
    }

    fn note(&mut self, _: &Instruction) -> Option<()> {
        None
    }

    fn observe(&mut self, (): &(), _: &Site) -> bool {
        true
    }
}

/// An observer, and the traps that serve it.
pub struct Observation<O: Observer> {
    /// By function.
    traps: Vec<Vec<Op>>,
    handler: Handler<O>,
    /// The count of the functions' notes, which the block's follow.
    function_notes: usize,
    definitions_made: Option<u64>,
}

struct Handler<O: Observer> {
    observer: O,
    notes: Vec<O::Note>,
}

impl<O: Observer> TrapHandler for Handler<O> {
    fn passes(&mut self, trap: u32, site: &Site) -> bool {
        self.observer.observe(&self.notes[trap as usize], site)
    }
}

impl<O: Observer> Observation<O> {
    pub fn new(observer: O) -> Self {
        Self {
            traps: Vec::new(),
            handler: Handler {
                observer,
                notes: Vec::new(),
            },
            function_notes: 0,
            definitions_made: None,
        }
    }

    pub fn observer(&mut self) -> &mut O {
        &mut self.handler.observer
    }

    /// For a machine that need not have come from the one before.
    pub fn forget_traps(&mut self) {
        self.definitions_made = None;
    }

    /// Must come before each block.
    pub fn set_traps(&mut self, machine: &Machine) {
        let definitions_made = Some(machine.definitions_made());
        if self.definitions_made != definitions_made {
            self.definitions_made = definitions_made;
            self.traps.clear();
            self.handler.notes.clear();
            self.handler.observer.prepare(machine);
            for (function, _) in machine.defined_functions() {
                self.set_traps_in(function, machine);
            }
            self.function_notes = self.handler.notes.len();
        }
        self.handler.notes.truncate(self.function_notes);
        self.set_traps_in(FunctionId::BLOCK, machine);
    }

    fn set_traps_in(&mut self, function: FunctionId, machine: &Machine) {
        if self.traps.len() <= function.index() {
            self.traps.resize(function.index() + 1, Vec::new());
        }
        let code = machine.code(function);
        let trapped = &mut self.traps[function.index()];
        let Handler { observer, notes } = &mut self.handler;
        trapped.clear();
        if !observer.may_concern(code) {
            return;
        }
        for ((address, &op), &statement) in (0..).zip(&code.ops).zip(code.statements()) {
            let note = observer.note(&Instruction {
                machine,
                function,
                code,
                address,
                op,
                statement,
            });
            trapped.push(if note.is_some() {
                Op::Trap(notes.len() as u32)
            } else {
                op
            });
            notes.extend(note);
        }
    }

    pub fn probes(&mut self) -> Probes<'_> {
        Probes::new(&self.traps, &mut self.handler)
    }
}
