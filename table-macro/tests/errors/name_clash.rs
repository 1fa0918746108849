table_macro::table!("name_clash.csv");

fn main() {
    let _ = name_clash::State::DoorOpen;
}
