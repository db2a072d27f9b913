//! The subcommands.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Args, CommandFactory, FromArgMatches, Parser};

use super::messages::Result;
use super::{
    bases, check, collocation, completions, cubature, families, matrices, moments, recurrence,
    refine, rule, words,
};

const NAME: &str = "exactquad";
const AFTER_HELP: &str = "\
Examples:
  exactquad rule '1/(1+x)' --on 0,1 -n 20 --digits 100
  exactquad rule legendre --kind kronrod -n 15 --format c --type f64
  exactquad check src/quadrature.f90

Exit status:
  0  success
  1  check, bases or --verify found a fault
  2  bad input, or past a limit
  3  the rule does not exist, or could not be established";

/// Gaussian quadrature for any weight, to any number of digits, every digit proved
#[derive(Parser)]
#[command(name = NAME, bin_name = NAME, version, after_help = AFTER_HELP)]
pub enum Command {
    Rule(rule::Args),
    /// Print a rule with the differentiation and integration matrices of its nodes
    #[command(after_help = collocation::EXAMPLES)]
    Collocation(rule::Args),
    Moments(moments::Args),
    Recurrence(recurrence::Args),
    Matrices(matrices::Args),
    Bases(bases::Args),
    Cubature(cubature::Args),
    Refine(refine::Args),
    Check(check::Args),
    Families(families::Args),
    Completions(completions::Args),
}

pub fn parse(words: impl Iterator<Item = OsString>) -> Result<Command> {
    let words: Vec<_> = words.collect();
    // Describing the other subcommands would take a tenth of the time of a small rule.
    let mut program = match words.get(1).is_some_and(|word| word == "rule") {
        true => clap::Command::new(NAME)
            .bin_name(NAME)
            .subcommand(rule::Args::augment_args(clap::Command::new("rule"))),
        false => Command::command(),
    };
    let words = words::with_negative_weight_last(&program, words.into_iter())?;
    let matches = program.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
    Ok(Command::from_arg_matches(&matches)
        .unwrap_or_else(|error| error.format(&mut program).exit()))
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Rule(args) => args.run(),
            Self::Collocation(args) => collocation::run(args),
            Self::Moments(args) => args.run(),
            Self::Recurrence(args) => args.run(),
            Self::Matrices(args) => args.run(),
            Self::Bases(args) => args.run(),
            Self::Cubature(args) => args.run(),
            Self::Refine(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Families(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}
