//! Two stations pass the permission for a single line back and forth, while messages get lost.
//!
//! The tables are copies of those in `tables`. Building this crate proves their requirements.

table_macro::table!("single-line.csv");

use single_line::line_point::Fate;
use single_line::station::{Local, Permit, State};
use single_line::{Input, Machine};

const TRAINS: usize = 4;

/// What a station's staff and route logic do. They always agree to hand over.
fn staff(state: State, has_a_train: bool) -> Local {
    match state {
        State::RouteCheck => Local::Agree,
        State::StationBlocking => Local::RouteCleared,
        State::Idle | State::NotHeld if has_a_train => Local::SetRoute,
        _ => Local::None,
    }
}

/// A poor line.
fn fate(step: usize) -> Fate {
    match step % 7 {
        0 | 3 => Fate::Lose,
        5 => Fate::Delay,
        _ => Fate::Pass,
    }
}

/// Sends trains from the east and the west in turn, and returns the stations that they left.
fn run(most_steps: usize) -> Vec<&'static str> {
    let mut line = Machine::new();
    let mut departures = Vec::new();
    for step in 1..=most_steps {
        let (before, from_east) = (line.state(), departures.len() % 2 == 0);
        let output = line.step(Input {
            vacant: true,
            west_local: staff(before.west, !from_east),
            east_local: staff(before.east, from_east),
            eastward_fate: fate(step),
            westward_fate: fate(step + 2),
        });
        assert!(!(output.west_holds && output.east_holds), "the requirement `exclusive` says so");

        let (west, east) = (line.west.state(), line.east.state());
        println!(
            "{step:>3}  {west:<16} {:>7} > < {:<7} {east}",
            output.west_send, output.east_send
        );
        for (station, permit) in [("west", output.west_permit), ("east", output.east_permit)] {
            if permit == Permit::Route {
                println!("     a train leaves the {station}");
                departures.push(station);
            }
        }
        if departures.len() == TRAINS {
            break;
        }
    }
    departures
}

fn main() {
    run(200);
}

#[test]
fn trains_leave_both_stations_in_turn() {
    assert_eq!(run(200), ["east", "west", "east", "west"]);
}
