//! CAN's fault confinement, from its table and written by hand. This is a module of the racing crate.

table_macro::table!("can.csv", name = table);

pub use table::Event;

pub const EVENTS: [Event; 5] = Event::ALL;

#[inline(never)]
pub fn ours(events: &[Event]) -> u64 {
    let mut machine = table::Machine::new();
    let mut sum = 0;
    for &event in events {
        machine.step(event);
        let variables = machine.variables();
        sum += machine.state() as u64 + u64::from(variables.tec.get()) + u64::from(variables.rec);
    }
    sum
}

#[derive(Clone, Copy)]
enum State {
    Active,
    Passive,
    BusOff,
}

struct Node {
    state: State,
    tec: u16,
    rec: u8,
    pauses: u8,
}

impl Node {
    #[inline]
    fn step(&mut self, event: Event) {
        match (self.state, event) {
            (State::BusOff, Event::N11RecessiveBits) if self.pauses == 127 => {
                (self.state, self.tec, self.rec) = (State::Active, 0, 0);
            }
            (State::BusOff, Event::N11RecessiveBits) => self.pauses += 1,
            (State::BusOff, _) | (_, Event::N11RecessiveBits) => {}
            (_, Event::TransmitError) => {
                self.tec += 8;
                if self.tec >= 256 {
                    (self.state, self.pauses) = (State::BusOff, 0);
                } else if self.tec >= 128 {
                    self.state = State::Passive;
                }
            }
            (_, Event::ReceiveError) => {
                self.rec = self.rec.saturating_add(1);
                if self.rec >= 128 {
                    self.state = State::Passive;
                }
            }
            (_, Event::Transmitted) => {
                self.tec = self.tec.saturating_sub(1);
                if self.tec < 128 && self.rec < 128 {
                    self.state = State::Active;
                }
            }
            (_, Event::Received) => {
                self.rec = self.rec.saturating_sub(1).min(127);
                if self.tec < 128 {
                    self.state = State::Active;
                }
            }
        }
    }
}

#[inline(never)]
pub fn by_hand(events: &[Event]) -> u64 {
    let mut node = Node { state: State::Active, tec: 0, rec: 0, pauses: 0 };
    let mut sum = 0;
    for &event in events {
        node.step(event);
        sum += node.state as u64 + u64::from(node.tec) + u64::from(node.rec);
    }
    sum
}
