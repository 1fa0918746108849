//! Each kind of generated item, with its exact type. Most of this is checked by compiling.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use super::{barrier, counter, crossing, edges, gate, lift, light, names, plant, pulse};

/// Compiles only if each type has the traits, and may cross threads.
macro_rules! implement {
    ($($type:ty),*: $($traits:tt)*) => {
        const _: () = {
            const fn has<T: Copy + Debug + Eq + Send + Sync + 'static + $($traits)*>() {}
            $(has::<$type>();)*
        };
    };
}

/// Compiles only if each function has this signature and is `const`.
macro_rules! const_fns {
    ($($function:path: fn($($name:ident: $argument:ty),*) -> $result:ty;)*) => {$(
        const _: fn($($argument),*) -> $result = {
            const fn _call($($name: $argument),*) -> $result {
                $function($($name),*)
            }
            $function
        };
    )*};
}

/// A struct with exactly these public fields.
macro_rules! fields {
    ($module:ident::$type:ident { $($field:ident: $field_type:ty),* }) => {
        const _: fn($($field_type),*) -> $module::$type = |$($field),*| $module::$type { $($field),* };
        implement!($module::$type: Ord + Hash + Default);
    };
}

/// An enum with exactly these variants, in this order.
macro_rules! variants {
    ($module:ident::$type:ident: $($variant:ident $name:literal),*) => {{
        type Enum = $module::$type;
        implement!(Enum: Ord + Hash + Display + Into<usize>
            + FromStr<Err = $module::InvalidValue> + TryFrom<usize, Error = $module::InvalidValue>);
        const_fns! {
            Enum::name: fn(it: Enum) -> &'static str;
            Enum::index: fn(it: Enum) -> usize;
            Enum::from_index: fn(index: usize) -> Option<Enum>;
        }
        assert_eq!(Enum::ALL, [$(Enum::$variant),*]);
        assert!(Enum::ALL.is_sorted());
        for (index, it) in Enum::ALL.into_iter().enumerate() {
            let name = match it { $(Enum::$variant => $name),* };
            assert_eq!((it.name(), it.to_string(), name.parse()), (name, name.to_owned(), Ok(it)));
            assert_eq!((it.index(), it as usize, Enum::try_from(index)), (index, index, Ok(it)));
        }
        assert_eq!(Enum::from_index(Enum::ALL.len()), None);
        assert_eq!("?".parse::<Enum>(), Err($module::InvalidValue));
    }};
}

/// An integer type for exactly this range.
macro_rules! range {
    ($module:ident::$type:ident: $integer:ty, $low:literal..=$high:literal) => {{
        type Range = $module::$type;
        implement!(Range: Ord + Hash + Default + Display + Into<$integer>
            + TryFrom<$integer, Error = $module::InvalidValue>);
        const_fns! {
            Range::new: fn(value: $integer) -> Option<Range>;
            Range::saturating: fn(value: $integer) -> Range;
            Range::get: fn(it: Range) -> $integer;
        }
        assert_eq!((Range::MIN.get(), Range::MAX.to_string()), ($low, stringify!($high).to_owned()));
        assert_eq!((Range::new($high), Range::new($high + 1)), (Some(Range::MAX), None));
        assert_eq!(Range::saturating($high + 1), Range::MAX);
    }};
}

/// What every module has, be it of a table or of a system.
macro_rules! modules {
    ($($module:ident),*) => {$(
        implement!($module::Machine: Ord + Hash + Default);
        implement!($module::State: Ord + Hash + Default + Display);
        implement!($module::Forbidden: Error);
        const _: (u64, usize) = ($module::FINGERPRINT, $module::Machine::TABLE_BYTES);
        const _: ($module::State, $module::Input, $module::Output) =
            ($module::State::INITIAL, $module::Input::DEFAULT, $module::Output::DEFAULT);
        const _: fn(&mut $module::Machine, $module::Input) -> $module::Output =
            $module::Machine::step;
        const _: fn(&mut $module::Machine, $module::Input)
            -> Result<$module::Output, $module::Forbidden> = $module::Machine::try_step;
        const_fns! {
            $module::Machine::new: fn() -> $module::Machine;
            $module::Machine::at: fn(state: $module::State) -> $module::Machine;
            $module::Machine::state: fn(it: &$module::Machine) -> $module::State;
            $module::Machine::reset: fn(it: &mut $module::Machine) -> ();
        }
    )*};
}

modules!(barrier, counter, crossing, edges, gate, lift, light, names, plant, pulse);
implement!(gate::InvalidValue, plant::InvalidValue: Error);
implement!(gate::Event, lift::Mode, lift::Lamp, plant::Demand: Default);
implement!(gate::Input: From<gate::Event>);

fields!(gate::Input { event: gate::Event });
fields!(gate::Output { action: &'static [gate::Action] });
fields!(lift::Input {
    load: lift::Load,
    temperature: lift::Temperature,
    mode: lift::Mode,
    raw: u8
});
fields!(lift::Output { lamp: lift::Lamp, speed: lift::Speed, chime: bool });
fields!(edges::Input { whole: u32, far: edges::Far, fixed: edges::Fixed, only: edges::Only });
fields!(edges::Output { signed: i8, high: edges::High, action: &'static [edges::Action] });
fields!(names::Output { option: names::OptionOutput, some: names::SomeOutput });
fields!(barrier::Timers { state: u8, guarding: u32 });
fields!(crossing::State { near: crossing::barrier::State, far: crossing::barrier_far::State });
fields!(plant::Input {
    demand: plant::Demand,
    type_demand: plant::alarm::Demand,
    gate_event: plant::gate::Event
});
const _: (pulse::Input, light::Output) = (pulse::Input, light::Output);
const _: barrier::Timers = barrier::Timers::ZERO;
const _: fn(edges::Action) -> u8 = |none| match none {};
// Instances of one table share their enums, whatever their parameters.
const _: crossing::barrier::Parent = crossing::barrier_far::Parent::Guarding;

mod with_mealy_outputs {
    use super::lift::*;
    const_fns! {
        transition: fn(state: State, input: Input) -> State;
        output: fn(state: State, input: Input) -> Output;
        initial_output: fn(state: State) -> Output;
        forbidden: fn(state: State, input: Input) -> bool;
        Machine::step: fn(it: &mut Machine, input: Input) -> Output;
        Machine::try_step: fn(it: &mut Machine, input: Input) -> Result<Output, Forbidden>;
        Input::word: fn(it: Input) -> u64;
        Input::from_word: fn(word: u64) -> Option<Input>;
        Output::word: fn(it: Output) -> u64;
        Output::from_word: fn(word: u64) -> Option<Output>;
    }
}

mod with_moore_outputs {
    use super::pulse::*;
    const_fns! {
        output: fn(state: State) -> Output;
        Machine::output: fn(it: &Machine) -> Output;
        Machine::step: fn(it: &mut Machine, input: Input) -> Output;
    }
}

mod with_timers_and_parents {
    use super::barrier::*;
    const_fns! {
        transition: fn(state: State, input: Input, timers: Timers) -> State;
        output: fn(state: State, timers: Timers) -> Output;
        forbidden: fn(state: State, input: Input, timers: Timers) -> bool;
        reenter: fn(state: State, input: Input, timers: Timers) -> bool;
        State::parent: fn(it: State) -> Option<Parent>;
        State::is_in: fn(it: State, parent: Parent) -> bool;
        Parent::parent: fn(it: Parent) -> Option<Parent>;
        Parent::is_in: fn(it: Parent, parent: Parent) -> bool;
        Machine::is_in: fn(it: &Machine, parent: Parent) -> bool;
        Machine::timers: fn(it: &Machine) -> Timers;
        Machine::step: fn(it: &mut Machine, input: Input) -> Output;
    }
}

mod with_timers_and_mealy_outputs {
    use super::edges::*;
    const_fns! { output: fn(state: State, input: Input, timers: Timers) -> Output; }
}

#[test]
fn enums_keep_their_variants_names_and_indices() {
    variants!(gate::State: Shut "Shut", Free "Free");
    variants!(gate::Event: Coin "coin", Push "push");
    variants!(gate::Action: Unlock "unlock", Thank "thank", Alarm "alarm", Lock "lock");
    variants!(lift::Mode: Service "service", Normal "normal", Fire "fire");
    variants!(barrier::State: Open "Open", Warning "Warning", Closed "Closed", Fault "Fault");
    variants!(barrier::Parent: Guarding "Guarding");
    variants!(plant::Demand: Down "down", Up "up");
    variants!(names::ResultValue: Ok "Ok", Err "Err", None "None", Self_ "Self");
    variants!(names::OptionOutput: N0 "0", N01 "01", Plus "+", Minus "-");
    variants!(names::State: InitialPlus "initial +", InitialMinus "initial -",
        Počiatočný "Počiatočný", 待機 "待機", Number0 "0", S0 "S0", Error "Error", All "ALL",
        Equals1Plus1 "=1+1", LessImgSrcEqualsXGreater "<img src=x>", SayHi "say \"hi\"\\");
}

#[test]
fn ranges_keep_their_integers_and_bounds() {
    range!(lift::Load: u16, 0..=1200);
    range!(lift::Temperature: i8, -40..=85);
    range!(edges::Far: i64, -5000000001..=-4999999990);
    range!(names::速度: u8, 0..=9);
}

#[test]
fn defaults_and_words_keep_their_values() {
    let input = lift::Input { raw: 9, load: lift::Load::saturating(2), ..Default::default() };
    assert_eq!((input.temperature.get(), input.mode), (20, lift::Mode::Normal));
    assert_eq!((input.word(), lift::Input::from_word(239_881)), (239_881, Some(input)));
    assert_eq!(lift::Output::DEFAULT.word(), 4);
    assert_eq!(counter::Output { a_carry: true, b_carry: true, c_carry: false }.word(), 0b110);
    assert_eq!(counter::Input::from_word(2), None);
    assert_eq!(lift::initial_output(lift::State::Halted).lamp, lift::Lamp::Flashing);
}

#[test]
fn timers_count_steps() {
    let mut machine = barrier::Machine::at(barrier::State::Warning);
    for _ in 0..2 {
        machine.step(barrier::Input { train: true, reset: false });
    }
    assert_eq!(machine.timers(), barrier::Timers { state: 2, guarding: 2 });
    assert!(machine.is_in(barrier::Parent::Guarding) && machine.output().bell);
    machine.reset();
    assert_eq!(machine, barrier::Machine::default());
}

#[test]
fn a_forbidden_step_names_its_instance_state_and_input() {
    use plant::{Forbidden, alarm, gate, sensor};
    let mut machine = plant::Machine::at(plant::State {
        delayed: alarm::State::Calm,
        r#type: alarm::State::Calm,
        sensor: sensor::State::Middle,
        gate: gate::State::Free,
    });
    assert_eq!(machine.state().to_string(), "delayed=Calm, type=Calm, sensor=Middle, gate=Free");
    let before = machine;
    let refused = match machine.try_step(plant::Input::DEFAULT).unwrap_err() {
        Forbidden::Gate(gate::Forbidden { state, input }) => Some((state, input.event)),
        Forbidden::Delayed(alarm::Forbidden { .. })
        | Forbidden::Type(alarm::Forbidden { .. })
        | Forbidden::Sensor(sensor::Forbidden { .. }) => None,
    };
    assert_eq!((refused, machine), (Some((gate::State::Free, gate::Event::Coin)), before));

    let instances: (alarm::Machine, &mut gate::Machine) = (machine.r#type, &mut machine.gate);
    assert!(instances.1.try_step(gate::Event::Coin).is_err());
    assert_eq!(
        instances.1.step(gate::Event::Push).action,
        [gate::Action::Thank, gate::Action::Lock]
    );
}
