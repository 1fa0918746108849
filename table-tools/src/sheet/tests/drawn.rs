//! Tables that are drawn with bars.

use super::*;

#[test]
fn markdown_keeps_line_numbers_and_prose() {
    let text = "# Door\n\nEither a | b, or c.\n\n| State | Next |\n|:-|-:|\n| - | - |\n|  | B\n<!--\n| C | D |\n-->\n```\n";
    assert_eq!(
        rows("a.md", text),
        ["1 # Door", "3 Either a | b, or c.", "5 State¦Next", "7 -¦-", "8 ¦B"]
    );
    assert_eq!(rows("a.txt", "  | go | halt\n--- | --- | ---\nA | B |\n"), ["1 ¦go¦halt", "3 A¦B"]);
    assert_eq!(rows("a.md", "> | a | b |\n> |---|---|\n> | c | d |"), ["1 a¦b", "3 c¦d"]);
}

#[test]
fn markup_is_undone() {
    let shown = |cell: &str| cells("a.md", format!("| {cell} |\n|---|")).join(" ").split_off(3);
    assert_eq!(shown("**`Idle`**"), "Idle");
    assert_eq!(shown("*Idle*"), "Idle");
    assert_eq!(shown("a \\|\\| b\\_c<BR/>d"), "a || b_c\nd");
    assert_eq!(shown("`a || b`"), "a || b");
    assert_eq!(shown("x &lt; 3 &amp;&amp; y&#62;1 && z"), "x < 3 && y>1 && z");
    assert_eq!(shown("[Idle](#idle)"), "Idle");
    assert_eq!(shown("~~Old~~ New"), "Old New (Struck)");
    assert_eq!(shown("<del>Old</del>"), "Old (Struck)");
    for plain in ["*", "**", "a_b_c", "~a && ~b", "[a](b)", "<img src=x>", "a * b * c", "`"] {
        assert_eq!(shown(plain), plain);
    }
}

#[test]
fn grids_and_boxes() {
    let grid = "\
        +-------+-------+------+\n\
        |       | Inputs       |\n\
        | State +-------+------+\n\
        |       | push  | key  |\n\
        +=======+=======+======+\n\
        | 待機  | 1     | ---  |\n\
        +-------+-------+------+\n";
    assert_eq!(rows("a.txt", grid), ["2 ¦Inputs¦Inputs", "3 State", "4 ¦push¦key", "6 待機¦1¦---"]);
    let boxed = "┌───┬───┐\n│ a │ b │\n├───┼───┤\n│ c │ d │\n└───┴───┘\n";
    assert_eq!(rows("a.txt", boxed), ["2 a¦b", "4 c¦d"]);
    assert_eq!(rows("a.txt", " a | b | c\n---+---+---\n   | e | f"), ["1 a¦b¦c", "3 ¦e¦f"]);
}

#[test]
fn an_rfc_table_has_columns_that_only_spaces_set_apart() {
    let text = "
      | State
      |    0         1         2         3
Events| Down      Not up    Closed    Stopped
------+---------------------------------------
 Up   |    2     irc,scr/3     -         -
      |
 RCR+ |    -       sta/2 irc,scr,sca/1   3
 RTA  |              1                   0
";
    let expected = [
        "2 ¦State",
        "3 ¦0¦1¦2¦3",
        "4 Events¦Down¦Not up¦Closed¦Stopped",
        "6 Up¦2¦irc,scr/3¦-¦-",
        "8 RCR+¦-¦sta/2¦irc,scr,sca/1¦3",
        "9 RTA¦¦1¦¦0",
    ];
    assert_eq!(rows("a.txt", text), expected);
}

#[test]
fn a_table_drawn_inside_a_cell_leaves_the_file_csv() {
    let text = "State,Note\nA,\"a|b\n---|---\"\nB,c\nC,d\n";
    assert_eq!(rows("a.csv", text)[1], "2 A¦a|b\n---|---");
}
