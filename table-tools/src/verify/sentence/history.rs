//! The monitors behind `previous`, edges and `for` in a sentence.

use super::scope::{Named, Scope};
use crate::model::{Condition, Domain, Expr, Operator, Signal, Value, ValueSet, Variable};
use crate::system::{Monitor, Probe};

impl Scope<'_> {
    /// The probe that has the value which this one had at the moment before.
    pub(super) fn earlier(&self, probe: Probe) -> Probe {
        let source = self.kept(probe);
        let Signal { name, domain, .. } = self.signal(source.signal);
        let (starts_as, next) = (Some(source.signal), Expr::Variable(source));
        self.monitor(&format!("previous({name})"), &domain, starts_as, |_| next.clone())
    }

    /// "The probe had one of these values at the moment before". Of the count behind `for`, a bit
    /// keeps just that, as a copy would be one more clock for the provers to relate.
    pub(super) fn earlier_among(&self, probe: Probe, values: ValueSet) -> Condition<Probe> {
        let Signal { name, domain, .. } = self.signal(probe);
        if !matches!(domain, Domain::Timer { .. }) || values.iter().next() == Some(0) {
            return Condition::Among(self.earlier(probe), values);
        }
        let truth = Condition::Among(probe, values).as_number(&|probe| self.kept(probe));
        let bit = self.monitor(&format!("previous({name})"), &Domain::Bit, None, |_| truth.clone());
        Condition::Among(bit, ValueSet::one(1))
    }

    /// "The condition held at this many moments before this one".
    pub(super) fn lasted(&self, condition: &Condition<Probe>, steps: Value) -> Condition<Probe> {
        if steps == 0 {
            return Condition::Constant(true);
        }
        let mut truth = condition.as_number(&|probe| self.kept(probe));
        let probes: Vec<Probe> = truth.signals().collect();
        if probes.iter().any(|&probe| self.is_absent_at_start(probe, true)) {
            truth = truth.then(Operator::Multiply, Expr::Variable(self.kept(Probe::Started)));
        }
        let names: Vec<String> = probes.into_iter().map(|probe| self.signal(probe).name).collect();
        let (name, domain) = (
            format!("(the condition on {}) for", names.join(", ")),
            Domain::Timer { last: steps, parent: None },
        );
        let count = self.monitor(&name, &domain, None, |own| Expr::run_length(own, truth.clone()));
        Condition::Among(count, ValueSet::one(steps))
    }

    /// A probe as a number that a moment keeps. `started` is not kept, so a monitor stands for it.
    fn kept(&self, mut probe: Probe) -> Variable<Probe> {
        if probe == Probe::Started {
            probe = self.monitor("started", &Domain::Bit, None, |_| Expr::Number(1));
        }
        Variable::of(probe, &self.signal(probe).domain)
    }

    fn signal(&self, probe: Probe) -> Signal {
        if let Probe::Monitor(monitor) = probe {
            return self.monitors.borrow()[monitor].signal.clone();
        }
        let is_it = |named: &Named| match *named {
            Named::Signal(own, _) => own == probe,
            Named::State(part) => Probe::State(part) == probe,
            _ => false,
        };
        let name = self.meanings.iter().position(is_it).map_or("", |index| &self.names[index]);
        Signal::new(name, self.domain(probe).clone())
    }

    /// The monitor that `next` makes of itself, which is added if it is new.
    fn monitor(
        &self,
        name: &str,
        domain: &Domain,
        starts_as: Option<Probe>,
        next: impl Fn(Variable<Probe>) -> Expr<Probe>,
    ) -> Probe {
        let at = |index| Monitor {
            signal: Signal { is_history: true, ..Signal::new(name, domain.clone()) },
            starts_as,
            next: next(Variable::of(Probe::Monitor(index), domain)),
        };
        let mut all = self.monitors.borrow_mut();
        let index = (0..all.len()).find(|&index| all[index] == at(index)).unwrap_or(all.len());
        if index == all.len() {
            all.push(at(index));
        }
        Probe::Monitor(index)
    }
}
