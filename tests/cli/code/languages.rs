//! For each language, a program that prints each array on a line: its bytes, or its strings.

use exactquad::FloatType::{self, F32, F64, F80, F128};

use super::Array;
use super::Element::{self, Binary, Text};

pub(super) struct Language {
    pub format: &'static str,
    pub extension: &'static str,
    /// The elements for a table's type and digits, and for whether its values fit a double.
    pub element: fn(Option<FloatType>, usize, bool) -> Element,
    /// The main program for these files and their arrays.
    pub program: fn(&[String], &[Array]) -> String,
    pub command: &'static str,
}

fn lines<T>(items: &[T], line: impl Fn(&T) -> String) -> String {
    items.iter().map(|item| line(item) + "\n").collect()
}

fn printer(array: &Array) -> &'static str {
    if array.element == Text { "strings" } else { "bytes" }
}

fn c_element(float_type: Option<FloatType>, digits: usize, fits_double: bool) -> Element {
    float_type.or((digits <= 36 && fits_double).then_some(F64)).map_or(Text, Binary)
}

fn c_program(extension: &str, names: &[String], arrays: &[Array]) -> String {
    let includes = lines(names, |name| format!("#include \"{name}.{extension}\""));
    let calls = lines(arrays, |a| format!("{}(&{1}, sizeof {1});", printer(a), a.name));
    format!(
        r#"{includes}
        #include <stdio.h>
        static void bytes(const void *array, size_t size) {{
            for (size_t i = 0; i < size; i++) printf("%02x", ((const unsigned char *)array)[i]);
            puts("");
        }}
        static void strings(const void *array, size_t size) {{
            for (size_t i = 0; i < size / sizeof(char *); i++) printf("%s ", ((char *const *)array)[i]);
            puts("");
        }}
        int main(void) {{ {calls} return 0; }}
        "#
    )
}

pub(super) const C: Language = Language {
    format: "c",
    extension: "c",
    element: c_element,
    program: |names, arrays| c_program("c", names, arrays),
    command: "cc -std=c99 -Wall -Wextra -pedantic -Werror main.c && ./a.out",
};

pub(super) const CPP: Language = Language {
    format: "cpp",
    extension: "cpp",
    element: c_element,
    program: |names, arrays| c_program("cpp", names, arrays),
    // ISO C++17 has no literals of binary128, so this cannot be pedantic.
    command: "c++ -std=gnu++17 -Wall -Wextra -Werror main.cpp && ./a.out",
};

pub(super) const RUST: Language = Language {
    format: "rust",
    extension: "rs",
    element: |float_type, digits, fits_double| match float_type {
        Some(F80 | F128) => Text,
        _ => c_element(float_type, digits, fits_double),
    },
    program: |names, arrays| {
        let includes = lines(names, |name| format!("include!(\"{name}.rs\");"));
        let calls = lines(arrays, |a| format!("{}(&{});", printer(a), a.name.to_uppercase()));
        format!(
            r#"{includes}
            fn bytes<T>(array: &T) {{
                let start = std::ptr::from_ref(array).cast::<u8>();
                let bytes = unsafe {{ std::slice::from_raw_parts(start, size_of::<T>()) }};
                bytes.iter().for_each(|byte| print!("{{byte:02x}}"));
                println!();
            }}
            fn strings(array: &dyn std::fmt::Debug) {{
                println!("{{}}", format!("{{array:?}}").replace(['[', ']', ',', '"'], ""));
            }}
            fn main() {{ {calls} }}"#
        )
    },
    command: "rustc --edition 2021 -D warnings main.rs && ./main",
};

pub(super) const FORTRAN: Language = Language {
    format: "fortran",
    extension: "f90",
    element: |float_type, digits, fits_double| match float_type {
        Some(float_type) => Binary(float_type),
        None if digits <= 17 && fits_double => Binary(F64),
        None if digits <= 36 => Binary(F128),
        None => Text,
    },
    program: |names, arrays| {
        let includes = lines(names, |name| format!("include '{name}.f90'"));
        let uses = lines(names, |name| format!("use {name}_rule"));
        let prints = lines(arrays, |array| match array.element {
            Text => format!("print '(*(a, 1x))', {}", array.name),
            Binary(_) => format!("print '(*(z2.2))', transfer({}, [0_1])", array.name),
        });
        format!("{includes}program main\n{uses}{prints}end program\n")
    },
    command: "gfortran -std=f2008 -Wall -Wextra -pedantic -Werror main.f90 && ./a.out",
};

pub(super) const PYTHON: Language = Language {
    format: "python",
    extension: "py",
    element: |float_type, digits, fits_double| match float_type {
        Some(F80 | F128) => Text,
        // A binary32 value comes out of its array as the equal double.
        Some(F32) => Binary(F64),
        _ => c_element(float_type, digits, fits_double && digits <= 17),
    },
    program: |names, arrays| {
        let imports = lines(names, |name| format!("from {name} import *"));
        let calls = lines(arrays, |array| format!("print(show({}))", array.name));
        format!(
            r#"{imports}
import decimal, struct
def show(value):
    if isinstance(value, float): return struct.pack("<d", value).hex()
    if isinstance(value, complex): return show([value.real, value.imag])
    if isinstance(value, decimal.Decimal): return str(value) + " "
    return "".join(map(show, value))
{calls}"#
        )
    },
    command: "python3 -W error main.py",
};
