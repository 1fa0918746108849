//! Tests of the product as its users meet it.

mod c;
mod cli;
mod conditions;
mod diagrams;
mod diff;
mod exports;
mod files;
mod manual;
mod method;
mod minimize;
mod page;
mod printed;
mod railway;
mod reading;
mod released;
mod requirements;
mod suites;
mod support;
mod systems;
mod workbooks;
