use super::*;

/// The value and the significant digits of each literal.
fn read(name: &str, text: &str) -> Vec<(f64, u32)> {
    let (view, literals) =
        scan(&Source::from_text(name, text).unwrap(), &Limits::default()).unwrap();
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
    assert_eq!(read("a.c", "s = \"//\"; y = 1.5; z = sqrt(3.0/5.0) / 2;"), [(1.5, 2)]);
}
