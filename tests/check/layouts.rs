//! Writes rules as real projects lay them out.

/// A number as a sign, significant digits and the power of ten of the first.
#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    pub negative: bool,
    /// Empty for zero.
    pub digits: String,
    pub exponent: i32,
}

impl Number {
    pub fn parse(cell: &str) -> Self {
        let (mantissa, exponent) = cell.split_once('e').unwrap_or(("", "0"));
        let digits = mantissa.chars().filter(char::is_ascii_digit).collect();
        Self { negative: cell.starts_with('-'), digits, exponent: exponent.parse().unwrap() }
    }

    fn sign(&self) -> &'static str {
        if self.negative { "-" } else { "" }
    }

    fn mantissa(&self) -> String {
        if self.digits.is_empty() {
            "0.0".into()
        } else {
            format!("{}.{}", &self.digits[..1], &self.digits[1..])
        }
    }

    /// Without an exponent, unless it is tiny or huge.
    fn positional(&self) -> String {
        match self.exponent {
            _ if self.digits.is_empty() => "0.0".to_owned(),
            -6..0 => format!("0.{}{}", "0".repeat((-self.exponent - 1) as usize), self.digits),
            0..6 => {
                let (whole, fraction) = self.digits.split_at(self.exponent as usize + 1);
                format!("{whole}.{fraction}")
            }
            _ => format!("{}e{}", self.mantissa(), self.exponent),
        }
    }

    fn plain(&self) -> String {
        format!("{}{}", self.sign(), self.positional())
    }

    fn grouped(&self, width: usize, mark: &str) -> String {
        let mantissa = self.mantissa();
        let groups: Vec<&str> =
            mantissa.as_bytes()[2..].chunks(width).map(|g| str::from_utf8(g).unwrap()).collect();
        format!("{}{}{}", self.sign(), &mantissa[..2], groups.join(mark))
    }
}

enum Body {
    /// A line for each node and its weight: `{i}`, `{x}` and `{w}` are filled in.
    Rows(&'static str),
    /// For the nodes and then the weights: a head, each item, what parts the items, and a foot.
    Lists([&'static str; 4]),
}

pub struct Layout {
    pub file: &'static str,
    title: &'static str,
    body: Body,
    number: fn(&Number) -> String,
}

impl Layout {
    pub fn write(&self, n: usize, nodes: &[Number], weights: &[Number]) -> String {
        let mut text = self.title.replace("{n}", &n.to_string());
        match self.body {
            Body::Rows(row) => {
                for (i, (x, w)) in nodes.iter().zip(weights).enumerate() {
                    let row = row.replace("{i}", &(i + 1).to_string());
                    text +=
                        &row.replace("{x}", &(self.number)(x)).replace("{w}", &(self.number)(w));
                }
            }
            Body::Lists([head, item, separator, foot]) => {
                for (name, numbers) in [("x", nodes), ("w", weights)] {
                    let item = |(i, number): (usize, &Number)| {
                        item.replace("{i}", &(i + 1).to_string())
                            .replace("{v}", &(self.number)(number))
                    };
                    let items: Vec<String> = numbers.iter().enumerate().map(item).collect();
                    let list = format!("{head}{}{foot}", items.join(separator));
                    text += &list.replace("{a}", name).replace("{m}", &numbers.len().to_string());
                }
            }
        }
        text
    }

    pub fn has_rows(&self) -> bool {
        matches!(self.body, Body::Rows(_))
    }
}

pub const LAYOUTS: [Layout; 15] = [
    Layout {
        file: "t.c",
        title: "/* n = {n}, was 0.5773502691896257 */\n",
        body: Body::Lists(["static const long double {a}[{m}] = {\n  ", "{v}L", ",\n  ", "\n};\n"]),
        number: Number::plain,
    },
    Layout {
        file: "t.hpp",
        title: "template <class T> class rule<T, {n}, 4> {\n",
        body: Body::Lists(["static std::array<T, {m}> {a} = {\n", "{v}", ",\n", ",\n};\n"]),
        number: |v| format!("{}HUGE(T, 0, {}e{:+03})", v.sign(), v.mantissa(), v.exponent),
    },
    Layout {
        file: "t.f90",
        title: "  else if ( n == {n} ) then\n\n",
        body: Body::Lists(["", "    {a}({i}) = {v}", "\n", "\n\n"]),
        number: |v| {
            format!("{} {}D{:+03}", if v.negative { "-" } else { " " }, v.mantissa(), v.exponent)
        },
    },
    Layout {
        file: "t.f",
        title: "c     {n} points, 1.0d0 = one\n",
        body: Body::Lists(["      data {a} /\n", "     *  {v}", ",\n", "/\n"]),
        number: |v| format!("{} d{}", v.grouped(10, " "), v.exponent),
    },
    Layout {
        file: "t.rs",
        title: "pub const RULE_{n}: [(f64, f64); {n}] = [\n",
        body: Body::Rows("    ({w}, {x}),\n"),
        number: |v| format!("{}e{}_f64", v.grouped(3, "_"), v.exponent),
    },
    Layout {
        file: "t.py",
        title: "# order {n}\n",
        body: Body::Lists(["{a} = np.array([", "{v}", ", ", "])\n"]),
        number: Number::plain,
    },
    Layout {
        file: "t.cpp",
        title: "case {n}:\n",
        body: Body::Rows("  ir.Point({i}).Set({x}, {w});\n"),
        number: Number::plain,
    },
    Layout {
        file: "t.php",
        title: "// {n}\n",
        body: Body::Rows("$x[{i}] = {x}; $w[{i}] = {w};\n"),
        number: Number::plain,
    },
    Layout {
        file: "t.html",
        title: "<h2 id=\"n{n}\">n = {n}</h2><table width=\"80.25\">\n",
        body: Body::Rows("<tr><td>{i}</td><td>{w}</td><td>{x}</td></tr>\n"),
        number: |v| {
            format!("{}&times;10<sup>{}</sup>", v.grouped(5, "&nbsp;"), v.exponent)
                .replace('-', "&minus;")
        },
    },
    Layout {
        file: "t.tex",
        title: "\\begin{tabular}{rr} % {n}\n",
        body: Body::Rows("${x}$ & ${w}$ \\\\\n"),
        number: |v| format!("{} \\times 10^{{{}}}", v.grouped(5, "\\,"), v.exponent),
    },
    Layout {
        file: "t.csv",
        title: "Regel {n}\r\ni;x;w\r\n",
        body: Body::Rows("{i};{x};{w}\r\n"),
        number: |v| v.plain().replace('.', ","),
    },
    Layout {
        file: "t.txt",
        title: "",
        body: Body::Lists(["", "{v}", "\n", "\n"]),
        number: Number::plain,
    },
    Layout {
        file: "t.json",
        title: "{\"n\": {n},\n",
        body: Body::Lists(["\"{a}\": [\n", "\"{v}\"", ",\n", "],\n"]),
        number: Number::plain,
    },
    Layout {
        file: "t.wl",
        title: "(* {n} *)\n",
        body: Body::Rows("{{x}, {w}},\n"),
        number: |v| format!("{}{}`40.*^{}", v.sign(), v.mantissa(), v.exponent),
    },
    Layout {
        file: "t.m",
        title: "elseif ( n == {n} )\n",
        body: Body::Lists(["{a} = [ ...\n", "{v}", "; ...\n", " ];\n"]),
        number: Number::plain,
    },
];
