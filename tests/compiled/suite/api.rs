//! Every name that a module promises, used as a caller would.

use serde::{Deserialize, Serialize};

table_macro::table!("tables/gate.csv");
table_macro::table!("tables/lift.csv", derive(Serialize, Deserialize, Hash));
table_macro::table!("tables/barrier.csv", allow(overridden));
table_macro::table!("tables/counter.csv", derive(serde::Serialize, Deserialize));
table_macro::table!("tables/pulse.csv");
table_macro::table!("tables/light.csv");
table_macro::table!("tables/names.csv", allow(unused_signal));

#[test]
fn states_have_names_and_indices() {
    use gate::{InvalidValue, State};
    assert_eq!((State::ALL, State::INITIAL), ([State::Shut, State::Free], State::default()));
    assert_eq!(format!("{:>5}|{}", State::Free, State::Shut.name()), " Free|Shut");
    assert_eq!(("Free".parse(), "free".parse::<State>()), (Ok(State::Free), Err(InvalidValue)));
    assert_eq!((State::Free.index(), usize::from(State::Free)), (1, 1));
    assert_eq!((State::from_index(1), State::from_index(2)), (Some(State::Free), None));
    assert_eq!((State::try_from(0), State::try_from(2)), (Ok(State::Shut), Err(InvalidValue)));
}

#[test]
fn events_give_actions_in_order() {
    use gate::{Action, Event, Input, Machine, State};
    let mut machine = Machine::new();
    assert_eq!(machine.step(Event::Coin).action, [Action::Unlock, Action::Thank]);
    assert_eq!(machine.step(Input { event: Event::Push }).action, [Action::Thank, Action::Lock]);
    assert_eq!(gate::output(State::Shut, Event::Push.into()).action, [Action::Alarm]);
    assert_eq!(("push".parse(), Action::Lock.name()), (Ok(Event::Push), "lock"));
}

#[test]
fn a_forbidden_step_changes_nothing() {
    use gate::{Event, Machine, State};
    let mut machine = Machine::at(State::Free);
    let error: Box<dyn std::error::Error> = machine.try_step(Event::Coin).unwrap_err().into();
    assert_eq!(error.to_string(), "state Free forbids Input { event: Coin }");
    assert!(machine.step(Event::Coin).action.is_empty());
    assert_eq!(format!("{machine:?}"), "Machine { state: Free }");
    machine.reset();
    assert_eq!(machine, Machine::default());
}

#[test]
fn ranges_are_checked() {
    use lift::{Load, Temperature};
    assert_eq!((Load::new(1200), Load::new(1201)), (Some(Load::MAX), None));
    assert_eq!((Temperature::new(-40), Temperature::new(-41)), (Some(Temperature::MIN), None));
    assert_eq!([-128, 5, 127].map(|value| Temperature::saturating(value).get()), [-40, 5, 85]);
    assert_eq!(Load::try_from(7u16).map(u16::from), Ok(7));
    assert_eq!(Temperature::default().to_string(), "20");
}

#[test]
fn words_count_names_and_integers_from_their_first() {
    use lift::{Input, Load, Mode, Temperature};
    let input = Input {
        load: Load::saturating(2),
        temperature: Temperature::saturating(-39),
        mode: Mode::Fire,
        raw: 9u8,
    };
    assert_eq!(input.word(), ((2 * 126 + 1) * 3 + 2) * 256 + 9);
    assert_eq!(Input::from_word(input.word()), Some(input));
    assert_eq!(Input::from_word(1201 * 126 * 3 * 256), None);
    assert_eq!(Input::default().mode, Mode::Normal);
}

#[test]
fn mixed_outputs_come_from_the_rule_and_the_state_entered() {
    use lift::{Input, Lamp, Machine, Output, Speed, State};
    const FIRST: Output = Machine::new().step(Input { raw: 10, ..Input::DEFAULT });
    assert_eq!(FIRST, Output { lamp: Lamp::Steady, speed: Speed::MAX, chime: true });
    assert_eq!(
        lift::initial_output(State::Halted),
        Output { lamp: Lamp::Flashing, ..Output::DEFAULT }
    );
}

#[test]
fn derives_reach_every_type_and_keep_ranges_checked() {
    let machine = lift::Machine::at(lift::State::Halted);
    assert_eq!(serde_json::to_string(&machine).unwrap(), r#"{"state":"Halted"}"#);
    assert_eq!(serde_json::from_str::<lift::Load>("1200").unwrap(), lift::Load::MAX);
    assert!(serde_json::from_str::<lift::Load>("1201").is_err());

    let mut system = counter::Machine::new();
    for _ in 0..4 {
        system.step(counter::Input { a_count: true });
    }
    let stored = serde_json::to_string(&system).unwrap();
    assert_eq!(serde_json::from_str::<counter::Machine>(&stored).unwrap(), system);

    table_macro::table!("tables/gate.csv", derive(serde::Serialize, serde::Deserialize));
    let output = gate::Machine::new().step(gate::Event::Push);
    assert_eq!(serde_json::to_string(&output).unwrap(), r#"{"action":["Alarm"]}"#);
}

#[test]
fn a_parent_counts_across_its_children() {
    use barrier::{Input, Machine, Parent, State, Timers};
    let (train, mut machine) = (Input { train: true, reset: false }, Machine::new());
    machine.step(train);
    assert!(machine.is_in(Parent::Guarding) && machine.output().bell);
    assert_eq!((State::Closed.parent(), State::Fault.parent()), (Some(Parent::Guarding), None));
    for _ in 1..360_000 {
        machine.step(train);
    }
    assert_eq!((machine.state(), machine.timers().guarding), (State::Closed, 359_999));
    assert!(barrier::reenter(State::Closed, train, Timers::ZERO));
    assert_eq!(
        barrier::transition(State::Closed, Input::DEFAULT, Timers { state: 1, guarding: 0 }),
        State::Open
    );
    assert!(barrier::output(State::Closed, Timers::default()).red);
}

#[test]
fn counters_saturate() {
    table_macro::table!("tables/kettle.csv", allow(warnings));
    let mut machine = kettle::Machine::new();
    for _ in 0..1000 {
        machine.step(kettle::Input { event: kettle::Event::Tick, ..Default::default() });
    }
    assert_eq!(machine.timers(), kettle::Timers { state: 3 });
}

#[test]
fn settings_and_parameters_are_arguments() {
    table_macro::table!("tables/barrier.csv", name = slow, warning = 5, cycle = 1 s, initial = "Warning", allow(overridden),);
    table_macro::table!(
        r"tables/barrier.csv",
        name = "Two Steps",
        param(warning = 2),
        initial = Warning,
        allow(overridden)
    );
    macro_rules! steps_until_closed {
        ($table:ident) => {{
            let mut machine = $table::Machine::new();
            (1..).find(|_| !machine.step($table::Input::default()).bell)
        }};
    }
    assert_eq!((steps_until_closed!(slow), steps_until_closed!(two_steps)), (Some(5), Some(2)));

    macro_rules! passed_on {
        ($path:literal, $name:ident, $target:expr) => {
            table_macro::table!($path, name = $name, otherwise = goto $target, allow(warnings));
        };
    }
    passed_on!("tables/barrier.csv", strict, Fault);
    let mut machine = strict::Machine::new();
    machine.step(strict::Input::default());
    assert_eq!(machine.state(), strict::State::Fault);
}

#[test]
fn a_system_holds_its_instances() {
    use counter::stage::State::{High, Low};
    use counter::{Input, Machine, Output, State};
    let mut machine = Machine::at(State { a: High, b: High, c: Low });
    let output = machine.try_step(Input { a_count: true });
    assert_eq!(output, Ok(Output { a_carry: true, b_carry: true, c_carry: false }));
    assert_eq!(machine.state(), State::INITIAL);
    machine.step(Input { a_count: false });
    assert_eq!(machine.state().to_string(), "a=Low, b=Low, c=High");
    let instances: [counter::stage::Machine; 3] = [machine.a, machine.b, machine.c];
    assert_eq!(instances[2].state(), High);
}

#[test]
fn instances_with_other_parameters_share_their_enums() {
    table_macro::table!("tables/crossing.csv", allow(overridden));
    let state = crossing::Machine::new().state();
    assert_eq!([state.near, state.far], [crossing::barrier::State::Open; 2]);
    assert_ne!(crossing::barrier::FINGERPRINT, crossing::barrier_far::FINGERPRINT);
}

#[test]
fn inputs_or_outputs_may_be_missing() {
    let mut pulse = pulse::Machine::new();
    assert_eq!([(); 3].map(|()| pulse.step(pulse::Input).lit), [false, true, false]);
    assert_eq!(
        (pulse::Input::from_word(0), pulse::Input::from_word(1)),
        (Some(pulse::Input {}), None)
    );

    let mut light = light::Machine::new();
    assert_eq!(light.step(light::Event::Tick), light::Output);
    assert_eq!(light.state(), light::State::Green);
}

#[test]
fn any_name_has_an_identifier_and_keeps_its_text() {
    use names::{Input, Machine, OptionOutput, ResultValue, State, 速度};
    let mut machine = Machine::at(State::Počiatočný);
    let input = Input {
        r#type: true,
        self_: false,
        result: ResultValue::Self_,
        速度: 速度::saturating(3),
        iterator: names::Iterator::B,
        clone: names::Clone::MAX,
    };
    assert_eq!(machine.step(input).option, OptionOutput::Minus);
    assert_eq!(machine.state(), State::待機);
    let states = [State::Number0, State::S0, State::All, State::Equals1Plus1, State::SayHi];
    assert_eq!(states.map(State::name), ["0", "S0", "ALL", "=1+1", r#"say "hi"\"#]);
}
