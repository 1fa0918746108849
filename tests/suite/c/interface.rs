//! What an exported header tells its reader: the members of a struct, and their values.

/// A member that is no struct.
#[derive(Debug, Clone)]
pub(super) struct Member {
    /// `a.variables.count`
    pub(super) path: String,
    pub(super) ty: String,
    /// An array's length.
    pub(super) length: Option<usize>,
    pub(super) range: (i128, i128),
    decimals: usize,
    /// What the table calls an enum's values.
    names: Vec<String>,
}

/// The lines inside a `typedef`, if the header has one of this name and kind.
fn definition<'a>(header: &'a str, kind: &str, name: &str) -> Option<Vec<&'a str>> {
    let inside = header.split_once(&format!("\n}} {name};"))?.0.rsplit_once("typedef ")?.1;
    Some(inside.strip_prefix(kind)?.lines().skip(1).map(str::trim).collect())
}

fn comment(line: &str) -> &str {
    line.split_once("/* ").map_or("", |it| it.1.trim_end_matches(" */"))
}

/// The members of a struct and of the structs in it.
pub(super) fn members(header: &str, name: &str) -> Vec<Member> {
    let (mut all, mut group) = (Vec::<Member>::new(), 0);
    for line in definition(header, "struct", name).unwrap() {
        let (ty, path) = line.split(';').next().unwrap().split_once(' ').unwrap();
        let inside = |it: &Member| Member { path: format!("{path}.{}", it.path), ..it.clone() };
        match ty {
            _ if path == "unused" => {}
            "struct" => group = all.len(),
            "}" => all[group..].iter_mut().for_each(|it| *it = inside(it)),
            _ if definition(header, "struct", ty).is_some() => {
                all.extend(members(header, ty).iter().map(inside));
            }
            _ => all.push(Member::new(header, ty, path, comment(line))),
        }
    }
    all
}

impl Member {
    fn new(header: &str, ty: &str, path: &str, about: &str) -> Self {
        let constants = definition(header, "enum", ty).unwrap_or_default();
        let names = Vec::from_iter(constants.into_iter().map(|it| comment(it).to_owned()));
        let range = match about.split_once("..") {
            _ if ty == "bool" => (0, 1),
            Some((low, high)) if names.is_empty() => (
                low.rsplit(' ').next().unwrap().parse().unwrap(),
                high.split([',', '.']).next().unwrap().parse().unwrap(),
            ),
            _ => (0, names.len() as i128 - 1),
        };
        let decimals =
            about.split_once("in steps of 0.").map_or(0, |it| it.1.find('1').unwrap() + 1);
        let length = path.split(['[', ']']).nth(1).map(|it| it.parse().unwrap());
        let path = path.split('[').next().unwrap().to_owned();
        Self { path, ty: ty.to_owned(), length, range, decimals, names }
    }

    /// A number as a trace has it.
    pub(super) fn text(&self, number: i128) -> String {
        let (sign, unit) = (if number < 0 { "-" } else { "" }, 10i128.pow(self.decimals as u32));
        match self.decimals {
            _ if !self.names.is_empty() => self.names[number as usize].clone(),
            0 => number.to_string(),
            width => format!("{sign}{}.{:0width$}", number.abs() / unit, number.abs() % unit),
        }
    }

    /// The numbers next to its range that its type can hold.
    pub(super) fn beyond(&self) -> Vec<i128> {
        let bits = self.ty.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(32);
        let room = match &*self.ty {
            _ if !self.names.is_empty() => -1..i128::MAX,
            "bool" => 0..2,
            unsigned if unsigned.starts_with('u') => 0..1 << bits,
            _ => -(1 << (bits - 1))..1 << (bits - 1),
        };
        [self.range.0 - 1, self.range.1 + 1].into_iter().filter(|it| room.contains(it)).collect()
    }
}
