//! A token ring: stations of three states, of which only the one with the token may be busy.

const STATION: &str = "\
State,want,token,Next,pass
Idle,0,0,stay,0
Idle,0,1,stay,1
Idle,1,0,Waiting,0
Idle,1,1,Busy,0
Waiting,-,0,stay,0
Waiting,-,1,Busy,0
Busy,1,-,stay,0
Busy,0,-,Idle,1
";

/// The files of a ring, `ring.csv` last. The first station starts with the token.
pub(crate) fn files(stations: usize) -> [(&'static str, String); 3] {
    let each = |line: &dyn Fn(usize) -> String| (0..stations).map(line).collect::<String>();
    let instances =
        each(&|n| format!("s{n},{}\n", if n == 0 { "first.csv" } else { "station.csv" }));
    let connections = each(&|n| format!("s{n}.pass,s{}.token\n", (n + 1) % stations));
    let busy = |n: usize| format!("s{n}.state == Busy");
    let with_a_later = |n: usize| {
        format!("{} && ({})", busy(n), (n + 1..stations).map(busy).collect::<Vec<_>>().join(" || "))
    };
    let two_busy = (0..stations - 1).map(with_a_later).collect::<Vec<_>>().join(" || ");
    [
        ("station.csv", STATION.to_owned()),
        ("first.csv", format!("{STATION}\nSetting,Value\ninitial,Busy\n")),
        (
            "ring.csv",
            format!(
                "Instance,Table\n{instances}\nConnect,To\n{connections}\nId,Requirement\nexclusion,never {two_busy}\n"
            ),
        ),
    ]
}
