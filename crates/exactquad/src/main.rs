//! The program `exactquad`.

fn main() -> std::process::ExitCode {
    exactquad::cli::main(std::env::args_os())
}
