use super::*;

/// The value and the significant digits of each literal.
fn read(name: &str, text: &str) -> Vec<(f64, u32)> {
    let (view, Lists { literals, .. }) =
        super::read(&Source::from_text(name, text).unwrap(), &Limits::default()).unwrap();
    let value = |literal: &Literal| {
        Some((literal.value(&literals, &view, 200)?.mid().to_f64(), literal.digits))
    };
    literals.iter().filter_map(value).collect()
}

#[test]
fn one_number_is_read_in_every_spelling() {
    for (name, text) in [
        ("a.c", "x[3] = -.01234567L;"),
        ("a.c", "-static_cast<T>(1.234567e-02f)"),
        ("a.cpp", "-0.012'345'67Q"),
        ("a.rs", "-0.012_345_67_f64"),
        ("a.f90", "x(1) = - 1.234567D-02"),
        ("a.f90", "-0.01234567_8"),
        ("a.f90", "-0.0123&\n  &4567_wp"),
        ("a.f", "c 1.5\n     1 -0.012 345 67 d0"),
        ("a.jl", "#= 1.5 =# -big\"0.01234567\""),
        ("a.jl", "-1.234567f-2"),
        ("a.py", "x = [ - # 1.5\n    0.01234567]"),
        ("a.f90", "x = [ - &\n  & 0.01234567]"),
        ("a.m", "x = [- ...\n 0.01234567]"),
        ("a.r", "x[1] <- -0.01234567 # 1.5"),
        ("a.wl", "-1.234567`7.*^-2"),
        ("a.tex", "$-1.234\\,567 \\times 10^{-2}$ % 1.5"),
        ("a.html", "<td width=\"1.5\">&minus;1.234&nbsp;567&times;10<sup>&#8722;2</sup></td>"),
        ("a.txt", "−1.234567 × 10⁻²"),
        ("a.txt", "( -2)-1.234 567"),
        ("a.txt", "-1.234567(-2)"),
        ("a.csv", "-0,01234567"),
        ("a.csv", "#DIV/0!,-0.01234567"),
    ] {
        assert_eq!(read(name, text), [(-0.01234567, 7)], "{text}");
    }
}

#[test]
fn neighbours_are_not_taken_for_groups_or_exponents() {
    assert_eq!(
        read("a.txt", "0.57735 1\n0.12345 0.5"),
        [(0.57735, 5), (1.0, 1), (0.12345, 5), (0.5, 1)]
    );
    assert_eq!(read("a.txt", "0.22284 (-1)4.5896"), [(0.22284, 5), (0.45896, 5)]);
    assert_eq!(read("a.c", "-F(T, 0, 0.25), 0x1.8p-1"), [(0.0, 0), (-0.25, 2), (0.75, 2)]);
    assert_eq!(
        read("a.c", "s = \"//\"; y = 1.5; z = sqrt(3.0/5.0) / 2;"),
        [(1.5, 2), (0.15f64.sqrt(), 17)]
    );
}

/// Each list, with its values to three decimals. A gap is `_`, and a bar parts two runs.
fn lists(name: &str, text: &str) -> Vec<String> {
    let (_, read) =
        super::read(&Source::from_text(name, text).unwrap(), &Limits::default()).unwrap();
    let show = |list: &List| {
        let literals: Vec<&Literal> =
            list.entries.iter().map(|&at| &read.literals[at as usize]).collect();
        let value = |literal: &&Literal| match literal.approximate() {
            value if value.is_nan() => "_".to_owned(),
            value => ((value * 1e3).round() / 1e3).to_string(),
        };
        let runs = literals.chunk_by(|a, b| a.run == b.run);
        runs.map(|run| run.iter().map(value).collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
            .join(" | ")
    };
    read.lists.iter().map(show).collect()
}

#[test]
fn constant_expressions_are_single_entries() {
    for (name, text) in [
        ("a.c", "x = {-sqrt(9.0/16), 0.5*(1 - 0.50001), (double) 1/8, 2*h, -M_PI/2};"),
        ("a.cpp", "x = {-Num(3)/4, std::pow(0.5, 2), static_cast<T>(1)/T(8), f(i, j), -M_PI_2};"),
        ("a.rs", "let x: [f64; 5] = [-0.5625_f64.sqrt(), 0.25, 1. / 8., h, -FRAC_PI_2];"),
        ("a.py", "x = np.array([-3/4, 2**-2, Fraction(1, 8), y[0], -np.pi / 2])"),
        ("a.f90", "x = (/ -dsqrt(9d0)/4, real(1,dp)/4, &\n 0.125_dp, y(1), -pi/2 /)"),
        ("a.f", "      data x / -.75, 1*.25,\n     1 .125, h, -1.5708 /"),
        ("a.m", "x = [-3/4 1 - 3/4 1/8 ...\n h -pi/2];"),
    ] {
        assert_eq!(lists(name, text), ["-0.75 0.25 0.125 _ -1.571"], "{text}");
    }
}

#[test]
fn like_statements_make_one_list() {
    let text = "case 2: x[0] = -0.5; w[0] = w[1] = 1.5; x[1] = -x[0]; break;\ncase 3: x[0] = a;";
    assert_eq!(lists("a.c", text), ["-0.5 0.5 | _", "1.5 1.5"]);
    let text = "node(0.1); weight(0.2);\nnode(0.3); weight(0.4);";
    assert_eq!(lists("a.cpp", text), ["0.1 0.3", "0.2 0.4"]);
    assert_eq!(
        lists("a.txt", "1 -0.5 0.25\n2 0.5 0.25\n\n1 0 2\n"),
        ["1 -0.5 0.25 2 0.5 0.25 | 1 0 2"]
    );
    assert_eq!(lists("a.c", "x[0] = 0.1,\n0.2;"), ["0.1 0.2"]);
    assert_eq!(lists("a.c", "s = (back ? -1 : 1) * 0.95105651;"), ["0.951 _"]);
}

#[test]
fn rows_and_calls_are_kept() {
    let text = "add(Point(0.5, a), 1/6);\nadd(Point(0.25, 0.25), 1/3);";
    assert_eq!(lists("a.cpp", text), ["0.5 _ 0.167 0.25 0.25 0.333"]);
    let (_, read) =
        super::read(&Source::from_text("a.cpp", text).unwrap(), &Limits::default()).unwrap();
    let groups = nesting(&read.groups, &read.literals[4]);
    let groups: Vec<_> =
        groups.map(|group| (&text[group.callee.range()], group.entries.clone())).collect();
    assert_eq!(groups, [("Point", 3..5), ("add", 3..6), ("", 3..6)]);
}
